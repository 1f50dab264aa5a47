"""What the documents' templates need besides figures. Nothing here reads Django's settings."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from django import template

from estimation import display
from estimation.codes import Code
from reporting.documents import bars, steps, summary, swings

register = template.Library()

register.simple_tag(steps.laid_out)
register.filter(bars.chart)
register.filter(bars.limit_documents)
register.filter(bars.width)
register.filter(display.series)
register.filter(steps.lines_by_step)
register.filter(steps.replaced_by_step)
register.filter(steps.steps_of)
register.filter(summary.emission_key)
register.filter(summary.gaps)
register.filter(summary.is_only_transferred)
register.filter(summary.lacks_a_fuel_mass)
register.filter(summary.notes)
register.filter(summary.reasons)
register.filter(summary.reported_use)
register.filter(summary.worked_totals)
register.filter(swings.part_swings)
register.filter(swings.swings)


@register.filter
def as_list(items: Iterable[object]) -> list[object]:
    return list(items)


@register.filter
def listed(items: list[object]) -> str:
    """A list as it would be said, however long it is."""
    return display.series(map(str, items), most=len(items))


@register.filter
def codes(items: list[object]) -> str:
    return ", ".join(map(str, items))


@register.filter
def techniques(codes: list[int]) -> str:
    return display.series(Code(code).label.lower() for code in codes)


@register.simple_tag
def technique_key() -> str:
    return ", ".join(f"{code.value}\N{NO-BREAK SPACE}{code.label.lower()}" for code in Code)


@register.filter
def percentage(fraction: Decimal) -> str:
    return display.quantity(fraction, "%", digits=3)


@register.filter
def day(when: date) -> str:
    return f"{when.day} {when:%B %Y}"


@register.filter
def moment(when: datetime) -> str:
    return f"{day(when)} at {when:%H:%M} (UTC{when.isoformat(timespec='minutes')[16:]})"
