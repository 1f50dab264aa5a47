"""What a source may emit. That follows from its factors, its kind and its materials, and from nothing else.

A source with no kind has only its factors to go by, so nothing more is expected of it.
"""

from collections.abc import Mapping, Sequence

from estimation.calculation.emissions import Emissions
from estimation.calculation.published import no_data
from estimation.calculation.totals import REPORTS_TRANSFERS
from estimation.core.codes import MEDIA, TOTAL_VOC
from estimation.inputs.report import Inputs, Source
from estimation.library import Library
from estimation.library.tables.source_kinds import SourceKind
from estimation.techniques import substances_in


def kind_of(source: Source, library: Library) -> SourceKind | None:
    return library.table(SourceKind)[source.kind] if source.kind else None


def materials_at(source: Source) -> list[str]:
    """The keys of those that it is said to handle, and of those that its estimates name."""
    named = (key for estimate in source.estimates for key in estimate.material_keys)
    return list(dict.fromkeys([*source.materials, *named]))


def may_emit(source: Source, inputs: Inputs, library: Library) -> set[str]:
    """Beyond those that its factors give a figure for, and reportable or not."""
    if not (kind := kind_of(source, library)):
        return set()
    materials = (inputs.materials_by_key[key] for key in materials_at(source) if key in inputs.materials_by_key)
    held = {code for material in materials for code in substances_in(material, library)}
    listed = set() if kind.burns_fuel else no_data(source, library)
    usual = set(kind.substances)
    if any(not estimate.substance and getattr(estimate, "material", None) for estimate in source.estimates):
        usual.discard(TOTAL_VOC)  # What it holds is known, and may be no VOC.
    return {*usual, *filter(kind.may_release, held), *listed}


def still_open(
    emissions: Emissions, categories: Mapping[str, Sequence[str]], inputs: Inputs, library: Library
) -> list[str]:
    """Of the reportable substances, given with their `categories`, those that it may emit and has no answer for."""
    source = emissions.source
    if not (kind := kind_of(source, library)):
        return []
    unanswered = may_emit(source, inputs, library).difference(
        (result.substance for result in emissions.results),
        (gap.substance for gap in emissions.gaps),
        (row.substance for row in source.not_estimated),
        (code for estimated in emissions.estimates for code in estimated.substances),
        emissions.withheld,
        source.stated_none,
    )
    is_transfer = (source.to or kind.to) not in MEDIA
    return [
        code
        for code, own in categories.items()
        if code in unanswered and (not is_transfer or REPORTS_TRANSFERS.intersection(own))
    ]
