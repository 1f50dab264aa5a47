"""Many reports' changes added up, so that no facility's figure can be read from the sum."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Context, Decimal
from typing import Any

from estimation.calculation.thresholds import TITLES
from estimation.core import display
from estimation.core.codes import MEDIA
from reporting.impact.reported import Reported

# A sum is withheld if its two largest parts are more than this share of it, so it always has three parts or more.
DOMINANT = Decimal("0.85")
_ROUGHLY = Context(prec=2)
_BANDS = {1: "under 1%", 10: "1% to 10%", 50: "10% to 50%", 100: "50% to 100%"}


@dataclass
class Sum:
    total: Decimal = Decimal(0)
    largest: tuple[Decimal, ...] = ()

    def add(self, part: Decimal) -> None:
        self.total += part
        self.largest = tuple(sorted((*self.largest, part))[-2:])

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

    def shown(self) -> dict[str, Any]:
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


class ImpactTally:
    def __init__(self) -> None:
        self.counts = Counter(
            dict.fromkeys(["assessed", "changed", "crossing", "losing_rows", "unfinished", "unassessed"], 0)
        )
        self._lines: dict[tuple[str, bool], SubstanceImpact] = defaultdict(SubstanceImpact)
        self._crossings: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, before: Reported, after: Reported) -> None:
        self.counts["assessed"] += 1
        self.counts["changed"] += before != after
        self.counts["crossing"] += before.reached != after.reached
        old, new = _amounts(before), _amounts(after)
        for key in old.keys() | new.keys():
            self._lines[key].add(old.get(key, Decimal(0)), new.get(key, Decimal(0)))
        moves = {
            "over": {category for category, _ in after.reached - before.reached},
            "under": {category for category, _ in before.reached - after.reached},
            "unknown": {c for c, state in after.states.items() if state == "unknown" != before.states.get(c)},
        }
        for move, categories in moves.items():
            for category in categories:
                self._crossings[category][move] += 1

    def outcome(self, names: Mapping[str, str]) -> dict[str, Any]:
        lines = [(names[code], sent, line) for (code, sent), line in self._lines.items() if line.reports]
        lines.sort(key=lambda line: line[:2])
        return {
            **self.counts,
            "substances": [{"name": name, "is_transfer": sent, **line.shown()} for name, sent, line in lines],
            "categories": [{"code": c, "title": TITLES[c], **moves} for c, moves in sorted(self._crossings.items())],
        }


def _amounts(standing: Reported) -> dict[tuple[str, bool], Decimal]:
    amounts: dict[tuple[str, bool], Decimal] = defaultdict(Decimal)
    for code, by_destination in standing.kg.items():
        for to, kg in by_destination.items():
            amounts[code, to not in MEDIA] += kg
    return amounts
