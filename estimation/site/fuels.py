"""A fuel that was burnt, measured as whatever a threshold or a factor needs."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from estimation.core import display
from estimation.core.conversions import measured_as
from estimation.core.doubts import FUEL_BURNT, UNBOUNDED, Doubt
from estimation.core.figures import Citation, Figure, constant
from estimation.core.findings import Answer, NoFigure, Place, answer
from estimation.core.quantities import Quantity
from estimation.core.units import PERCENT, Unit, unit
from estimation.library import Library
from estimation.site import gases
from estimation.site.periods import uncovered_answers
from estimation.site.rows import FuelRow

# The NPI's own figure for heating oil. It stands for any gas or oil whose VOC content is not known.
ASSUMED_VOC = constant("0.12", "%").named("VOC share (not known, so the NPI's figure for heating oil)")
_MAY_HOLD_VOC = gases.GASEOUS_FUELS | {"diesel", "fuel-oil"}
_WIDE_RANGE = Decimal("0.25")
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
        self.about = f"{self.fuel.name} at {source_name}"
        self.is_withheld = False  # Set if the mass burnt waits for an answer.
        self.quantity = gases.from_standard(row.quantity, row.standard_temperature, "m3")
        self.density = self._liquid_density = self._property("density", lean)
        self.energy_content = self._property("energy_content", lean)
        self._is_in_cubic_metres = row.fuel in gases.VAPOUR_DENSITIES and self.quantity.unit.symbol == "m3"
        self.is_vapour = self._state == "vapour" or (self._is_in_cubic_metres and not self._state)
        if self.is_vapour:
            self._take_as_vapour()
        self._amounts: dict[Unit, Figure] = {}

    @property
    def _state(self) -> str | None:
        """As it was stated, or as a stated density or energy content shows."""
        if self.row.state or self.row.fuel not in gases.VAPOUR_DENSITIES:
            return self.row.state
        shown = [state for own in (self.row.density, self.row.energy_content) if (state := _state_shown_by(own))]
        return shown[0] if shown else "vapour" if gases.is_standard(self.row.quantity) else None

    def _take_as_vapour(self) -> None:
        """The library's density and energy content are a liquid's."""
        if _state_shown_by(self.density) == "vapour":
            self._liquid_density = self.fuel.density and self.fuel.density.named("Density of the liquid (default)")
        else:
            density = constant(gases.VAPOUR_DENSITIES[self.row.fuel], "kg/m3")
            self.density = density.named("Density of the vapour", None, "That of an ideal gas at 15 °C.")
        if self.energy_content and _state_shown_by(self.energy_content) == "liquid":
            by_mass = self._liquid_density and (self.energy_content / self._liquid_density).to("MJ/kg")
            self.energy_content = by_mass and by_mass.named("Energy content by mass")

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
    def assumed_ranges(self) -> dict[str, tuple[Quantity, Quantity]]:
        """Each default that stands in for a site value, with the range of other published values."""
        fields = [field for field in _PROPERTIES if getattr(self.row, field) is None]
        pairs = {field: (getattr(self.fuel, field), getattr(self.fuel, f"{field}_range")) for field in fields}
        return {field: pair for field, pair in pairs.items() if all(pair)}

    def amount_in(self, target: Unit) -> Figure:
        """A factor for each volume of LPG is for the liquid, so a vapour reaches it through its mass."""
        if target not in self._amounts:
            amount = self._as_liquid() if self._is_needed_as_liquid(target) else self.measured_as(target.measure)
            name = f"{self.fuel.name} burnt in {self.source_name}, in {display.symbol(target.symbol)}"
            is_as_typed = amount.unit is target and not amount.operator
            self._amounts[target] = (Figure(amount.value, target) if is_as_typed else amount.to(target)).named(name)
        return self._amounts[target]

    def measured_as(self, measure: str) -> Figure:
        return self._convert(self.quantity, measure)

    def _is_needed_as_liquid(self, target: Unit) -> bool:
        return self.is_vapour and target.measure == "volume" and (self.row.fuel != "lng" or target.symbol != "m3")

    def _as_liquid(self) -> Figure:
        if self._liquid_density is None:
            raise NoFigure("the density of the liquid is needed, for a factor per litre.", "density", place=self.place)
        return self.amount_in(unit("t")) / self._liquid_density

    @property
    def is_gas(self) -> bool:
        return self.is_vapour or self.row.fuel in gases.GASEOUS_FUELS

    @property
    def tonnes(self) -> Figure | None:
        try:
            return None if self.is_withheld else self.amount_in(unit("t"))
        except NoFigure:
            return None

    @property
    def hourly(self) -> Figure | None:
        """The mass burnt in an hour, if the row gives a rate."""
        if self.row.rate is None or self.tonnes is None:
            return None
        rate = gases.from_standard(self.row.rate, self.row.standard_temperature, "m3")
        return self._convert(rate, "mass").to("t/h").named(f"{self.fuel.name} rate in {self.source_name}")

    @property
    def voc_share(self) -> Figure | None:
        if percent := self.row.voc_percent or self.fuel.voc_percent:
            return Figure(percent.value / 100, PERCENT).named(
                f"VOC share{'' if self.row.voc_percent else ' (default)'}"
            )
        return ASSUMED_VOC if self.row.voc_not_known else None

    @property
    def has_unknown_voc(self) -> bool:
        return self.row.fuel in _MAY_HOLD_VOC and self.voc_share is None

    @property
    def voc(self) -> Figure | None:
        """The VOC that the fuel itself holds."""
        if not ((share := self.voc_share) and (tonnes := self.tonnes)):
            return None
        return (tonnes * share).to("kg").named(f"VOC in the {self.fuel.name} for {self.source_name}")

    def sulfur_dioxide(self) -> Figure:
        """What the row's own sulfur or hydrogen sulfide gives, if all of it burns."""
        if sulfur := self.row.sulfur_percent:
            return self.amount_in(unit("t")) * sulfur / 100 * gases.SULFUR_DIOXIDE_MASS / gases.SULFUR_MASS
        sour = self.row.hydrogen_sulfide
        assert sour is not None
        if sour.unit.is_by_volume:
            return gases.sulfur_dioxide_in(self.gas_volume(), sour)
        return self.amount_in(unit("t")) * sour * gases.SULFUR_DIOXIDE_MASS / gases.HYDROGEN_SULFIDE_MASS

    def gas_volume(self) -> Figure:
        """In Nm3 or at 15 °C. A fuel that was measured as a liquid is taken as its vapour."""
        if self.row.fuel in gases.VAPOUR_DENSITIES and not self.is_vapour:
            density = constant(gases.VAPOUR_DENSITIES[self.row.fuel], "kg/m3").named("Density of the vapour")
            return self.amount_in(unit("t")) / density
        normal = measured_as(self.quantity, "normal volume", self.density, self.energy_content)
        return normal or self.measured_as("volume")

    def doubts(self) -> Iterator[Doubt]:
        row = self.row
        if self._is_in_cubic_metres and not self._state:
            place = self.place.at("state")
            answers = answer("Vapour, as a gas meter reads", place, "vapour"), answer("Liquid", place, "liquid")
            yield Doubt(place, f"{self.about}: is the {row.quantity} of liquid or of vapour?", answers)
        if gases.is_standard(row.quantity) and not row.standard_temperature:
            yield gases.which_standard(self.about, self.place)
        if row.hydrogen_sulfide and row.hydrogen_sulfide.unit.symbol == "ppm":
            yield gases.which_ppm(self.about, row.hydrogen_sulfide, self.place.at("hydrogen_sulfide"))
        if row.statement and row.statement.covers_part and not (row.uncovered or row.opening or row.closing):
            yield self._part_year()
        yield from self._wide_defaults()

    def _part_year(self) -> Doubt:
        statement, place = self.row.statement, self.place.at("uncovered")
        assert statement is not None
        if statement.are_bills:
            lack = f"there is no bill for {display.series(map(str, statement.gaps), 'or', most=4)}"
        else:
            lack = "the deliveries all fall in one half of the period, and no stock is given"
        has_mean = statement.period.days not in statement.unbilled_days.values()
        return Doubt(
            place,
            f"{self.about}: {lack}. What happened in the rest of the period?",
            uncovered_answers(place, has_mean=has_mean),
            may_move={} if has_mean else {FUEL_BURNT: UNBOUNDED},
            about_fuel_burnt=True,
        )

    def _wide_defaults(self) -> Iterator[Doubt]:
        """A default that, at an end of its range, would move the amount that a factor was applied to by a quarter."""
        for field, (default, span) in self.assumed_ranges.items():
            usual = default.to(span.unit).value
            ends = [end for end in span.ends if max(end / usual, usual / end) - 1 >= _WIDE_RANGE]
            if any(self._is_moved_by(field, end / usual) for end in ends):
                place, texts = self.place.at(field), [default.text, *(f"{end} {span.unit.symbol}" for end in ends)]
                question = (
                    f"{self.about}: what is its {_PROPERTIES[field].lower()}? "
                    f"Published values are {display.symbol(span.text)}. {self.fuel.note}"
                )
                answers = [answer(display.symbol(text), place, text) for text in texts]
                yield Doubt(place, question.strip(), (*answers, Answer("The supplier's own figure")))

    def _is_moved_by(self, field: str, times: Decimal) -> bool:
        moved = {name: getattr(self, name) for name in _PROPERTIES}
        moved[field] = moved[field] * constant(times)
        moved[field].unit = getattr(self, field).unit
        for target, amount in self._amounts.items():
            other = measured_as(self.quantity, target.measure, *moved.values())
            if other and amount.value and abs(other.to(target).value / amount.value - 1) >= _WIDE_RANGE:
                return True
        return False

    def _convert(self, figure: Figure, measure: str) -> Figure:
        if converted := measured_as(figure, measure, self.density, self.energy_content):
            return converted
        is_normal = self.density and self.density.unit.measure == "mass/normal volume" and not figure.unit.per
        if (
            is_normal
            and measure == "volume"
            and (normal := measured_as(figure, "normal volume", self.density, self.energy_content))
        ):
            return gases.at_meter(normal)
        measures = (measure, figure.unit.numerator.measure)
        field = "energy_content" if "energy" in measures and not self.energy_content else "density"
        per = ", per Nm3," if "normal volume" in measures else ""
        message = f"the {_PROPERTIES[field].lower()} of the fuel{per} is needed to turn {figure} into {measure}."
        raise NoFigure(message, field, place=self.place)


def _state_shown_by(figure: Figure | None) -> str | None:
    """A density, or an energy for each volume, is hundreds of times more for a liquid than for its vapour."""
    for limit in (gases.DENSEST_VAPOUR, gases.RICHEST_VAPOUR):
        if figure and figure.unit.measure == limit.unit.measure:
            return "liquid" if figure.exceeds(limit) else "vapour"
    return "vapour" if figure and figure.unit.measure.endswith("normal volume") else None
