"""From plain data, as a report file or a draft holds it, to `Inputs`."""

import copy
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from estimation.core.findings import Place
from estimation.core.problems import MOST_REASONS, Path, Problem, Refusal, nearest, problems_in
from estimation.inputs.consistency import inconsistencies
from estimation.inputs.paths import label_at, model_at, spelt
from estimation.inputs.report import SOURCE_PARTS, Incomplete, Inputs
from estimation.library import Library

Data = dict[str, Any]

_NO_FILES = (
    "Only the command line opens a file that a report names, and only for a fuel or a continuous monitor. "
    "Give an amount or the rows themselves, or upload that file on the page of its fuel or monitor."
)


def check(
    data: Data, library: Library, *, draft: bool = False, left_out: Iterable[Incomplete] = ()
) -> tuple[Inputs | None, list[Problem]]:
    """The inputs, if every row could be read, and all that is wrong with them."""
    try:
        inputs = Inputs.model_validate(data, context={"library": library, "draft": draft})
    except ValidationError as error:
        return None, list(problems_in(error))
    inputs._incomplete = list(left_out)
    return inputs, list(inconsistencies(inputs, library))


def read_inputs(data: Data, library: Library, *, draft: bool = False) -> Inputs:
    """Read a report, or raise `Refusal`.

    A row marked `incomplete` is left out, and the rest is assessed. In a `draft`, so is any row with a fault. An
    estimate that draws on such a row is left out with it. A row that names a `file` is refused: nothing is opened here.
    """
    typed = _without(data, ())
    rows = dict(rows_in(typed))
    if named := next((path for path, row in rows.items() if "file" in row), None):
        raise Refusal(f"{spelt(typed, named)}.file: {_NO_FILES}")
    marked = {path for path, row in rows.items() if _take_mark(typed, path, row)}
    left_out: dict[Path, Incomplete] = {}
    rest = typed
    while True:
        inputs, problems = check(rest, library, draft=draft, left_out=left_out.values())
        unfinished: dict[Path, list[Problem]] = {path: [] for path in marked if path not in left_out}
        fatal = []
        for problem in _as_typed(problems, rest, [path for path in rows if path not in left_out]):
            path = _row_of(problem)
            if path in rows and (draft or problem.waiting or (path in marked and not problem.unknown)):
                unfinished.setdefault(path, []).append(problem)
            else:
                fatal.append(problem)
        # A clash between rows may go once the unfinished ones are left out, so it is judged only then.
        if fatal and not (inputs and unfinished):
            raise Refusal(*(_reason(problem, typed) for problem in fatal[:MOST_REASONS]))
        if inputs and not unfinished:
            inputs._as_typed = typed
            return inputs
        for path in sorted(unfinished):
            left_out[path] = _incomplete(path, unfinished[path], typed, library)
            rows[path]["incomplete"] = True
        rest = _without(typed, left_out)


def _take_mark(data: Data, path: Path, row: Data) -> bool:
    mark = row.pop("incomplete", False)
    if not isinstance(mark, bool):
        raise Refusal(f"{spelt(data, path)}.incomplete: This must be true or false.")
    return mark


def _without(data: Data, left_out: Container[Path]) -> Data:
    """A copy of the data and its rows, less some. A row with no key that moves up is still known by its position."""

    def kept(rows: list[Any], path: Path) -> list[Any]:
        copies: list[Any] = []
        for index, row in enumerate(rows):
            if (*path, index) not in left_out:
                copies.append({"key": f"#{index + 1}"} | row if len(copies) < index else copy.copy(row))
        return copies

    def cut(holder: Any, path: Path, parts: tuple[str, ...]) -> Any:
        if not isinstance(holder, dict):
            return holder
        return holder | {
            part: kept(rows, (*path, part)) for part in parts if isinstance(rows := holder.get(part), list)
        }

    result: Data = cut(data, (), ("materials",))
    if isinstance(sources := result.get("sources"), list):
        result["sources"] = [cut(source, ("sources", index), SOURCE_PARTS) for index, source in enumerate(sources)]
    return result


def _row_of(problem: Problem) -> Path:
    return problem.path[: 2 if problem.path[:1] == ("materials",) else 4]


def _as_typed(problems: list[Problem], rest: Data, typed_paths: list[Path]) -> Iterator[Problem]:
    """Problems that were found with some rows left out, each at the path that its row was typed at."""
    moved = dict(zip((path for path, _ in rows_in(rest)), typed_paths, strict=True))
    for problem in problems:
        path = _row_of(problem)
        yield replace(problem, path=moved.get(path, path) + problem.path[len(path) :])


def rows_in(data: Data) -> Iterator[tuple[Path, Data]]:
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
    return Incomplete(place, f"{title} is not finished, so it is left out.{cause}", within, row)


def _reason(problem: Problem, data: Data) -> str:
    model = model_at(data, problem.path[:-1]) if problem.unknown else None
    takes_file = ("file",) if model and model.model_fields.keys() & {"bills", "logger"} else ()
    offer = nearest(str(problem.path[-1]), [*model.model_fields, *takes_file]) if model else ""
    return f"{spelt(data, problem.path)}: {problem.in_full}{offer}"
