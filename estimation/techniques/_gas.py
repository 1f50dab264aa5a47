"""A reading of stack gas, and the hourly emission that it gives. Equations 1 to 5 of the manuals."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import AfterValidator

from estimation.core import kinds
from estimation.core.figures import Figure, constant
from estimation.core.findings import Answer, FieldEdit
from estimation.core.problems import Invalid, MissingAnswer
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library
from estimation.site.declarations import Codes, Declared, ask
from estimation.site.gases import MOLAR_VOLUME, ask_standard_temperature, from_standard, is_standard, which_standard
from estimation.techniques._base import MANUALS, EstimateContext, Measurement
from estimation.techniques._parts import BelowDetection, ask_below_detection, detected

OXYGEN_IN_AIR = constant("0.209", "%")
WATER = constant(18, "kg/kmol").named("Molar mass of water")


def _under(limit: Figure, reason: str) -> AfterValidator:
    def check(share: Quantity) -> Quantity:
        if share.reaches(limit):
            raise ValueError(f"“{share.text}” cannot be right. {reason}")
        return share

    return AfterValidator(check)


_SHARE_OF_GAS = QuantityKind("a percentage", ("%", "%v/v"), usual="%", most=1)
Oxygen = Annotated[Quantity, _SHARE_OF_GAS, _under(OXYGEN_IN_AIR, "Oxygen must be under the 20.9% of fresh air.")]
Moisture = Annotated[Quantity, _SHARE_OF_GAS, _under(constant(1), "Moisture must be under 100%.")]
Flow = Annotated[Quantity, QuantityKind("a gas flow", ("Nm3/s", "Nm3/min", "Nm3/h", "m3/s", "m3/min", "m3/h", "Sm3/s"))]
Concentration = Annotated[
    Quantity,
    QuantityKind(
        "a concentration",
        ("mg/Nm3", "g/Nm3", "ug/Nm3", "ng/Nm3", "pg/Nm3", "ppm", "ppmv", "mg/Sm3"),
        bounds="<",
        most=1,
    ),
]
MeasuredRate = Annotated[Quantity, QuantityKind("a mass for each hour", ("kg/h", "g/min", "g/s", "g/h"), bounds="<")]
Catch = Annotated[Quantity, QuantityKind("a mass", ("g", "mg"), bounds="<")]
SampleVolume = Annotated[Quantity, QuantityKind("a volume of dry gas", ("Nm3",), usual="Nm3", zero=False)]
GasDensity = Annotated[Quantity, QuantityKind("a density of dry gas", ("kg/Nm3",), usual="kg/Nm3", zero=False)]
_BASES = {"dry": "Dry gas, with the moisture already taken out", "wet": "Wet gas, as it is in the stack"}
FlowBasis = Annotated[str, Codes.fixed("flow basis", _BASES)]
MoistureMethod = Annotated[
    str, Codes.fixed("moisture method", {"mass": "By mass, as the manuals do", "volume": "By volume"})
]


class Reading(Declared):
    """A `rate`, or a `flow` with a `concentration` or with a `filter_catch` and its `sample_volume`."""

    concentration: Concentration | None = ask(
        "Concentration", "For one that was not detected, type <2.", default=None, per_substance=True
    )
    flow: Flow | None = ask("Gas flow", "Nm³ is dry, at 0 °C; m³ is at stack temperature.", default=None)
    temperature: kinds.Temperature | None = ask("Stack temperature", "Needed for a flow in m³.", default=None)
    rate: MeasuredRate | None = ask(
        "Emission rate", "In place of a concentration and a flow.", default=None, rare=True, per_substance=True
    )
    filter_catch: Catch | None = ask(
        "Filter catch", "In place of a concentration.", default=None, rare=True, per_substance=True
    )
    sample_volume: SampleVolume | None = ask("Volume sampled", default=None, rare=True)
    moisture: Moisture | None = ask("Moisture", "Needed if the flow is of wet gas.", default=None, rare=True)
    flow_basis: FlowBasis | None = ask(
        "The flow is of",
        "Needed with a moisture.",
        default=None,
        rare=True,
        needed_with=("moisture", "moisture_collected"),
    )
    moisture_collected: Annotated[Quantity, QuantityKind("a mass", ("g", "kg"))] | None = ask(
        "Water collected", "With the volume sampled, in place of the moisture.", default=None, rare=True
    )
    wet: bool = ask("The concentration is of wet gas", default=False, rare=True, per_substance=True)
    oxygen: Oxygen | None = ask("Oxygen measured", default=None, rare=True)
    oxygen_reference: Oxygen | None = ask(
        "Reference oxygen",
        "Only if the concentration is corrected to one.",
        default=None,
        rare=True,
        per_substance=True,
    )

    def check(self, library: Library) -> None:
        given = [field for field in ("concentration", "filter_catch", "rate") if getattr(self, field)]
        if len(given) > 1:
            raise Invalid(given[1], "Give only one of a concentration, a filter catch and an emission rate.")
        if self.moisture and self.moisture_collected:
            raise Invalid("moisture_collected", "Give the moisture or the water collected, but not both.")
        if not given:
            raise MissingAnswer("concentration", "A concentration, a filter catch or an emission rate is needed.")
        if self.rate:
            return
        if not self.flow:
            raise MissingAnswer("flow", "The gas flow is needed.")
        if self.flow_is_hot and not self.temperature:
            raise MissingAnswer("temperature", "A flow in m³ needs the stack temperature.")
        if (self.filter_catch or self.moisture_collected) and not self.sample_volume:
            raise MissingAnswer("sample_volume", "The volume sampled is needed.")
        if self.flow_basis == "wet" and not self.has_moisture:
            raise MissingAnswer("moisture", "A flow of wet gas needs the moisture.")
        if self.wet and not self.has_moisture:
            raise MissingAnswer("moisture", "A wet concentration needs the moisture.")
        if self.oxygen_reference and not self.oxygen:
            raise MissingAnswer("oxygen", "A corrected concentration needs the oxygen that was measured.")

    @property
    def has_moisture(self) -> bool:
        return bool(self.moisture or self.moisture_collected)

    @property
    def has_unclear_basis(self) -> bool:
        """Nm³ are dry by definition, but some reports print a wet flow in them."""
        return self.has_moisture and not (self.rate or self.flow_basis or self.flow_is_hot)

    @property
    def flow_is_hot(self) -> bool:
        return self.flow is not None and self.flow.unit.numerator.measure == "volume"


class GasMeasurement(Measurement):
    molar_mass: kinds.MolarMass | None = ask(
        "Molar mass",
        "For ppm, if the library has none. For Total VOC, that of the reference gas.",
        default=None,
        rare=True,
        per_substance=True,
    )
    below_detection: BelowDetection = ask_below_detection()
    moisture_method: MoistureMethod = ask(
        "Work out moisture from the water collected", default="mass", rare=True, replaced_by="logger"
    )
    gas_density: GasDensity = ask("Density of the dry gas", default="1.62 kg/Nm3", rare=True, replaced_by="logger")
    standard_temperature: kinds.Temperature | None = ask_standard_temperature()

    def check_readings(self, field: str, readings: Sequence[Reading], on: EstimateContext) -> None:
        """Record what is in doubt about the rows of this field."""
        places = [on.place.at(f"{field}.{n}.flow_basis") for n, row in enumerate(readings) if row.has_unclear_basis]
        if places:
            answers = [
                Answer(label, tuple(FieldEdit(place, basis) for place in places)) for basis, label in _BASES.items()
            ]
            on.ask("a moisture is given. Is the flow of dry gas or of wet?", places[0], *answers)
        figures = (figure for row in readings for figure in (row.flow, row.concentration))
        if not self.standard_temperature and any(map(is_standard, figures)):
            on.doubts.append(which_standard(on.about, on.place))

    def hourly(self, reading: Reading, name: str, on: EstimateContext) -> Figure:
        """The emission in kg/h. `name` is the reading's own, such as "Run 1"."""
        if reading.rate:
            return detected(reading.rate, self.below_detection, f"{name}: emission rate").to("kg/h")
        moisture = reading.moisture or self._moisture(reading, name, self.moisture_method)
        rate = self._rate(reading, name, moisture, on)
        notes = self._corrections_to_manuals(reading, name, rate, on)
        is_dried = moisture and reading.flow_basis != "dry" and not reading.wet
        equation = "Equation 5" if _in_ppm(reading) else "Equation 3" if is_dried else "Equation 2"
        return rate.named(f"{name}: emission rate", f"{MANUALS}, {equation}", *notes)

    def _rate(self, reading: Reading, name: str, moisture: Figure | None, on: EstimateContext) -> Figure:
        flow = _dry_flow(reading, name, moisture, self.standard_temperature)
        return (self._concentration(reading, name, moisture, on) * flow).to("kg/h")

    def _concentration(self, reading: Reading, name: str, moisture: Figure | None, on: EstimateContext) -> Figure:
        if reading.filter_catch and reading.sample_volume:
            catch = detected(reading.filter_catch, self.below_detection, f"{name}: filter catch")
            figure = (
                (catch / reading.sample_volume).to("mg/Nm3").named(f"{name}: concentration", _EQUATION_1, _UNROUNDED)
            )
        else:
            assert reading.concentration is not None
            figure = detected(reading.concentration, self.below_detection, f"{name}: concentration")
            figure = from_standard(figure, self.standard_temperature, "Nm3")
        if _in_ppm(reading):
            by_mass = figure * on.molar_mass(self.molar_mass) / MOLAR_VOLUME
            figure = by_mass.to("mg/Nm3").named(f"{name}: concentration by mass")
        if reading.wet and moisture:
            figure = (figure / (1 - moisture)).named(f"{name}: concentration in dry gas")
        if reading.oxygen and reading.oxygen_reference:
            measured = figure * (OXYGEN_IN_AIR - reading.oxygen) / (OXYGEN_IN_AIR - reading.oxygen_reference)
            figure = measured.named(f"{name}: concentration at the measured oxygen")
        return figure

    def _moisture(self, reading: Reading, name: str, method: str) -> Figure | None:
        if not (reading.moisture_collected and reading.sample_volume):
            return None
        if method == "volume":
            vapour = (reading.moisture_collected * MOLAR_VOLUME / WATER).to("Nm3").named(f"{name}: water as vapour")
            return (vapour / (vapour + reading.sample_volume)).to("%").named(f"{name}: moisture by volume")
        water = (reading.moisture_collected / reading.sample_volume).to("kg/Nm3").named(f"{name}: water in the gas")
        return (water / (water + self.gas_density)).to("%").named(f"{name}: moisture by mass", f"{MANUALS}, Equation 4")

    def _corrections_to_manuals(self, reading: Reading, name: str, rate: Figure, on: EstimateContext) -> list[str]:
        notes = []
        if reading.moisture_collected and (reading.flow_basis == "dry") == reading.wet:
            other = "volume" if self.moisture_method == "mass" else "mass"
            moisture = self._moisture(reading, name, other)
            notes.append(
                "The manuals' Equation 4 gives moisture by mass, but Equation 3 needs it by volume. It is the accepted "
                f"method, and errs high. By {other}, the moisture would be {moisture} and this rate "
                f"{self._rate(reading, name, moisture, on)}."
            )
        if _in_ppm(reading) and reading.flow_is_hot and reading.temperature:
            temperature = kinds.celsius(reading.temperature)
            if (temperature + 1).value > 0:
                as_printed = (rate * (273 + temperature) / 273 / (temperature + 1)).read_as("kg/h")
                notes.append(
                    f"The tobacco manual's Equation 5, and each manual's Example 3, print (T + 273/273), which would "
                    f"give {as_printed}. This uses (T + 273)/273, as the examples' own numbers do."
                )
        return notes


_EQUATION_1 = f"{MANUALS}, Equation 1"
_UNROUNDED = "Carried forward unrounded. The manuals' Example 1 rounds here, and so prints 1.42 kg/h for 1.415."


def _in_ppm(reading: Reading) -> bool:
    return reading.concentration is not None and reading.concentration.unit.measure.endswith("fraction")


def _dry_flow(reading: Reading, name: str, moisture: Figure | None, standard: Quantity | None) -> Figure:
    assert reading.flow is not None
    flow = from_standard(reading.flow, standard, "Nm3")
    if reading.flow_is_hot and reading.temperature:
        flow = (flow.to("m3/s") * 273 / (273 + kinds.celsius(reading.temperature))).read_as("Nm3/s")
    if moisture and reading.flow_basis != "dry":
        flow = flow * (1 - moisture)
    return flow if flow is reading.flow else flow.named(f"{name}: dry flow at 0 °C")
