"""Inputs that look like slips when they are set beside last year's."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from estimation.core import display
from estimation.core.findings import Place
from estimation.core.units import ratio
from estimation.inputs import yearly
from estimation.inputs.report import SOURCE_PARTS, Energy, Inputs
from estimation.inputs.yearly import Data, TypedQuantity
from estimation.library import Library
from estimation.techniques import TECHNIQUES

ALIKE = 2  # Two numbers are alike if neither is more than this many times the other.
THOUSAND = 1000


@dataclass(frozen=True)
class PairedQuantity:
    """One quantity that both years have."""

    place: Place
    topic: str  # Inputs with one topic are one piece of news, as a fuel is when it is burnt in two places.
    title: str
    was: TypedQuantity
    now: TypedQuantity

    @property
    def name(self) -> str:
        return f"“{self.now.label}” of {self.title}"

    @cached_property
    def times(self) -> Decimal | None:
        """This year's over last year's, if they measure the same thing."""
        was, now = self.was.quantity, self.now.quantity
        return now.to(was.unit).value / was.value if was.value and was.unit.measure == now.unit.measure else None

    @property
    def is_repeated(self) -> bool:
        """Whether a fuel, a material or a throughput is just what it was, which a year's use hardly ever is."""
        is_use = self.place.part in ("fuels", "materials", "activities") and self.now.field in ("amount", "purchased")
        return is_use and self.times == 1

    @cached_property
    def slip(self) -> str:
        """What is suspect about it, if anything is."""
        was, now, times = self.was.quantity, self.now.quantity, self.times
        typed = f"{self.name} is {display.typed(now.text)}, and was {display.typed(was.text)}"
        if was.unit is not now.unit and was.value and _is_near(now.value / was.value, 1):
            is_same_size = times is not None and ratio(now.unit, was.unit) == 1
            return "" if is_same_size else f"{typed}: a like number in another unit."
        if times and _is_near(times, THOUSAND):
            return f"{typed}: about a thousand times as much."
        return f"{typed}: about a thousandth as much." if times and _is_near(1 / times, THOUSAND) else ""


def inputs_of_both(old: Inputs, new: Inputs, library: Library) -> Iterator[PairedQuantity]:
    energy = Place("energy"), "energy", "the site", old.as_typed.get("energy"), new.as_typed.get("energy", {})
    for place, topic, title, was, now in (energy, *rows_of_both(old, new, library)):
        if was:
            model = Energy if place.part == "energy" else yearly.model_of(place.part, now)
            before = {entered.path: entered for entered in yearly.quantities(model, was)}
            for entered in yearly.quantities(model, now):
                if entered.path in before and not (model is Energy and _is_bound(entered, before[entered.path])):
                    yield PairedQuantity(place.at(entered.field), topic, title, before[entered.path], entered)


def rows_of_both(old: Inputs, new: Inputs, library: Library) -> Iterator[tuple[Place, str, str, Data | None, Data]]:
    """Each of this year's rows, with its place, topic and title, and what it was last year if it was there."""
    before, after = yearly.comparable(old), yearly.comparable(new)
    for was, now in yearly.pairs(before["materials"], after["materials"]):
        if now:
            yield Place("materials", row=now["key"]), now["key"], now["name"], was, now
    for old_source, source in yearly.pairs(before["sources"], after["sources"]):
        for part in SOURCE_PARTS if source else ():
            assert source is not None
            for was, now in yearly.pairs(old_source[part] if old_source else [], source[part]):
                if now:
                    title = f"{_title(now, library)} at {source['name']}"
                    yield (
                        Place(part, source["key"], now["key"]),
                        now.get("fuel", f"{source['key']} {part}"),
                        title,
                        was,
                        now,
                    )


def _title(row: Data, library: Library) -> str:
    if "technique" in row:
        substance = library.substances.get(row.get("substance", ""))
        return f"the estimate of {substance.short_name}" if substance else f"“{TECHNIQUES[row['technique']].title}”"
    names = library.fuel_names | library.process_names | library.device_names
    return names[row.get("fuel") or row.get("process") or row["device"]]


def _is_bound(*entered: TypedQuantity) -> bool:
    """The quick check's "under the limit" is no figure to compare with."""
    return any(each.quantity.bound for each in entered)


def _is_near(number: Decimal, target: int) -> bool:
    return target / Decimal(ALIKE) <= number <= target * ALIKE
