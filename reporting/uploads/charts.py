"""The shapes of the two charts. They scale figures for the eye, and none of them is reported."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from estimation.core import display
from estimation.core.figures import Figure
from estimation.site.bills import Bill, BillFate, FuelStatement
from estimation.site.logged import Logged

HEIGHT = 100
_HOURS = ("valid", "off", "filled")


@dataclass(frozen=True)
class MonthBar:
    """`length` and `unbilled` are percentages of the chart's width."""

    start: date
    amount: str
    length: int
    days_unbilled: int
    unbilled: int


def month_bars(statement: FuelStatement) -> list[MonthBar]:
    most = max(month.amount for month in statement.months)
    longest = 65 if statement.gaps else 100  # A gap needs room beside its bar.
    return [
        MonthBar(
            month.start,
            display.quantity(month.amount, statement.unit.symbol),
            round(longest * month.amount / most) if month.amount > 0 else 0,
            month.unbilled,
            max(round(longest * month.unbilled / month.days), 2),
        )
        for month in statement.months
    ]


def statement_rows(
    statement: FuelStatement, bills: Sequence[Bill], lines: Sequence[int] | None
) -> Iterator[dict[str, object]]:
    for entry in statement.entries:
        first = bills[entry.index].start if bills else entry.first
        inside = entry.days_within(statement.period.start, statement.period.end)
        is_counted = entry.fate is BillFate.COUNTED
        yield {
            "line": lines[entry.index] if lines else None,
            "dates": display.days(first, entry.last),
            "meter": entry.meter,
            "amount": str(entry.amount),
            "counted": str(statement.share_of(entry)) if is_counted else "",
            "remark": f"{inside} of its {entry.days} days" * (inside < entry.days)
            if is_counted
            else entry.fate.capitalize(),
        }


@dataclass(frozen=True)
class YearChart:
    """SVG paths, a unit wide for each day. `emission` and `hours` are each a stack of layers, by their kind."""

    days: int
    emission: dict[str, str]
    hours: dict[str, str]
    peak: str
    months: list[dict[str, object]]


def year_chart(logger: Logged, kg: Figure) -> YearChart:
    start, valid = logger.period.start, logger.valid.to("h").value
    mean = logger.measured.value / valid if valid else Decimal(0)
    amounts = {
        (day["day"] - start).days: {"valid": day["measured"], "filled": mean * day["filled"]} for day in logger.days
    }
    totals = [sum(layers.values(), Decimal(0)) for layers in amounts.values()]
    peak = max(totals, default=Decimal(0))
    hours = {
        (day["day"] - start).days: {"valid": day["valid"], "off": day["off"], "filled": day["filled"]}
        for day in logger.days
    }
    return YearChart(
        logger.period.days,
        _stacked(amounts, peak),
        _stacked(hours, Decimal(24)),
        display.quantity(kg.value * peak / sum(totals), "kg", digits=3) if peak else "0 kg",
        list(_months(start, logger.period.days, hours)),
    )


def _stacked(days: dict[int, dict[str, Decimal]], most: Decimal) -> dict[str, str]:
    paths: dict[str, str] = {}
    for x, layers in days.items():
        top = float(HEIGHT)
        for kind, amount in layers.items():
            if amount:
                height = float(HEIGHT * amount / most)
                paths[kind] = paths.get(kind, "") + f"M{x} {top:.1f}h1v{-height:.1f}h-1z"
                top -= height
    return paths


def _months(start: date, days: int, hours: dict[int, dict[str, Decimal]]) -> Iterator[dict[str, object]]:
    for first, group in groupby(range(days), key=lambda x: (start + timedelta(days=x)).replace(day=1)):
        within = list(group)
        sums = [sum((hours[x][kind] for x in within if x in hours), Decimal(0)) for kind in _HOURS]
        figures = [*sums, max(24 * len(within) - sum(sums, Decimal(0)), Decimal(0))]
        yield {"start": first, "days": len(within), "hours": [display.number(round(hours, 1)) for hours in figures]}
