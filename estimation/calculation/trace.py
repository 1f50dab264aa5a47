"""What the steps of a source's calculation record on the way, and the ledger that they make."""

from dataclasses import dataclass, field
from enum import StrEnum

from estimation.calculation.results import Gap, Origin, Replaced, Result
from estimation.core.doubts import Doubt
from estimation.core.figures import Figure
from estimation.core.findings import Finding, Place
from estimation.inputs.report import Source
from estimation.library import Library


class Fate(StrEnum):
    """What is formed, less what is replaced, removed, lost and transferred, is emitted. Captured is on the way."""

    FORMED = "formed"
    REPLACED = "replaced"
    CAPTURED = "captured"
    REMOVED = "removed"
    LOST = "lost"
    TRANSFERRED = "transferred"
    EMITTED = "emitted"


@dataclass(frozen=True, slots=True)
class LedgerEntry:
    """So much of a substance met a fate because of a row. `kg` is None if that row's figure could not be had."""

    substance: str
    fate: Fate
    kg: Figure | None
    origin: Origin
    is_within_total_voc: bool = False  # It is a named VOC that the source's own figure for Total VOC holds.


@dataclass
class Trace:
    source: Source
    library: Library
    replaced: list[Replaced] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    ledger: list[LedgerEntry] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def about(self, substance: str) -> str:
        return f"{self.library.substances[substance].short_name} from {self.source.title}"

    def own_origin(self, label: str) -> Origin:
        """For a figure that comes from a rule, and from no one row."""
        return Origin(label, Place("sources", self.source.key))

    def enter(self, fate: Fate, result: Result, kg: Figure | None = None, by: Origin | None = None) -> None:
        entry = LedgerEntry(result.substance, fate, kg or result.kg, by or result.origin, bool(result.within))
        self.ledger.append(entry)

    def replace(self, result: Result, by: Origin) -> None:
        self.replaced.append(Replaced(result, by))
        self.enter(Fate.REPLACED, result, by=by)

    def lose(self, gap: Gap, kg: Figure | None = None) -> None:
        self.gaps.append(gap)
        self.findings.append(gap.finding)
        self.ledger.append(LedgerEntry(gap.substance, Fate.LOST, kg, gap.origin))
