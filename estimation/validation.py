"""From plain data, as a report file or a draft holds it, to `Inputs`."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from estimation.consistency import inconsistencies
from estimation.findings import Place
from estimation.inputs import SOURCE_PARTS, Incomplete, Inputs
from estimation.library import Library
from estimation.problems import Path, Problem, Refusal, nearest, problems_in
from estimation.shape import label_at, model_at, spelt

MOST_REASONS = 20
Data = dict[str, Any]


def check(data: Data, library: Library, *, draft: bool = False) -> tuple[Inputs | None, list[Problem]]:
    """The inputs, if every row could be read, and all that is wrong with them."""
    try:
        inputs = Inputs.model_validate(data, context={"library": library, "draft": draft})
    except ValidationError as error:
        return None, list(problems_in(error))
    return inputs, list(inconsistencies(inputs, library))


def read_inputs(data: Data, library: Library, *, draft: bool = False) -> Inputs:
    """Read a report, or raise `Refusal`.

    A row marked `incomplete` is left out, and the rest is assessed. In a `draft`, so is any row with a fault.
    """
    rest = _with_own_lists(data)
    as_typed = _with_own_lists(data, rows_from=rest)
    left_out: list[Incomplete] = []
    marked = {id(row) for _, row in _rows(rest) if row.pop("incomplete", False) is True}
    while True:
        inputs, problems = check(rest, library, draft=draft)
        rows = dict(_rows(rest))
        unfinished: dict[Path, list[Problem]] = {path: [] for path, row in rows.items() if id(row) in marked}
        fatal = []
        for problem in problems:
            path = problem.path[:2] if problem.path[:2] in rows else problem.path[:4]
            if path in rows and (draft or (path in unfinished and problem.lacking)):
                unfinished.setdefault(path, []).append(problem)
            else:
                fatal.append(problem)
        if fatal:
            raise Refusal(*(_reason(problem, rest) for problem in fatal[:MOST_REASONS]))
        if inputs and not unfinished:
            inputs._incomplete, inputs._as_typed = left_out, as_typed
            return inputs
        left_out += [_incomplete(path, found, rest, library) for path, found in unfinished.items()]
        for path in sorted(unfinished, reverse=True):
            _at(rest, path[:-1]).pop(path[-1])["incomplete"] = True


def _with_own_lists(data: Data, rows_from: Data | None = None) -> Data:
    """A copy whose lists of rows can be changed. Its rows are new too, unless they are those of `rows_from`."""

    def own(holder: Any, parts: tuple[str, ...]) -> Any:
        if not isinstance(holder, dict):
            return holder
        lists = {part: rows for part in parts if isinstance(rows := holder.get(part), list)}
        return holder | {part: [row if rows_from else copy.copy(row) for row in rows] for part, rows in lists.items()}

    result: Data = own(rows_from or data, ("materials",))
    if isinstance(result.get("sources"), list):
        result["sources"] = [own(source, SOURCE_PARTS) for source in result["sources"]]
    return result


def _rows(data: Data) -> Iterator[tuple[Path, Data]]:
    """Every row that can be left out."""

    def tables(holder: Data, part: str) -> Iterator[tuple[int, Data]]:
        rows = holder.get(part)
        return ((n, row) for n, row in enumerate(rows if isinstance(rows, list) else []) if isinstance(row, dict))

    yield from ((("materials", index), row) for index, row in tables(data, "materials"))
    for number, source in tables(data, "sources"):
        for part in SOURCE_PARTS:
            yield from ((("sources", number, part, index), row) for index, row in tables(source, part))


def _at(data: Any, path: Path) -> Any:
    for step in path:
        data = data[step]
    return data


def _incomplete(path: Path, problems: list[Problem], data: Data, library: Library) -> Incomplete:
    row, problem = _at(data, path), next(iter(problems), None)
    field = problem.path[len(path) :] if problem else ()
    key, dotted = str(row.get("key", f"#{int(path[-1]) + 1}")), ".".join(map(str, field))
    if path[0] == "materials":
        place, title = Place("materials", "", key, dotted), row.get("name", key)
    else:
        source = _at(data, path[:2])
        names = library.fuel_names | library.process_names | library.device_names | library.substance_names
        code = next((str(row[name]) for name in ("fuel", "process", "device", "substance") if name in row), "")
        place = Place(str(path[2]), str(source.get("key")), key, dotted)
        title = f"{names.get(code, 'A row')} at {source.get('name', place.source)}"
    cause = f" {label_at(data, problem.path, len(path))}: {problem.message}" if problem else ""
    within = tuple(replace(found, path=found.path[len(path) :]) for found in problems)
    return Incomplete(place, f"{title} is not finished, so it is left out.{cause}", within)


def _reason(problem: Problem, data: Data) -> str:
    model = model_at(data, problem.path[:-1]) if problem.unknown else None
    offer = nearest(str(problem.path[-1]), model.model_fields) if model else ""
    return f"{spelt(data, problem.path)}: {problem.message}{offer}"
