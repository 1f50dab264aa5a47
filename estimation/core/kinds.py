"""The kinds of field that inputs are declared with."""

from dataclasses import replace
from typing import Annotated, TypeVar

from pydantic import AfterValidator, Field, StringConstraints

from estimation.core.figures import Figure, constant
from estimation.core.quantities import Quantity, QuantityKind

MASS = QuantityKind("a mass", ("kg", "t", "g", "kt", "lb"))
AMOUNT = QuantityKind("a mass or a volume", ("t", "kg", "L", "kL", "m3", "ML", "Nm3"))
RATE = QuantityKind("a mass or a volume for each hour", ("t/h", "kg/h", "L/h", "m3/h", "Nm3/h", "t/d"))
ANY_AMOUNT = QuantityKind(
    "a mass, a volume or an energy", ("t", "kg", "L", "kL", "m3", "GJ", "MJ", "TJ", "kWh", "MWh", "Nm3")
)
ANY_RATE = QuantityKind("an amount for each hour", ("t/h", "kg/h", "L/h", "m3/h", "MJ/h", "GJ/h", "kW", "Nm3/h", "t/d"))
DENSITY = QuantityKind("a density", ("kg/L", "kg/m3", "g/mL", "kg/Nm3"), zero=False)
ENERGY_CONTENT = QuantityKind("an energy content", ("MJ/kg", "MJ/L", "MJ/m3", "GJ/t", "GJ/kL", "MJ/Nm3"), zero=False)
PERCENTAGE = QuantityKind("a percentage", ("%",), usual="%", ranges=True, most=1)
SHARE = QuantityKind("a share", ("%", "ppm", "g/kg", "g/L", "%v/v", "mg/L"), ranges=True, most=1, as_printed=True)
NUMBER = QuantityKind("a number")
PERCENT_NUMBER = QuantityKind("a number from 0 to 100", implied=("%",), most=100)
MOLAR_MASS = QuantityKind("a number, in g/mol", implied=("g/mol", "kg/kmol"), zero=False)
FACTOR = QuantityKind(
    "a mass for each unit of activity",
    ("kg/t", "kg/kL", "kg/m3", "kg/GJ", "kg/kWh", "kg/h", "kg/Nm3", "kg/km", "kg/ha", "kg/each"),
)

Mass = Annotated[Quantity, MASS]
MassRate = Annotated[Quantity, QuantityKind("a mass for each hour", ("kg/h", "g/min", "g/s", "g/h", "t/h"))]
Volume = Annotated[Quantity, QuantityKind("a volume", ("m3", "L", "kL", "ML"))]
Amount = Annotated[Quantity, AMOUNT]
Rate = Annotated[Quantity, RATE]
AnyAmount = Annotated[Quantity, ANY_AMOUNT]
AnyRate = Annotated[Quantity, ANY_RATE]
Hours = Annotated[Quantity, QuantityKind("a time", ("h", "d", "min"), usual="h")]
Density = Annotated[Quantity, DENSITY]
LiquidDensity = Annotated[Quantity, QuantityKind("a density", ("kg/L", "kg/m3", "g/mL"), zero=False)]
Pressure = Annotated[Quantity, QuantityKind("a pressure", ("kPa", "Pa", "hPa", "mbar", "mmHg"))]
EnergyContent = Annotated[Quantity, ENERGY_CONTENT]
Share = Annotated[Quantity, SHARE]
MassShare = Annotated[
    Quantity, replace(PERCENTAGE, noun="a share by mass", units=("%", "ppm", "g/kg"), as_printed=True)
]
Percentage = Annotated[Quantity, PERCENTAGE]
Number = Annotated[Quantity, NUMBER]
PercentNumber = Annotated[Quantity, PERCENT_NUMBER]
Proportion = Annotated[Quantity, QuantityKind("a number from 0 to 1", ("", "%"), most=1)]
MolarMass = Annotated[Quantity, MOLAR_MASS]

ABSOLUTE_ZERO = constant("273.15")


def celsius(temperature: Quantity) -> Figure:
    if temperature.unit.symbol == "degF":
        return (temperature.bare - 32) / constant("1.8")
    return temperature.bare if temperature.unit.symbol == "degC" else temperature.bare - ABSOLUTE_ZERO


def kelvin(temperature: Quantity) -> Figure:
    return temperature if temperature.unit.symbol == "K" else (celsius(temperature) + ABSOLUTE_ZERO).read_as("K")


def _above_absolute_zero(temperature: Quantity) -> Quantity:
    if celsius(temperature).value <= -273:  # The manuals' equations divide by 273 + T.
        raise ValueError(f"“{temperature.text}” is at or under absolute zero.")
    return temperature


Temperature = Annotated[
    Quantity,
    QuantityKind("a temperature", ("degC", "K", "degF"), usual="degC", negative=True),
    AfterValidator(_above_absolute_zero),
]

Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
LongText = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=4000)]

_Row = TypeVar("_Row")
Rows = Annotated[list[_Row], Field(min_length=1)]
