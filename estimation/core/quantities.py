"""Quantities as people type them: a number and a unit, as printed on a bill or a test report."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

from pydantic_core import CoreSchema, core_schema

from estimation.core import display
from estimation.core.figures import Figure
from estimation.core.units import ONE, PERCENT, PERCENT_BY_VOLUME, Unit, ratio, unit

LONGEST = 60
LARGEST = Decimal("1e15")
SMALLEST = Decimal("1e-30")
THE_REST = "to 100"

_NUMBER = r"[-+]?\.?[0-9](?:[0-9., ]*[0-9])?\.?(?:[eE][-+]?[0-9]+)?"
_UP_TO = r"(?:(?:-|to)\s*[<≤]?|(?:[<≤]\s*[xcC]\s*)?[<≤])"  # As in "10-30", "10 - <30" and "10 ≤ x < 30".
_QUANTITY = re.compile(
    rf"(?P<bound>[<>≤≥]?)\s*(?P<low>{_NUMBER})(?:\s*%?\s*{_UP_TO}\s*(?P<high>{_NUMBER}))?\s*(?P<unit>.*)", re.DOTALL
)
_PACKS = re.compile(
    r"(?P<count>[0-9]{1,9}|[0-9]{1,3}(?:,[0-9]{3})+) ?(?:[a-z]+ )?(?:x|×|of|@) ?(?P<size>[0-9.].*)", re.I
)
_COUNTED = re.compile(r"(cylinder|pack|drum|bag|bottle|ibc)s?", re.I)
_THE_REST = re.compile(r"(to 100|balance|remainder) ?%?", re.I)
_WELL_WRITTEN = re.compile(
    r"[-+]?(?:[0-9]*|[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+|(?: [0-9]{3})+))(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,3})?"
)
DASHES = str.maketrans("−–—‐", "----")


class Quantity(Figure):
    """A figure as it was typed. A range stands for its mid-point; `bound` is "<", "≥", `THE_REST` or nothing."""

    __slots__ = ("bound", "ends", "text")

    def __init__(self, text: str, low: Decimal, high: Decimal, unit: Unit, bound: str):
        super().__init__(low if low == high else (low + high) / 2, unit)
        self.text = text
        self.ends = low, high
        self.bound = bound
        if low != high:
            self.notes = (f"The mid-point of {display.symbol(text)}.",)


@dataclass(frozen=True)
class QuantityKind:
    """What a field takes. Annotate a pydantic field with one, and its text is read and checked."""

    noun: str
    units: tuple[str, ...] = ()  # Those that a form offers. Any other unit of the same measures is taken too.
    implied: tuple[str, ...] = ()  # For a plain number: units that may be written after it, and change nothing.
    usual: str = ""  # The unit that a form starts on, where a mistake is out of the question.
    bounds: str = ""
    ranges: bool = False
    as_printed: bool = False  # A share as a safety data sheet has it: "<10" is 0 to 10%, and ">60" is 60 to 100%.
    takes_rest: bool = False  # Whether it may be "to 100", which its row then works out.
    negative: bool = False
    zero: bool = True
    most: int | None = None

    @cached_property
    def measures(self) -> set[str]:
        return {unit(symbol).measure for symbol in self.units or [""]}

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def read(self, typed: object) -> Quantity:
        if isinstance(typed, bool) or not isinstance(typed, str | int | float | Decimal):
            raise ValueError(f"Write {self.noun}{self._such_as}.")
        text = str(typed).strip()
        if self.takes_rest and _THE_REST.fullmatch(text):
            return Quantity(text, Decimal(0), Decimal(1), PERCENT, THE_REST)
        if (packs := _PACKS.fullmatch(text)) and len(text) <= LONGEST and self._is_amount:
            return self._packs(text, _number(packs["count"]), self.read(packs["size"]))
        bound, low_text, high_text, unit_text = split(text)
        if self.as_printed and re.search("[<>≤≥]", text):
            bound, low_text, high_text, unit_text = _as_range(bound, low_text, high_text, unit_text or "%")
        if self._is_amount and _COUNTED.fullmatch(unit_text):
            raise ValueError(f"“{text}” does not say how much each holds. Add the size, as in {low_text} x 45 kg.")
        low, high = _number(low_text), _number(high_text or low_text)
        typed_unit = ONE if unit_text in self.implied else unit(unit_text)
        self._check_unit(text, typed_unit)
        if bound and bound not in self.bounds:
            advice = "a figure, or a range with both its ends" if self.ranges else "the figure itself"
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
    def _is_amount(self) -> bool:
        return not self.bounds and not self.measures.isdisjoint(["mass", "volume"])

    def _packs(self, text: str, count: Decimal, size: Quantity) -> Quantity:
        amount = count * size.value
        self._check_size(text, amount, amount, size.unit)
        quantity = Quantity(text, amount, amount, size.unit, "")
        quantity.notes = (f"Entered as {display.symbol(text)}.",)
        return quantity

    @property
    def _such_as(self) -> str:
        units = [display.symbol(symbol) for symbol in self.units if symbol]
        return f", in {display.series(units, 'or', most=len(units))}" if units else ""

    def _check_unit(self, text: str, typed: Unit) -> None:
        if typed.symbol == "Mg" and "t" not in self.units:
            raise ValueError(f"“{text}” is in megagrams, which are tonnes. Is it mg?")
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
        if self.most is None or typed.measure in ("mass/volume", "mass/normal volume", "mass/standard volume"):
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
    plain = unicodedata.normalize("NFKC", text).translate(DASHES).replace(">=", "≥").replace("<=", "≤").strip()
    match = _QUANTITY.fullmatch(plain)
    if not match:
        raise ValueError(
            f"“{text}” does not start with a number." if text else "This is blank, and a blank is not zero."
        )
    return match["bound"].replace(">", "≥"), match["low"], match["high"] or "", match["unit"]


def _as_range(bound: str, low: str, high: str, unit_text: str) -> tuple[str, str, str, str]:
    if high:
        return ("" if bound == "≥" else bound), low, high, unit_text
    if bound in ("<", "≤"):
        return "", "0", low, unit_text
    return ("", low, "100", unit_text) if unit(unit_text).symbol.startswith("%") else (bound, low, high, unit_text)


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
