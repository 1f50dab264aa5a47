"""Bars that go left or right from a centre line, for a figure that fell or rose."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from estimation.results.changes import PARTS, YearlyChange

# A full bar is at least this large a change, so that a quiet year looks quiet, and at most a doubling.
_LEAST_SCALE, _MOST_SCALE = Decimal("0.25"), Decimal(1)


class Swing(NamedTuple):
    way: str
    width: str


def swings(changes: Sequence[YearlyChange]) -> Iterator[tuple[YearlyChange, Swing]]:
    """Each change as a share of its own earlier figure, since one substance's kilograms are not another's."""
    shares = [change.share if change.share is not None else _MOST_SCALE * bool(change.kg) for change in changes]
    scale = min(max([_LEAST_SCALE, *map(abs, shares)]), _MOST_SCALE)
    return ((change, _swing(share, scale)) for change, share in zip(changes, shares, strict=True))


def part_swings(change: YearlyChange) -> Iterator[tuple[str, Decimal, Swing]]:
    parts = change.parts
    scale = max(map(abs, parts.values())) or Decimal(1)
    return ((PARTS[part], kg, _swing(kg, scale)) for part, kg in parts.items())


def _swing(value: Decimal, scale: Decimal) -> Swing:
    return Swing("rise" if value > 0 else "fall", f"{min(abs(value) / scale, Decimal(1)) * 50:.1f}%")
