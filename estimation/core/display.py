"""Numbers as people read them. This is the only place where a figure is rounded for display."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal

DIGITS, SUMMARY_DIGITS = 6, 3
_SYMBOLS = {"m3": "m³", "m2": "m²", "degF": "°F", "degC": "°C", "ug": "µg"}


def number(value: Decimal, digits: int = DIGITS) -> str:
    """Round to so many significant digits, keeping every digit of the whole part. A trace never shows as 0."""
    if not value:
        return "0"
    rounded = value.normalize(Context(prec=max(digits, value.adjusted() + 1), rounding=ROUND_HALF_UP))
    text = f"{rounded:e}" if rounded.adjusted() < -6 else f"{rounded:,f}"
    return text.replace("-", "−", 1) if value < 0 else text


def summary(value: Decimal, unit: str = "", limit: Decimal | None = None) -> str:
    """Three significant figures, or as many more as keep the value on its own side of a limit."""
    for digits in range(SUMMARY_DIGITS, 21):
        rounded = value.normalize(Context(prec=digits, rounding=ROUND_HALF_UP))
        if limit is None or rounded.compare(limit) == value.compare(limit):
            break
    return quantity(rounded, unit, digits)


def symbol(unit: str) -> str:
    for plain, printed in _SYMBOLS.items():
        unit = unit.replace(plain, printed)
    return unit


def typed(text: str) -> str:
    """What someone typed, with long numbers grouped so that a stray zero shows. No digit is changed."""
    return symbol(re.sub(r"(?<![\w.,])[1-9][0-9]{3,20}(?![\d,eE])", lambda digits: f"{int(digits[0]):,}", text))


def quantity(value: Decimal, unit: str, digits: int = DIGITS) -> str:
    """A number with its unit. A percentage is given as a fraction."""
    if unit.startswith("%"):
        return f"{number(value * 100, digits)}% {unit[1:]}".strip()
    return f"{number(value, digits)} {symbol(unit)}".strip()


def day(when: date) -> str:
    return f"{when:%d/%m/%Y}"


def days(first: date, last: date) -> str:
    return day(first) if first == last else f"{day(first)} to {day(last)}"


def series(names: Iterable[str], conjunction: str = "and", most: int = 6) -> str:
    """Names as they would be said: "a, b and c". A long list is cut short."""
    items = list(dict.fromkeys(names))
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} others"]
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else "".join(items)
