"""Volumes of gas: the temperature that they are at, and the sulfur dioxide that a sour one gives."""

from typing import Annotated, Any

from estimation.core import kinds
from estimation.core.conversions import measured_as
from estimation.core.doubts import Doubt
from estimation.core.figures import Figure, constant
from estimation.core.findings import Place, answer
from estimation.core.quantities import Quantity, QuantityKind
from estimation.site.declarations import ask

MOLAR_VOLUME = constant("22.4", "Nm3/kmol").named("Molar volume")
SULFUR_DIOXIDE_MASS = constant(64).named("Molar mass of sulfur dioxide")
SULFUR_MASS = constant(32).named("Molar mass of sulfur")
HYDROGEN_SULFIDE_MASS = constant(34).named("Molar mass of hydrogen sulfide")
METERED_AT = constant("288.15", "K").named("Temperature of a gas meter's m³")
FREEZING = constant("273.15", "K")

GASEOUS_FUELS = frozenset(["natural-gas", "simulated-natural-gas", "lng", "biogas", "waste-gas"])
# The fuels that are sold both as a liquid and as a vapour, with the density of an ideal gas at 15 °C.
VAPOUR_DENSITIES = {"lpg": "1.87", "propane": "1.87", "butane": "2.46", "lng": "0.68"}
DENSEST_VAPOUR, RICHEST_VAPOUR = constant(50, "kg/m3"), constant(1, "MJ/L")

SourShare = Annotated[Quantity, QuantityKind("a share", ("ppmv", "%v/v", "mg/kg", "ppm"), most=1)]
_STANDARDS = ("0 degC", "15 degC", "20 degC", "25 degC")
_USUAL_STANDARD = constant("288.15", "K")


def ask_standard_temperature() -> Any:
    return ask("Temperature of a standard cubic metre", "For a figure in Sm³ or scm.", default=None, when_asked=True)


def is_standard(figure: Figure | None) -> bool:
    return figure is not None and "Sm3" in figure.unit.symbol


def from_standard(figure: Figure, stated: Quantity | None, symbol: str) -> Figure:
    """A figure in or per Sm³, as one in or per `symbol`: m3 at 15 °C, or Nm3 at 0 °C."""
    if not is_standard(figure):
        return figure
    standard, wanted = kinds.kelvin(stated) if stated else _USUAL_STANDARD, METERED_AT if symbol == "m3" else FREEZING
    converted = figure * wanted / standard if figure.unit.symbol.startswith("Sm3") else figure * standard / wanted
    return converted.read_as(figure.unit.symbol.replace("Sm3", symbol))


def at_meter(normal: Figure) -> Figure:
    """A volume in Nm3, as m3 at 15 °C."""
    return (normal.to("Nm3") * METERED_AT / FREEZING).read_as("m3")


def which_standard(about: str, place: Place) -> Doubt:
    place = place.at("standard_temperature")
    answers = tuple(answer(f"At {standard.replace('degC', '°C')}", place, standard) for standard in _STANDARDS)
    return Doubt(place, f"{about}: at what temperature is the standard cubic metre?", answers)


def which_ppm(about: str, share: Quantity, place: Place) -> Doubt:
    number = f"{share.value:f}"
    answers = answer("By volume", place, f"{number} ppmv"), answer("By mass", place, f"{number} mg/kg")
    return Doubt(place, f"{about}: the fuel is a gas. Is its {share} by volume or by mass?", answers)


def sulfur_dioxide_in(volume: Figure, share: Figure) -> Figure:
    """Each molecule of hydrogen sulfide in a volume of gas, in Nm3 or at 15 °C, burns to one of sulfur dioxide."""
    normal = measured_as(volume, "normal volume") or (volume.to("m3") * FREEZING / METERED_AT).read_as("Nm3")
    return (normal * share * SULFUR_DIOXIDE_MASS.read_as("kg/kmol") / MOLAR_VOLUME).to("kg")
