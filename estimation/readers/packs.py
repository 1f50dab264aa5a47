"""How much a purchase comes to, where a list counts packs."""

import re
from dataclasses import dataclass
from decimal import Decimal

from estimation.readers.tables import cells, guesses
from estimation.readers.tables.cells import Ambiguous, Numbers

_MEASURE = r"(?:[mk]?l|lts?|ltrs?|lit(?:re|er)s?|k?g|kgs|kilos?|t|tonnes?|m3|m³|lbs?)"
_SIZE = re.compile(
    rf"(?<![\w.,])(?:(?P<count>\d{{1,4}}) ?[x×] ?)?(?P<size>\d[\d.,]{{0,12}}) ?(?P<unit>{_MEASURE})(?![\w/])", re.I
)
_PACK = (
    r"(?:ea|each|units?|items?|pcs?|pieces?|packs?|pk|drums?|drm|ibcs?|totes?|bags?|sacks?|pails?|tins?|cans?|"
    r"bottles?|btl|cubes?|kegs?|cylinders?|cartons?|ctn|box(?:es)?)"
)
_OF_PACKS = re.compile(rf"{_PACK}\.?", re.I)
_OUTER = re.compile(r"cartons?|ctn|box(?:es)?", re.I)


def without_size(name: str) -> str:
    """“Acetone 20L drum” as “Acetone”."""
    return re.sub(rf"{_SIZE.pattern}(?: {_PACK}\b)?", "", name, flags=re.I).strip(" -,()") or name


def has_size(text: str) -> bool:
    return bool(_SIZE.search(text[:200]))


@dataclass(frozen=True)
class Packs:
    """`unit` is that of every amount, and `pack_unit` that of every pack, if their cells do not say."""

    numbers: Numbers
    unit: str
    pack_unit: str
    counts: str | None
    capital_ml: str | None

    def amount(self, text: str, row_unit: str, pack: str, product: str) -> tuple[Decimal, str, str]:
        """The amount, its unit, and the working if it is so many packs."""
        count, own = self.numbers.split(text)
        stated = own or row_unit
        is_counted = bool(_OF_PACKS.fullmatch(stated))
        size = self._size(re.sub(r"^[x×@] ?", "", stated))
        if not size and (is_counted or not (stated or self.unit)):
            # A carton holds an unknown number of the size that is in a product's name.
            size = self._size(pack, self.pack_unit or self.unit) or self._size("" if _OUTER.match(stated) else product)
        elif not size and pack and not self._size(pack, self.pack_unit):
            size = (
                self._size(pack, stated or self.unit) if self._counts_packs(text, pack, stated or self.unit) else None
            )
        if not size:
            return count, self._symbol(stated or self.unit), ""
        each, symbol = size
        return count * each, symbol, f"{cells.written(count)} × {cells.written(each)} {symbol}"

    def _counts_packs(self, amount: str, pack: str, symbol: str) -> bool:
        if not cells.is_number(pack):
            return False
        if not self.counts:
            raise Ambiguous(f"Is this {amount} packs of {pack} {symbol}, or {amount} {symbol} in all?", "counts")
        return self.counts == "packs"

    def _size(self, text: str, symbol: str = "") -> tuple[Decimal, str] | None:
        if found := _SIZE.search(text[:200]):
            return int(found["count"] or 1) * self.numbers.read(found["size"]), self._symbol(found["unit"])
        return (self.numbers.read(text), self._symbol(symbol)) if symbol and cells.is_number(text) else None

    def _symbol(self, text: str) -> str:
        if text not in ("ML", "MLS", "Ml"):
            return guesses.usual_spelling(text)
        if not self.capital_ml:
            raise Ambiguous(f"Is “{text}” millilitres, or megalitres?", "capital_ml")
        return self.capital_ml
