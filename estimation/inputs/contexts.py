"""What each of a source's estimates may draw on."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, cast

from estimation.core.findings import Place
from estimation.inputs.report import Inputs, Source
from estimation.library import Library
from estimation.site.declarations import Declared, prompts
from estimation.site.fuels import Burnt, Lean
from estimation.techniques import TECHNIQUES, EachSubstance, EstimateContext, Technique

D = TypeVar("D", bound=Declared)


def estimate_contexts(source: Source, inputs: Inputs, library: Library) -> Iterator[tuple[Technique, EstimateContext]]:
    """Each of the source's estimates, with what it may draw on."""
    fuels = fuels_of(source, library)
    for place, estimate in source.placed("estimates", source.estimates):
        yield estimate, context_of(estimate, place, source, inputs, library, fuels)


def as_worked(
    estimate: Technique, place: Place, source: Source, inputs: Inputs, library: Library, fuels: list[Burnt]
) -> list[tuple[Technique, EstimateContext]]:
    """An estimate as it is worked out, which for some techniques is once for each substance."""
    on = context_of(estimate, place, source, inputs, library, fuels)
    if not isinstance(estimate, EachSubstance):
        return [(estimate, on)]
    each = map(estimate.of_substance, estimate.substances(on))
    return [(own, context_of(own, place, source, inputs, library, fuels)) for own in each]


def context_of(
    estimate: Technique, place: Place, source: Source, inputs: Inputs, library: Library, fuels: list[Burnt]
) -> EstimateContext:
    return EstimateContext(
        estimate.substance,
        source.title,
        source.destination_of(estimate),
        place,
        fuels,
        inputs.materials_by_key,
        library,
        inputs.period,
        *inputs.shared(library),
        is_directed=source.stated_destination_of(estimate) is not None,
        unfinished=inputs.unfinished_places,
    )


def fuels_of(source: Source, library: Library, lean: Lean | None = None) -> list[Burnt]:
    return [Burnt(row, source.title, place, library, lean) for place, row in source.placed("fuels", source.fuels)]


def substances_of(typed: Mapping[str, Any], source: str, inputs: Inputs, library: Library) -> list[str]:
    """The substances that an estimate concerns, from its answers as they were typed, finished or not."""
    if not (technique := TECHNIQUES.get(str(typed.get("technique")))):
        return []
    estimate = _codes_and_keys(technique, {"substance": ""} | dict(typed))
    holder = inputs.sources_by_key.get(source) or Source.model_construct(key=source)
    context = context_of(estimate, Place("estimates", source), holder, inputs, library, [])
    return [code for code in estimate.substances(context) if code in library.substances]


def _codes_and_keys(model: type[D], typed: Mapping[str, Any]) -> D:
    """A row with just its text, and that of its own rows, unread."""
    fields: dict[str, Any] = dict.fromkeys(model.model_fields)
    for name, value in typed.items():
        if name in fields and isinstance(value, str):
            fields[name] = value
        elif isinstance(value, list) and name in prompts(model) and (rows := prompts(model)[name].rows):
            fields[name] = [_codes_and_keys(rows, row) for row in value if isinstance(row, Mapping)]
    return cast(D, model.model_construct(**fields))
