"""A lost figure is not zero. This finds the amounts that each would have counted in."""

from collections.abc import Iterator

from estimation.calculation.emissions import Emissions
from estimation.calculation.questions.trials import keys_of
from estimation.calculation.results import Gap
from estimation.calculation.thresholds import Screening
from estimation.core.codes import NOT_LISTED, TOTAL_VOC
from estimation.core.doubts import DISCHARGED, FUEL_BURNT, USED, Key
from estimation.core.findings import Place
from estimation.inputs.contexts import substances_of
from estimation.inputs.report import Incomplete, Inputs
from estimation.library import Library


def lost_amounts(sources: list[Emissions], screening: Screening, inputs: Inputs, library: Library) -> dict[Key, Place]:
    """Each amount that lacks a part, with the place that would supply it."""
    gaps = [*screening.use.gaps, *(gap for emissions in sources for gap in emissions.gaps)]
    lost = {key: row.place for row in inputs.incomplete for key in _of_unfinished(row, inputs, library)}
    for burnt in (burnt for emissions in sources for burnt in emissions.fuels if burnt.tonnes is None):
        keys = [FUEL_BURNT, *([(TOTAL_VOC, USED)] if burnt.voc_share and burnt.voc_share.value else [])]
        lost |= dict.fromkeys(keys, burnt.place.at("density"))
    return lost | {key: gap.finding.place for gap in gaps for key in amounts_of(gap, library)}


def amounts_of(gap: Gap, library: Library) -> list[Key]:
    codes = _with_total_voc([gap.substance], library)
    return [key for code in codes for key in ([(code, USED)] if gap.to == USED else keys_of(code, gap.to, library))]


def _with_total_voc(codes: list[str], library: Library) -> list[str]:
    return codes + ([] if library.named_vocs.isdisjoint(codes) else [TOTAL_VOC])


def _of_unfinished(unfinished: Incomplete, inputs: Inputs, library: Library) -> Iterator[Key]:
    """An ingredient that is not yet matched to a substance could be any, and has no code."""
    row, place = unfinished.row, unfinished.place
    match place.part:
        case "materials":
            contents = row.get("contents")
            rows = [item for item in contents if isinstance(item, dict)] if isinstance(contents, list) else []
            named = [str(item.get("substance")) for item in rows or [{}]]
            codes = [code if code in library.substances else "" for code in named if code != NOT_LISTED]
        case "fuels":
            yield FUEL_BURNT
            fuel = library.fuels.get(str(row.get("fuel")))
            codes = [TOTAL_VOC] if fuel and fuel.voc_percent and fuel.voc_percent.value else []
        case "activities":
            codes = [factor.substance for factor in library.factors(str(row.get("process"))) if factor.formula]
        case "estimates":
            codes = substances_of(row, place.source, inputs, library) or [""]
        case _:
            codes = []
    for code in _with_total_voc(codes, library):
        yield from ((code, USED), (code, DISCHARGED))
