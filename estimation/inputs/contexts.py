"""What each of a source's estimates may draw on."""

from collections.abc import Iterator

from estimation.inputs.report import Inputs, Source
from estimation.library import Library
from estimation.site.fuels import Burnt, Lean
from estimation.techniques import EstimateContext, Technique


def estimate_contexts(
    source: Source, inputs: Inputs, library: Library, fuels: list[Burnt] | None = None
) -> Iterator[tuple[Technique, EstimateContext]]:
    """Each of the source's estimates, with what it may draw on."""
    fuels = fuels_of(source, library) if fuels is None else fuels
    materials, unfinished = inputs.materials_by_key, inputs.unfinished_places
    for place, estimate in source.placed("estimates", source.estimates):
        substance, to = library.substances[estimate.substance], source.destination_of(estimate)
        yield (
            estimate,
            EstimateContext(substance, source.title, to, place, fuels, materials, library, unfinished=unfinished),
        )


def fuels_of(source: Source, library: Library, lean: Lean | None = None) -> list[Burnt]:
    return [Burnt(row, source.title, place, library, lean) for place, row in source.placed("fuels", source.fuels)]
