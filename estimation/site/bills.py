"""A fuel's bills or deliveries, and how much of each falls in the period."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from itertools import pairwise
from typing import Annotated, NamedTuple

from pydantic import AfterValidator

from estimation.core import display, kinds
from estimation.core.figures import Figure, constant, total
from estimation.core.problems import Invalid
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library
from estimation.site.declarations import Declared, ask
from estimation.site.periods import MOST_UNCOVERED, Day, Period

MOST_ROWS = 10_000
MOST_IN_WORKING = 60  # With more rows than this, the working gives a figure for each month.
DAY = timedelta(days=1)
FROM_FILE, STOCK = ("bills", "deliveries", "read_from"), ("opening", "closing")  # Fields of a fuel.
FUEL_AMOUNT = QuantityKind(kinds.ANY_AMOUNT.noun, (*kinds.ANY_AMOUNT.units, "Sm3"))
BILLED = replace(FUEL_AMOUNT, negative=True)


def _plausible(day: date) -> date:
    if not 1900 < day.year < 2200:
        raise ValueError(f"{day} cannot be right.")
    return day


BilledDay = Annotated[Day, AfterValidator(_plausible)]


class Bill(Declared):
    start: BilledDay = ask("First day")
    end: BilledDay = ask("Last day")
    amount: Annotated[Quantity, BILLED] = ask("Amount", "A negative one is a credit.")
    meter: kinds.Text | None = ask("Meter", default=None)

    def check(self, library: Library) -> None:
        if self.end < self.start:
            raise Invalid("end", "The bill ends before it starts.")
        kind = "Credit" if self.amount.value < 0 else "Bill"
        self.amount.name = f"{kind}{f' on {self.meter}' if self.meter else ''}, {display.days(self.start, self.end)}"


class Delivery(Declared):
    date: BilledDay = ask("Date")
    amount: Annotated[Quantity, BILLED] = ask("Amount", "A negative one is a return.")

    def check(self, library: Library) -> None:
        self.amount.name = f"{'Return' if self.amount.value < 0 else 'Delivery'}, {display.day(self.date)}"


class BillFate(StrEnum):
    COUNTED = "counted"
    OUTSIDE = "outside the period"
    REPEAT = "repeated"
    CANCELLED = "cancelled by a credit"
    CANCELS = "cancelling a bill"


@dataclass
class StatementLine:
    """One row, with the days that are its own. `index` is its place among the rows as they were given."""

    index: int
    first: date
    last: date
    amount: Quantity
    meter: str = ""
    fate: BillFate = BillFate.COUNTED

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def is_credit(self) -> bool:
        return self.amount.value < 0

    def days_within(self, start: date, end: date) -> int:
        return max((min(self.last, end) - max(self.first, start)).days + 1, 0)


class UnbilledDays(NamedTuple):
    """A run of days that is on none of a meter's bills."""

    meter: str
    first: date
    last: date

    def __str__(self) -> str:
        return display.days(self.first, self.last) + (f" on {self.meter}" if self.meter else "")


@dataclass
class Month:
    """A month, or the part of it that is in the period. `unbilled` counts the days that any meter has no bill for."""

    start: date
    end: date
    amount: Decimal = Decimal(0)
    unbilled: int = 0

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1


class Overlap(Invalid):
    def __init__(self, earlier: StatementLine, later: StatementLine, bills: Sequence[Bill]):
        self.indexes = earlier.index, later.index
        one, other = (f"{display.days(bills[n].start, bills[n].end)} ({bills[n].amount.text})" for n in self.indexes)
        super().__init__(
            ("bills", later.index),
            f"The bills for {one} and for {other} overlap. Remove one, or say which meter each is for.",
        )


