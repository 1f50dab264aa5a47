"""What looks wrong in a signed record, though no rule of the method is broken."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import permutations
from typing import NamedTuple

from estimation.calculation.totals import Total
from estimation.core.codes import AIR, DUSTS, MAIN_COMBUSTION_PRODUCTS, MEDIA, PM10, PM25, TOTAL_VOC
from estimation.library import Library
from estimation.results.breakdown import Contribution
from estimation.results.flows import Data, treats
from estimation.site.gases import GASEOUS_FUELS, VAPOUR_DENSITIES
from reporting.documents.record import Record

# Two sound figures that are each 5 times out from their factors differ by 25. A slip of 1,000 then still leaves 40.
FAR = 30

_FROM_ANY_FLAME = (*MAIN_COMBUSTION_PRODUCTS, PM25, TOTAL_VOC)

Amounts = Mapping[str, Decimal]


class OddRatio(NamedTuple):
    source: str
    high: str
    low: str
    times: Decimal  # The ratio of `high` to `low`, over the greatest that its fuel is known to give.


def odd_ratios(record: Record, library: Library) -> list[OddRatio]:
    """Of the sources that only burn fuel, worst first. A product that a source's controls treat is left out."""
    parts: dict[str, dict[str, Contribution]] = defaultdict(dict)
    for account in record.outcome.accounts:
        for part in account.contributions if account.substance in MAIN_COMBUSTION_PRODUCTS else ():
            parts[part.source][account.substance] = part
    found: list[OddRatio] = []
    for source in record.inputs.get("sources", []):
        if source.get("fuels") and not (source.get("activities") or source.get("forms_emissions")):
            controls = source.get("controls", [])
            own = {
                c: p for c, p in parts[source["key"]].items() if not any(treats(row, c, library) for row in controls)
            }
            found += _odd_at(source, own, library)
    return sorted(found, key=lambda ratio: -ratio.times)


def _odd_at(source: Data, parts: Mapping[str, Contribution], library: Library) -> Iterator[OddRatio]:
    reported, published = defaultdict[str, Decimal](Decimal), defaultdict[str, Decimal](Decimal)
    for code, part in parts.items():
        for line in (line for line in part.lines if line.to in AIR):
            reported[code] += 0 if line.replaced_by else line.kg
            published[code] += line.kg if line.place.part == "fuels" else 0
    fuels = source["fuels"]
    if all(row.get("equipment") for row in fuels):
        usual: list[Amounts] = [published]
    else:
        usual = [each for row in fuels for each in _factors_for(row["fuel"], library)]
    for high, low in permutations((code for code, kg in reported.items() if kg), 2):
        ratios = [each[high] / each[low] for each in usual if each.get(high) and each.get(low)]
        if ratios and (times := reported[high] / reported[low] / max(ratios)) >= FAR:
            yield OddRatio(parts[high].name, high, low, times)


def _factors_for(fuel: str, library: Library) -> Iterator[Amounts]:
    """Those of each kind of equipment that burns it, apart if their units differ. A formula is left out."""
    for process in library.equipment_for(fuel):
        by_unit: dict[str, dict[str, Decimal]] = defaultdict(dict)
        for factor in library.factors(process.code):
            if factor.substance in MAIN_COMBUSTION_PRODUCTS and factor.fixed:
                by_unit[factor.unit][factor.substance] = factor.fixed.value
        yield from by_unit.values()


def largest_missing(record: Record, library: Library) -> dict[str, str]:
    """By substance: a source that a partial total lacks, and that likely emits more than any that it has."""
    accounts = {account.substance: account.contributions for account in record.outcome.accounts}
    found = {}
    for total in (total for total in record.totals if total.is_partial):
        counted = [part for part in accounts[total.code] if part.emitted]
        carrier = TOTAL_VOC if total.code in library.named_vocs else PM10 if total.code in DUSTS else ""
        emitted = {part.name: part.emitted for part in accounts.get(carrier, []) if part.emitted}
        if name := (
            _only_process(total, counted)
            or _larger(total, counted, _fuel_burnt(record, total, library))
            or _larger(total, counted, emitted if total.not_estimated else {})
        ):
            found[total.code] = name
    return found


def _only_process(total: Total, counted: list[Contribution]) -> str:
    """A substance that is used in bulk is not estimated somewhere, and the total has only a burner's trace of it."""
    lines = (line for part in counted for line in part.lines if line.to in MEDIA and not line.replaced_by)
    is_trace = all(line.place.part == "fuels" for line in lines)
    return total.not_estimated[0][0] if total.is_reportable_for_use and total.not_estimated and is_trace else ""


def _larger(total: Total, counted: list[Contribution], sizes: Amounts) -> str:
    """The missing source that is larger, by this measure, than all the counted ones, which it must be a measure of."""
    if not counted or any(part.name not in sizes for part in counted):
        return ""
    name = max(total.lacking_from, key=lambda name: sizes.get(name, 0))
    return name if sizes.get(name, 0) > max(sizes[part.name] for part in counted) else ""


def _fuel_burnt(record: Record, total: Total, library: Library) -> Amounts:
    """Tonnes, by source. A gas has no ash, so at a missing source it counts only for what any flame forms."""
    gases = {library.fuel_names.get(fuel) for fuel in (*GASEOUS_FUELS, *VAPOUR_DENSITIES)}
    clean = set() if total.code in _FROM_ANY_FLAME else set(total.lacking_from)
    tonnes: dict[str, Decimal] = defaultdict(Decimal)
    for burnt in record.outcome.fuels:
        if burnt.tonnes and not (burnt.fuel in gases and burnt.source in clean):
            tonnes[burnt.source] += burnt.tonnes
    return tonnes
