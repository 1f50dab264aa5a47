"""Many reports' changes added up, so that no facility's figure can be read from the sum."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Context, Decimal
from typing import Any

from pydantic import BaseModel

from estimation.calculation.thresholds import TITLES
from estimation.core import display
from estimation.core.codes import MEDIA
from reporting.impact.reported import Reported

# A sum is withheld if its two largest parts are more than this share of it, so it always has three parts or more.
DOMINANT = Decimal("0.85")
_COUNTS = ("assessed", "changed", "crossing", "losing_rows", "unfinished", "waiting", "unassessed")
_ROUGHLY = Context(prec=2)
_BANDS = {1: "under 1%", 10: "1% to 10%", 50: "10% to 50%", 100: "50% to 100%"}


@dataclass
class Sum:
    total: Decimal = Decimal(0)
    largest: tuple[Decimal, ...] = ()

    def add(self, part: Decimal) -> None:
        self.merge(Sum(part, (part,)))

    def merge(self, other: "Sum") -> None:
        self.total += other.total
        self.largest = tuple(sorted((*self.largest, *other.largest))[-2:])

    @property
    def is_revealing(self) -> bool:
        return sum(self.largest) > DOMINANT * self.total


@dataclass
class SubstanceImpact:
    """One substance's emissions, or its transfers."""

    before: Sum = field(default_factory=Sum)
    after: Sum = field(default_factory=Sum)
    moved: Sum = field(default_factory=Sum)  # A large total can hide a facility whose change is the whole change.
    reports: int = 0

    def add(self, before: Decimal, after: Decimal) -> None:
        self.before.add(before)
        self.after.add(after)
        if before != after:
            self.moved.add(abs(after - before))
            self.reports += 1

    def merge(self, other: "SubstanceImpact") -> None:
        self.before.merge(other.before)
        self.after.merge(other.after)
        self.moved.merge(other.moved)
        self.reports += other.reports

    def shown(self, *, is_partial: bool) -> dict[str, Any]:
        before, change = self.before.total, self.after.total - self.before.total
        if any(each.is_revealing for each in (self.before, self.after, self.moved)):
            return {"reports": self.reports, "is_withheld": True, "share": _band(before, change)}
        direction = "Up" if change > 0 else "Down"
        share = f"{direction} {_rough(abs(change) / before * 100)}%" if before and change else _band(before, change)
        signed = f"{'+' if change > 0 else ''}{_rough(change)}"
        return {
            "reports": self.reports,
            "is_withheld": False,
            "share": share,
            "total": _rough(before),
            "is_partial": is_partial,
            "change": signed,
        }


def _rough(value: Decimal) -> str:
    return display.number(_ROUGHLY.plus(value))


def _band(before: Decimal, change: Decimal) -> str:
    if not (change and before):
        return "Up from nothing" if change else "No net change"
    percent = abs(change) / before * 100
    if band := next((words for most, words in _BANDS.items() if percent <= most), ""):
        return f"{'Up' if change > 0 else 'Down'} {band}"
    return "Up 2 to 10 times" if percent <= 900 else "Up over 10 times"


class ImpactTally(BaseModel):
    """Each batch of reports has one, and they are merged."""

    counts: Counter[str] = Counter()
    emitted: dict[str, SubstanceImpact] = {}
    transferred: dict[str, SubstanceImpact] = {}
    crossings: dict[str, Counter[str]] = {}
    partial: set[str] = set()  # The substances whose present total lacks part or all of some report's figure.

    def add(self, before: Reported, after: Reported) -> None:
        """A substance that waits for an answer under either edition has no change that can be known."""
        waiting = before.withheld | after.withheld
        self.counts["assessed"] += 1
        self.counts["changed"] += before != after
        self.counts["crossing"] += before.reached != after.reached
        self.counts["waiting"] += bool(waiting)
        self.partial |= before.gaps | waiting
        old, new = _amounts(before), _amounts(after)
        for code, is_sent in old.keys() | new.keys():
            if code not in waiting:
                amounts = (side.get((code, is_sent), Decimal(0)) for side in (old, new))
                _line(self.transferred if is_sent else self.emitted, code).add(*amounts)
        moves = {
            "over": {category for category, _ in after.reached - before.reached},
            "under": {category for category, _ in before.reached - after.reached},
            "unknown": {c for c, state in after.states.items() if state == "unknown" != before.states.get(c)},
        }
        for move, categories in moves.items():
            for category in categories:
                self.crossings.setdefault(category, Counter())[move] += 1

    def merge(self, other: "ImpactTally") -> None:
        self.counts.update(other.counts)
        self.partial |= other.partial
        for own, others in ((self.emitted, other.emitted), (self.transferred, other.transferred)):
            for code, line in others.items():
                _line(own, code).merge(line)
        for category, moves in other.crossings.items():
            self.crossings.setdefault(category, Counter()).update(moves)

    def outcome(self, names: Mapping[str, str]) -> dict[str, Any]:
        lines = [
            {"name": names[code], "is_transfer": is_sent, **line.shown(is_partial=code in self.partial)}
            for is_sent, by_substance in ((False, self.emitted), (True, self.transferred))
            for code, line in by_substance.items()
            if line.reports
        ]
        return {
            **{name: self.counts[name] for name in _COUNTS},
            "substances": sorted(lines, key=lambda line: (line["name"], line["is_transfer"])),
            "categories": [{"code": c, "title": TITLES[c], **moves} for c, moves in sorted(self.crossings.items())],
        }


def _line(lines: dict[str, SubstanceImpact], code: str) -> SubstanceImpact:
    return lines.get(code) or lines.setdefault(code, SubstanceImpact())


def _amounts(reported: Reported) -> dict[tuple[str, bool], Decimal]:
    amounts: dict[tuple[str, bool], Decimal] = defaultdict(Decimal)
    for code, by_destination in reported.kg.items():
        for to, kg in by_destination.items():
            amounts[code, to not in MEDIA] += kg
    return amounts
