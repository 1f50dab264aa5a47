"""Quantities as people type them: a number and a unit, as printed on a bill or a test report."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

from pydantic_core import CoreSchema, core_schema

from estimation.core import display
from estimation.core.figures import Figure
from estimation.core.units import ONE, PERCENT, PERCENT_BY_VOLUME, Unit, ratio, unit

LONGEST = 60
LARGEST = Decimal("1e15")
SMALLEST = Decimal("1e-30")

_NUMBER = r"[-+]?\.?[0-9](?:[0-9., ]*[0-9])?\.?(?:[eE][-+]?[0-9]+)?"
_QUANTITY = re.compile(
    rf"(?P<bound>[<>≥]?)\s*(?P<low>{_NUMBER})(?:\s*%?\s*(?:-|to)\s*(?P<high>{_NUMBER}))?\s*(?P<unit>.*)", re.DOTALL
)
_WELL_WRITTEN = re.compile(
    r"[-+]?(?:[0-9]*|[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+|(?: [0-9]{3})+))(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,3})?"
)
DASHES = str.maketrans("−–—‐", "----")


class Quantity(Figure):
    """A figure as it was typed. A range stands for its mid-point; `bound` is "<", "≥" or nothing."""

    __slots__ = ("bound", "ends", "text")

    def __init__(self, text: str, low: Decimal, high: Decimal, unit: Unit, bound: str):
        super().__init__(low if low == high else (low + high) / 2, unit)
        self.text = text
        self.ends = low, high
        self.bound = bound
        if low != high:
            self.notes = (f"The mid-point of {display.symbol(text)}.",)


@dataclass(frozen=True)
class Kind:
    """What a field takes. Annotate a pydantic field with one, and its text is read and checked."""

    noun: str
    units: tuple[str, ...] = ()  # Those that a form offers. Any other unit of the same measures is taken too.
    implied: tuple[str, ...] = ()  # For a plain number: units that may be written after it, and change nothing.
    usual: str = ""  # The unit that a form starts on, where a mistake is out of the question.
    bounds: str = ""
    ranges: bool = False
    negative: bool = False
    zero: bool = True
    most: int | None = None

    @property
    def measures(self) -> set[str]:
        return {unit(symbol).measure for symbol in self.units or [""]}

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def read(self, typed: object) -> Quantity:
        if isinstance(typed, bool) or not isinstance(typed, str | int | float | Decimal):
            raise ValueError(f"Write {self.noun}{self._such_as}.")
        text = str(typed).strip()
        bound, low_text, high_text, unit_text = split(text)
        low, high = _number(low_text), _number(high_text or low_text)
        typed_unit = ONE if unit_text in self.implied else unit(unit_text)
        self._check_unit(text, typed_unit)
        if bound and bound not in self.bounds:
            advice = f"a figure, or a range such as 0-{low_text} {unit_text}" if self.ranges else "the figure itself"
            raise ValueError(f"“{text}” is only a limit. Give {advice}.")
        if high_text and (not self.ranges or bound):
            raise ValueError(f"“{text}” is a range. Give one figure.")
        if high < low:
            raise ValueError(f"The range “{text}” runs backwards. Put the lower figure first.")
        if typed_unit in (PERCENT, PERCENT_BY_VOLUME):
            low, high = low / 100, high / 100
        self._check_size(text, low, high, typed_unit)
        return Quantity(text, low, high, typed_unit, bound)

    @property
    def _such_as(self) -> str:
        units = [display.symbol(symbol) for symbol in self.units[:4] if symbol]
        return f", in {display.series(units, 'or')}" if units else ""

    def _check_unit(self, text: str, typed: Unit) -> None:
        if typed.measure in self.measures:
            return
        if typed is ONE:
            raise ValueError(f"“{text}” needs a unit. Give {self.noun}{self._such_as}.")
        if typed.symbol.endswith("m3") and typed.measure.replace("volume", "normal volume") in self.measures:
            normal = typed.symbol.replace("m3", "Nm3")
            raise ValueError(
                f"“{text}” does not say at what temperature the gas was. Is it {normal}, which is dry gas at 0 °C "
                f"and 101.3 kPa? If so, write {normal}."
            )
        raise ValueError(f"“{text}” is in the wrong kind of unit. Give {self.noun}{self._such_as}.")

    def _check_size(self, text: str, low: Decimal, high: Decimal, typed: Unit) -> None:
        if low < 0 and not self.negative:
            raise ValueError(f"“{text}” is negative. Give zero or more.")
        if not low and not self.zero:
            raise ValueError(f"“{text}” cannot be right. It must be more than zero.")
        if self.most is None or typed.measure in ("mass/volume", "mass/normal volume"):
            return
        if high > self.most / ratio(typed, ONE):
            raise ValueError(f"“{text}” is over {self.most if typed is ONE else '100%'}, which it cannot be.")


@lru_cache(maxsize=4096)  # A page reads the same few hundred quantities again and again.
def split(text: str) -> tuple[str, str, str, str]:
    """The bound, number, upper end of a range, and unit of a typed quantity. All but the number may be empty."""
    if len(text) > LONGEST:
        raise ValueError(f"This is too long to be a quantity. The limit is {LONGEST} characters.")
    if re.search("[\0\ud800-\udfff]", text):
        raise ValueError("This has a null or broken character in it.")
    if re.match(r"[^a-zA-Z]*[⁰¹²³⁴-⁹¼½¾]", text):
        raise ValueError(f"Write “{text}” in plain digits, such as 1.5 or 1.25e4.")
    plain = unicodedata.normalize("NFKC", text).translate(DASHES).replace(">=", "≥").strip()
    match = _QUANTITY.fullmatch(plain)
    if not match:
        raise ValueError(
            f"“{text}” does not start with a number." if text else "This is blank, and a blank is not zero."
        )
    return match["bound"].replace(">", "≥"), match["low"], match["high"] or "", match["unit"]


def _number(text: str) -> Decimal:
    """A new Decimal each time, so never cache this: the working tells equal inputs apart by their identity."""
    if not _WELL_WRITTEN.fullmatch(text):
        if text.count(",") == 1 and "." not in text:
            decimal, whole = text.replace(",", "."), text.replace(",", "")
            raise ValueError(f"“{text}” could mean {decimal} or {whole}. Use a point for decimals.")
        raise ValueError(f"“{text}” is not a number. Write it as 12,500 or 12500.5 or 1.25e4.")
    value = Decimal(text.replace(",", "").replace(" ", ""))
    if value and not SMALLEST <= abs(value) <= LARGEST:
        raise ValueError(f"“{text}” is out of range. Figures run from {SMALLEST:e} to {LARGEST:e}.")
    return value or Decimal(0)
