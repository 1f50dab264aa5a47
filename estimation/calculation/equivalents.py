"""A threshold in a site's own terms: how much of one fuel, or of one process's throughput, reaches it alone."""

from collections.abc import Iterable, Iterator

from estimation.core.conversions import measured_as
from estimation.core.figures import Figure
from estimation.core.units import PERCENT, unit
from estimation.library import Library
from estimation.library.tables import Fuel, Process, Threshold

# For each kind of unit that a fuel may be billed in, the unit for a year and the unit for an hour.
_UNITS = {"energy": ("GJ", "MJ/h"), "volume": ("L", "L/h")}


def fuel_at(limit: Figure, fuel: Fuel, measure: str) -> Figure | None:
    """A mass of fuel, or a mass for each hour, as an energy or a volume. It rests on the library's defaults."""
    if measure not in _UNITS or not (amount := measured_as(limit, measure, fuel.density, fuel.energy_content)):
        return None
    return amount.to(_UNITS[measure][limit.unit.per is not None])


def fuel_holding_voc(limit: Figure, fuel: Fuel) -> Figure | None:
    """The mass of a fuel that holds this much VOC."""
    if not (fuel.voc_percent and fuel.voc_percent.value):
        return None
    return (limit / Figure(fuel.voc_percent.value / 100, PERCENT)).to(unit("t"))


def throughputs_at(
    threshold: Threshold, processes: Iterable[Process], library: Library
) -> Iterator[tuple[Process, str, Figure]]:
    """Each process that makes enough of a substance to count as use, with that substance and the throughput."""
    for process in processes:
        for factor in library.factors(process.code) if process.forms_emissions else []:
            if (
                factor.fixed
                and factor.fixed.value
                and threshold.category in library.substances[factor.substance].categories
            ):
                yield process, factor.substance, (threshold.limit / factor.fixed).to(factor.per)


def water_at(limit: Figure, concentration: Figure) -> Figure:
    """The volume of water that carries this mass."""
    return (limit / concentration).to("ML")
