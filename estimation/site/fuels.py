"""A fuel that was burnt, measured as whatever a threshold or a factor needs."""

from dataclasses import dataclass

from estimation.core import display
from estimation.core.conversions import measured_as
from estimation.core.figures import Citation, Figure
from estimation.core.findings import NoFigure, Place
from estimation.core.quantities import Quantity
from estimation.core.units import PERCENT, Unit, unit
from estimation.library import Library
from estimation.site.rows import FuelRow

_PROPERTIES = {"density": "Density", "energy_content": "Energy content"}


@dataclass(frozen=True)
class Lean:
    """Which end of its library range each default is moved to: 0 for the lower, 1 for the upper."""

    density: int
    energy_content: int


class Burnt:
    """A fuel row, with the site's own properties or else the library's defaults."""

    def __init__(self, row: FuelRow, source_name: str, place: Place, library: Library, lean: Lean | None = None):
        self.row = row
        self.fuel = library.fuels[row.fuel]
        self.place = place
        self.source_name = source_name
        self.density = self._property("density", lean)
        self.energy_content = self._property("energy_content", lean)
        self._amounts: dict[Unit, Figure] = {}

    def _property(self, field: str, lean: Lean | None) -> Figure | None:
        own: Figure | None = getattr(self.row, field)
        default: Figure | None = getattr(self.fuel, field)
        if own or not default:
            return own
        if lean and (span := getattr(self.fuel, f"{field}_range")):
            return Figure(span.ends[getattr(lean, field)], span.unit)
        citation = Citation(self.fuel.document, row=("fuels", self.fuel.code)) if self.fuel.document else None
        return default.named(f"{_PROPERTIES[field]} (default)", citation, self.fuel.note)

    @property
    def assumed_ranges(self) -> list[tuple[Figure, Quantity]]:
        """Each default that stands in for a site value, with the range of other published values."""
        fields = [field for field in _PROPERTIES if getattr(self.row, field) is None]
        pairs = [(getattr(self.fuel, field), getattr(self.fuel, f"{field}_range")) for field in fields]
        return [(default, span) for default, span in pairs if default and span]

    def amount_in(self, target: Unit) -> Figure:
        if target not in self._amounts:
            amount = self._convert(self.row.quantity, target.measure)
            name = f"{self.fuel.name} burnt in {self.source_name}, in {display.symbol(target.symbol)}"
            is_as_typed = amount.unit is target and not amount.operator
            self._amounts[target] = (Figure(amount.value, target) if is_as_typed else amount.to(target)).named(name)
        return self._amounts[target]

    @property
    def tonnes(self) -> Figure | None:
        try:
            return self.amount_in(unit("t"))
        except NoFigure:
            return None

    @property
    def hourly(self) -> Figure | None:
        """The mass burnt in an hour, if the row gives a rate."""
        if self.row.rate is None or self.tonnes is None:
            return None
        return self._convert(self.row.rate, "mass").to("t/h").named(f"{self.fuel.name} rate in {self.source_name}")

    @property
    def voc(self) -> Figure | None:
        """The VOC that the fuel itself holds. With no figure for its share, it counts as none."""
        percent, tonnes = self.row.voc_percent or self.fuel.voc_percent, self.tonnes
        if percent is None or tonnes is None:
            return None
        share = Figure(percent.value / 100, PERCENT).named(f"VOC share{'' if self.row.voc_percent else ' (default)'}")
        return (tonnes * share).to("kg").named(f"VOC in the {self.fuel.name} for {self.source_name}")

    def _convert(self, figure: Figure, measure: str) -> Figure:
        if converted := measured_as(figure, measure, self.density, self.energy_content):
            return converted
        measures = (measure, figure.unit.numerator.measure)
        field = "energy_content" if "energy" in measures and not self.energy_content else "density"
        per = ", per Nm3," if "normal volume" in measures else ""
        message = f"the {_PROPERTIES[field].lower()} of the fuel{per} is needed to turn {figure} into {measure}."
        raise NoFigure(message, field, place=self.place)
