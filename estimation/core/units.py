"""Units: reading one as it is typed, combining two, and the exact ratio between two."""

import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import pint
from pint.util import UnitsContainer

_registry: Any = pint.UnitRegistry(Path(__file__).with_suffix(".txt"), non_int_type=Fraction)


@dataclass(frozen=True, eq=False)
class Unit:
    """A unit. Each symbol is read into one object, so that its products and ratios can be cached.

    `measure` says what it measures, such as "mass" or "mass/volume". A ratio keeps its two halves in `top` and
    `per`, because kg/t is a mass for each mass, although its dimensions cancel.
    """

    symbol: str
    powers: UnitsContainer
    measure: str = ""
    top: "Unit | None" = None
    per: "Unit | None" = None

    def __mul__(self, other: "Unit") -> "Unit":
        return _product(self, other, 1)

    def __truediv__(self, other: "Unit") -> "Unit":
        return _product(self, other, -1)

    @property
    def numerator(self) -> "Unit":
        return self.top or self

    @property
    def is_by_volume(self) -> bool:
        return self.measure == "volume fraction"


ONE = Unit("", UnitsContainer(), "number")
# A percentage is held as a fraction, so it multiplies with no conversion, and only its display differs.
PERCENT = Unit("%", UnitsContainer(), "fraction")
PERCENT_BY_VOLUME = Unit("%v/v", UnitsContainer(), "volume fraction")

_PERCENTAGES = {
    **dict.fromkeys(["%", "percent", "%w/w", "%m/m", "wt%"], PERCENT),
    **dict.fromkeys(["%v/v", "vol%", "%vol"], PERCENT_BY_VOLUME),
}
# Dioxins are reported as their toxic equivalent, so the label on "ng I-TEQ/Nm3" changes nothing.
_TOXIC_EQUIVALENT = re.compile(r"(g(?:/\w+)?)[\s-]*\(?(?:I-|WHO-)?TEQ\)?", re.IGNORECASE)
_SPELLINGS = {name: _registry.get_name(name) for name in _registry}


def _fold(name: str) -> str:
    """Case is ignored, but for the first letter of a symbol where it tells milli from mega."""
    prefixed = name[0] in "mM" and len(name) <= 3 and name.lower() not in ("m2", "m3", "min")
    if name == "MG":  # In a list of capitals, it is as likely milli as mega.
        return name
    return name[0] + name[1:].lower() if prefixed else name.lower()


_FOLDED = {_fold(spelling): symbol for spelling, symbol in _SPELLINGS.items()}


@lru_cache(maxsize=1024)
def unit(text: str) -> Unit:
    """The unit written as `text`: one of units.txt, a ratio of two of them, or a percentage."""
    text = unicodedata.normalize("NFKC", text).replace("μ", "u").replace("°", "deg").replace("^", "").strip()
    text = _TOXIC_EQUIVALENT.sub(r"\1", text)
    if not text:
        return ONE
    if percentage := _PERCENTAGES.get(re.sub(r"[\s()]", "", text.lower())):
        return percentage
    halves = [text] if text.lower().startswith("parts per") else re.split(r"/|\sper\s", text, maxsplit=1)
    symbols = [_symbol(half.strip()) for half in halves]
    if symbols[0] == "Mg" and len(symbols) > 1:
        raise ValueError(f"“{text}” has megagrams, which are tonnes. Is it mg or t?")
    return _simple(symbols[0]) if len(symbols) == 1 else _ratio(*symbols)


def _symbol(text: str) -> str:
    name = re.sub(r"[\s-]+", "_", text) or "/"
    singular = name[:-1] if len(name) > 2 and name[-1] in "sS" else name
    if symbol := _FOLDED.get(_fold(name)) or _FOLDED.get(_fold(singular)):
        return str(symbol)
    if singular.lower() in ("y", "yr", "year", "annum"):
        raise ValueError("Give the total for the period, without “per year”.")
    near = sorted({symbol for spelling, symbol in _SPELLINGS.items() if spelling.lower() == name.lower()})
    raise ValueError(f"“{text}” is not a known unit." + (f" Is it {' or '.join(near)}?" if near else ""))


@cache
def _simple(symbol: str) -> Unit:
    powers = UnitsContainer({symbol: 1})
    dimensions = [name.strip("[]").replace("_", " ") for name in _registry.get_dimensionality(powers)]
    if len(dimensions) > 1:  # A power: kW is kWh for each hour.
        return Unit(symbol, UnitsContainer({f"{symbol}h": 1, "h": -1}), "energy/time", unit(f"{symbol}h"), unit("h"))
    fraction = PERCENT_BY_VOLUME if symbol.endswith("v") else PERCENT
    return Unit(symbol, powers, dimensions[0] if dimensions else fraction.measure)


@cache
def _ratio(top_symbol: str, per_symbol: str) -> Unit:
    top, per = _simple(top_symbol), _simple(per_symbol)
    return Unit(f"{top.symbol}/{per.symbol}", top.powers / per.powers, f"{top.measure}/{per.measure}", top, per)


@cache
def _product(left: Unit, right: Unit, power: int) -> Unit:
    if not right.powers and left.powers:
        return left
    powers = left.powers * right.powers**power
    above = "·".join(symbol for symbol, n in powers.items() for _ in range(int(n)))
    below = "·".join(symbol for symbol, n in powers.items() for _ in range(-int(n)))
    return Unit(f"{above or 1}/{below}" if below else above, powers) if powers else ONE


@cache
def ratio(old: Unit, new: Unit) -> Fraction:
    """What a number in the old unit is multiplied by to give it in the new one."""
    return Fraction(_registry.convert(Fraction(1), old.powers, new.powers))
