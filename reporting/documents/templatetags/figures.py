"""Figures as people read them. The rounding is `estimation.core.display`'s, and None is never shown as zero."""

from decimal import Decimal

from django import template

from estimation.core import display

register = template.Library()

NO_FIGURE = "No figure"


@register.filter
def number(value: Decimal | int | None, digits: int = display.DIGITS) -> str:
    return NO_FIGURE if value is None else display.number(Decimal(value), digits)


@register.filter
def summary(value: Decimal | int | None, unit: str = "") -> str:
    """To three significant figures."""
    return NO_FIGURE if value is None else display.summary(Decimal(value), unit)


@register.filter
def kg(value: Decimal | int | None) -> str:
    return NO_FIGURE if value is None else display.quantity(Decimal(value), "kg")
