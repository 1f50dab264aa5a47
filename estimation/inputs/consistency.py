"""Faults that show only when one row is set beside another."""

from collections.abc import Iterable, Iterator

from estimation.core.problems import Invalid, Path, Problem
from estimation.inputs.contexts import estimate_contexts
from estimation.inputs.report import SOURCE_PARTS, Inputs, Source
from estimation.library import Library
from estimation.techniques.speciation import looping


def inconsistencies(inputs: Inputs, library: Library) -> Iterator[Problem]:
    yield from _repeats(("materials",), "key", (material.key for material in inputs.materials))
    yield from _repeats(("sources",), "key", (source.key for source in inputs.sources))
    yield from _repeats(("unestimated",), "substance", (entry.substance for entry in inputs.unestimated))
    for number, source in enumerate(inputs.sources):
        for part in SOURCE_PARTS:
            yield from _repeats(("sources", number, part), "key", (row.key for row in getattr(source, part)))
        if source.estimates:
            yield from _misfits(source, ("sources", number, "estimates"), inputs, library)


def _repeats(path: Path, field: str, values: Iterable[str]) -> Iterator[Problem]:
    seen = set()
    for index, value in enumerate(values):
        if value and value in seen:
            yield Problem((*path, index, field), f"“{value}” is repeated. Each must be different.")
        seen.add(value)


def _misfits(source: Source, path: Path, inputs: Inputs, library: Library) -> Iterator[Problem]:
    loops = looping(source.estimates)
    for index, (estimate, setting) in enumerate(estimate_contexts(source, inputs, library)):
        try:
            if estimate.to and not estimate.can_go(estimate.to):
                name = library.destination_names[estimate.to]
                raise Invalid("to", f"This technique cannot give a figure for “{name}”.")
            if index in loops:
                raise Invalid("of", "These shares go round in a loop, so none of them has a figure to start from.")
            estimate.check_in(setting)
        except Invalid as fault:
            yield fault.at((*path, index))