@dataclass
class FuelStatement:
    """The rows in order of date, each with what became of it. Sums are in the unit of the first row."""

    period: Period
    entries: list[StatementLine]
    are_bills: bool
    gaps: list[UnbilledDays] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.unit = self.entries[0].amount.unit
        for entry in self.entries:
            if entry.amount.unit.measure != self.unit.measure:
                message = f"“{entry.amount.text}” is in another kind of unit than “{self.entries[0].amount.text}”."
                raise Invalid((self.noun, entry.index, "amount"), message)

    @classmethod
    def of_bills(cls, bills: Sequence[Bill], period: Period) -> "FuelStatement":
        entries = [
            StatementLine(n, bill.start, bill.end, bill.amount, bill.meter or "") for n, bill in enumerate(bills)
        ]
        statement = cls(period, _in_order(entries), are_bills=True)
        meters = defaultdict(list)
        for entry in statement.entries:
            meters[entry.meter.casefold()].append(entry)
        for of_meter in meters.values():
            if counted := statement._counted(of_meter):
                _share_out_days(counted, bills)
                statement.gaps += _gaps(counted, period)
        if not statement.counted:
            statement.gaps.append(UnbilledDays("", period.start, period.end))
        return statement._within_period()

    @classmethod
    def of_deliveries(cls, deliveries: Sequence[Delivery], period: Period) -> "FuelStatement":
        entries = [
            StatementLine(n, delivery.date, delivery.date, delivery.amount) for n, delivery in enumerate(deliveries)
        ]
        return cls(period, _in_order(entries), are_bills=False)._within_period()

    @property
    def noun(self) -> str:
        return "bills" if self.are_bills else "deliveries"

    @property
    def counted(self) -> list[StatementLine]:
        return [entry for entry in self.entries if entry.fate is BillFate.COUNTED]

    @property
    def tally(self) -> str:
        """Such as "6 counted and 1 repeated"."""
        fates = Counter(entry.fate for entry in self.entries)
        return display.series(f"{fates[fate]:,} {fate}" for fate in BillFate if fates[fate])

    def share_of(self, entry: StatementLine) -> Figure:
        """The part of a row that falls in the period."""
        inside = entry.days_within(self.period.start, self.period.end)
        if inside == entry.days:
            return entry.amount
        part = entry.amount * constant(inside).named("Its days in the period") / constant(entry.days).named("Its days")
        return part.named(f"{entry.amount.name}: the part in the period")

    @cached_property
    def total(self) -> Figure:
        terms = [self.share_of(entry) for entry in self.counted]
        if len(terms) > MOST_IN_WORKING:
            terms = [
                Figure(month.amount, self.unit).named(f"{self.noun.capitalize()} in {month.start:%B %Y}")
                for month in self.months
            ]
        return total(terms, self.unit.symbol)

    @cached_property
    def unbilled_days(self) -> Counter[str]:
        """By meter."""
        days = Counter[str]()
        for gap in self.gaps:
            days[gap.meter.casefold()] += (gap.last - gap.first).days + 1
        return days

    @property
    def covers_part(self) -> bool:
        """Whether a meter has over 5% of the period on no bill, or the deliveries all fall in one half of it."""
        if self.are_bills:
            return max(self.unbilled_days.values(), default=0) > MOST_UNCOVERED * self.period.days
        return len({(entry.first - self.period.start).days * 2 >= self.period.days for entry in self.counted}) == 1

    @property
    def at_mean_rate(self) -> Figure:
        """What the time that is not covered would add, at the mean rate of the time that is."""
        if not self.are_bills:
            return self.total * int(self.covers_part)
        by_meter = defaultdict(list)
        for entry in self.counted:
            by_meter[entry.meter.casefold()].append(self.share_of(entry))
        fills = []
        for meter, days in self.unbilled_days.items():
            if days < self.period.days:
                billed = total(by_meter[meter], self.unit.symbol) if len(by_meter) > 1 else self.total
                unbilled, covered = constant(days), constant(self.period.days - days)
                fills.append(billed * unbilled.named("Days on no bill") / covered.named("Days billed"))
        return total(fills, self.unit.symbol)

    @cached_property
    def months(self) -> list[Month]:
        months = list(_months(self.period))
        for entry in self.counted:
            amount = entry.amount.to(self.unit).value
            for month in months:
                if entry.first <= month.end and month.start <= entry.last:
                    month.amount += amount * entry.days_within(month.start, month.end) / entry.days
        unbilled = {n for gap in self.gaps for n in range(gap.first.toordinal(), gap.last.toordinal() + 1)}
        for month in months:
            month.unbilled = len(unbilled.intersection(range(month.start.toordinal(), month.end.toordinal() + 1)))
        return months

    def _counted(self, entries: list[StatementLine]) -> list[StatementLine]:
        """One meter's bills, less those that a credit cancels, and then less the repeats."""
        alike: dict[tuple[date, date, Decimal], list[StatementLine]] = defaultdict(list)
        for entry in entries:
            alike[entry.first, entry.last, entry.amount.to(self.unit).value].append(entry)
        for (first, last, amount), credits in alike.items():
            for credit, bill in zip(credits, alike.get((first, last, -amount), []) if amount < 0 else [], strict=False):
                credit.fate, bill.fate = BillFate.CANCELS, BillFate.CANCELLED
        for same in alike.values():
            for repeat in [entry for entry in same if entry.fate is BillFate.COUNTED][1:]:
                repeat.fate = BillFate.REPEAT
        return [entry for entry in entries if entry.fate is BillFate.COUNTED]

    def _within_period(self) -> "FuelStatement":
        for entry in self.counted:
            if not entry.days_within(self.period.start, self.period.end):
                entry.fate = BillFate.OUTSIDE
        return self


def _in_order(entries: list[StatementLine]) -> list[StatementLine]:
    return sorted(entries, key=lambda entry: (entry.first, entry.last, entry.meter, -entry.amount.value))


def _share_out_days(counted: list[StatementLine], bills: Sequence[Bill]) -> None:
    """A day that ends one bill and starts the next is the earlier's. A credit gives it up as its bill does."""
    charges = [entry for entry in counted if not entry.is_credit]
    ending = {entry.last for entry in charges}
    for entry in counted:
        if entry.first in ending and entry.first < entry.last:
            entry.first += DAY
    for earlier, later in pairwise(charges):
        if later.first <= earlier.last:
            raise Overlap(earlier, later, bills)


def _gaps(counted: list[StatementLine], period: Period) -> Iterator[UnbilledDays]:
    meter, reached = counted[0].meter, period.start
    for entry in counted:
        if not entry.is_credit and entry.days_within(period.start, period.end):
            if entry.first > reached:
                yield UnbilledDays(meter, reached, entry.first - DAY)
            reached = entry.last + DAY
    if reached <= period.end:
        yield UnbilledDays(meter, reached, period.end)


def _months(period: Period) -> Iterator[Month]:
    days = [period.start + n * DAY for n in range(period.days)]
    starts = [day for day in days if day.day == 1 or day == period.start]
    for start, end in zip(starts, [*(start - DAY for start in starts[1:]), period.end], strict=True):
        yield Month(start, end)
