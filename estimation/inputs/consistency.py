"""Faults that show only when one row is set beside another."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from estimation.core.codes import TOTAL_VOC
from estimation.core.findings import Place
from estimation.core.problems import Invalid, Path, Problem, Unknown, Waiting
from estimation.inputs.contexts import estimate_contexts
from estimation.inputs.report import SOURCE_PARTS, Inputs, Source
from estimation.library import Library
from estimation.techniques import Balance, EstimateContext, Technique
from estimation.techniques.speciation import ordered

# Each device gives lines of working for each result that it treats, so the two together are limited on one source.
MOST_FUELS_BY_CONTROLS, MOST_ROWS_BY_CONTROLS = 40, 400


def inconsistencies(inputs: Inputs, library: Library) -> Iterator[Problem]:
    yield from _repeats(("materials",), "key", (material.key for material in inputs.materials))
    yield from _repeats(("sources",), "key", (source.key for source in inputs.sources))
    yield from _repeats(("unestimated",), "substance", (entry.substance for entry in inputs.unestimated))
    for number, source in enumerate(inputs.sources):
        for part in SOURCE_PARTS:
            yield from _repeats(("sources", number, part), "key", (row.key for row in getattr(source, part)))
        yield from _unknown_materials(source, ("sources", number, "materials"), inputs)
        yield from _too_many_controls(source, ("sources", number, "controls"))
        if source.estimates:
            yield from _misfits(source, ("sources", number, "estimates"), inputs, library)


def _repeats(path: Path, field: str, values: Iterable[str]) -> Iterator[Problem]:
    seen = set()
    for index, value in enumerate(values):
        if value and value in seen:
            yield Problem((*path, index, field), f"“{value}” is repeated. Each must be different.")
        seen.add(value)


def _unknown_materials(source: Source, path: Path, inputs: Inputs) -> Iterator[Problem]:
    for index, key in enumerate(source.materials):
        if key not in inputs.materials_by_key and not any(
            (place.part, place.row) == ("materials", key) for place in inputs.unfinished_places
        ):
            yield Unknown((index,), f"There is no material “{key}”.", key, inputs.materials_by_key).at(path)


def _too_many_controls(source: Source, path: Path) -> Iterator[Problem]:
    rows = len(source.fuels) + len(source.activities) + len(source.estimates)
    most = max(min(MOST_FUELS_BY_CONTROLS // (len(source.fuels) or 1), MOST_ROWS_BY_CONTROLS // (rows or 1)), 1)
    for index in range(most, len(source.controls)):
        message = f"A source with {rows:,} fuels, activities and estimates can have {most} devices. Split it in two."
        yield Problem((*path, index, "device"), message)


def _misfits(source: Source, path: Path, inputs: Inputs, library: Library) -> Iterator[Problem]:
    _, loops = ordered(source.estimates)
    contexts = list(estimate_contexts(source, inputs, library))
    rows = _References(source, inputs, contexts)
    for index, (estimate, on) in enumerate(contexts):
        try:
            if estimate.to and not estimate.can_go(estimate.to):
                name = library.destination_names[estimate.to]
                raise Invalid("to", f"This technique cannot give a figure for “{name}”.")
            if index in loops:
                raise Invalid("of", "These shares go round in a loop, so none of them has a figure to start from.")
            rows.check(estimate, on.place.reference)
            estimate.check_in(on)
        except Invalid as fault:
            yield fault.at((*path, index))


class _References:
    """The rows that an estimate may name in `replaces` and `counts`."""

    def __init__(self, source: Source, inputs: Inputs, contexts: list[tuple[Technique, EstimateContext]]):
        self.source, self.inputs = source, inputs
        self.replacing: dict[str, dict[str, list[str]]] = defaultdict(dict)  # By substance, what each estimate names.
        for estimate, on in contexts:
            if estimate.replaces:
                for code in estimate.substances(on):
                    self.replacing[code][on.place.reference] = estimate.replaces
        self.known = Counter(
            place.reference for part in SOURCE_PARTS for place, _ in source.placed(part, getattr(source, part))
        )

    def check(self, estimate: Technique, own: str) -> None:
        for name in estimate.replaces or []:
            if self.known[name] > 1:
                raise Invalid("replaces", f"More than one row of this source has the key “{name}”.")
            if name not in self.known and not self._is_unfinished(self.source.key, name):
                raise Unknown("replaces", f"This source has no row “{name}”.", name, self.known)
        if estimate.replaces and any(_leads_back(own, names) for names in self.replacing.values()):
            raise Invalid("replaces", "These estimates replace each other, so none of them stands.")
        for name in estimate.counts if isinstance(estimate, Balance) else []:
            found = counted_row(name, self.source, self.inputs)
            if not found and self._is_unfinished(*self.inputs.output_named(name, self.source)):
                raise Waiting("counts", "An estimate that is among its outputs is not finished.")
            if (
                not found
                or isinstance(found[2], Balance)
                or len({found[2].substance, estimate.substance} - {"", TOTAL_VOC}) > 1
            ):
                raise Invalid("counts", f"“{name}” is not an estimate of this substance that can be an output.")

    def _is_unfinished(self, source: str, name: str) -> bool:
        return any((place.source, place.reference) == (source, name) for place in self.inputs.unfinished_places)


def _leads_back(own: str, names: dict[str, list[str]]) -> bool:
    seen, waiting = set[str](), [own]
    while waiting:
        named = set(names.get(waiting.pop(), [])) - seen
        seen |= named
        waiting += named
    return own in seen


def counted_row(name: str, source: Source, inputs: Inputs) -> tuple[Source, Place, Technique] | None:
    """The estimate that a balance on this source names in its `counts`."""
    key, reference = inputs.output_named(name, source)
    holder = source if key == source.key else inputs.sources_by_key[key]
    rows = holder.placed("estimates", holder.estimates)
    return next(((holder, place, row) for place, row in rows if place.reference == reference), None)
