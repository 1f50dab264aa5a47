"""The parts of a submission that unfold, and that a comment attaches to. Each is read from the stored record alone."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from django.utils.text import slugify

from estimation.calculation.totals import Cell, Total
from estimation.core.findings import Finding
from estimation.core.working import WorkingStep
from estimation.results.breakdown import Breakdown, ResultLine
from estimation.results.changes import YearlyChange
from estimation.results.outcome import EnteredSource, Transfer
from reporting.documents.record import Exhibit, Record
from reporting.documents.steps import steps_of
from reporting.documents.words import HEADINGS
from reporting.reports.models import Comment


@dataclass
class ReviewPart(ABC):
    kind: ClassVar[str]  # The name of its route, of its template, and of its field in a comment or an exhibit.

    record: Record
    code: str
    name: str

    @property
    def anchor(self) -> str:
        return slugify(f"{self.kind}-{self.code}")

    @property
    def own_files(self) -> int:
        """How many are attached to this very source, or to an estimate of this very substance."""
        return sum(getattr(file, self.kind) == self.code for file in self.record.evidence)

    @abstractmethod
    def rests_on(self, file: Exhibit) -> bool: ...

    @abstractmethod
    def raised(self, finding: Finding) -> bool: ...

    def holds(self, comment: Comment) -> bool:
        return bool(getattr(comment, self.kind) == self.code)

    @cached_property
    def warnings(self) -> list[tuple[Finding, str]]:
        return [(finding, explanation) for finding, explanation in self.record.warnings if self.raised(finding)]

    @cached_property
    def evidence(self) -> list[tuple[Exhibit, str]]:
        """Each file, with the name of the substance whose estimate it is attached to."""
        names = {row["code"]: row["name"] for row in self.record.library["substances"]}
        return [(file, names.get(file.substance, "")) for file in self.record.evidence if self.rests_on(file)]


@dataclass
class SubstancePart(ReviewPart):
    kind = "substance"

    total: Total
    account: Breakdown

    def rests_on(self, file: Exhibit) -> bool:
        """One test report may cover several estimates at a source, but says nothing of its published factors."""
        lines = [line for part in self.account.contributions if part.source == file.source for line in part.lines]
        return any(not file.substance or line.place.part == "estimates" for line in lines)

    def raised(self, finding: Finding) -> bool:
        return self.code in (finding.substance, finding.subject)

    @property
    def cells(self) -> list[tuple[str, Cell]]:
        return [(HEADINGS[cell.medium], cell) for cell in self.total.cells]

    @property
    def transfers(self) -> list[Transfer]:
        return [transfer for transfer in self.record.outcome.transfers if transfer.substance == self.code]

    @property
    def changes(self) -> list[YearlyChange]:
        return [change for change in self.record.changes if change.substance == self.code]

    @property
    def earlier_steps(self) -> list[WorkingStep]:
        results = [line.step for part in self.account.contributions for line in part.lines]
        return steps_behind(self.record, steps_of(self.account), results)


@dataclass
class SourcePart(ReviewPart):
    kind = "source"

    entry: EnteredSource

    def rests_on(self, file: Exhibit) -> bool:
        return file.source == self.code

    def raised(self, finding: Finding) -> bool:
        return finding.place.source == self.code

    @property
    def lines(self) -> list[tuple[Breakdown, ResultLine]]:
        """What it adds to the reported figures."""
        return [
            (account, line)
            for account in self.record.outcome.accounts
            for part in account.contributions
            if part.source == self.code
            for line in part.lines
            if not line.replaced_by
        ]


def all_of(record: Record) -> list[ReviewPart]:
    """A submission has no unfinished row, so its outcome lists every source of its inputs, in order."""
    accounts = zip(record.totals, record.outcome.accounts, strict=True)
    sources = zip(record.inputs.get("sources", []), record.outcome.sources, strict=True)
    return [
        *(SubstancePart(record, total.code, total.name, total, account) for total, account in accounts),
        *(SourcePart(record, row["key"], entry.title, entry) for row, entry in sources),
    ]


def steps_behind(record: Record, steps: list[WorkingStep], results: Iterable[int | None] = ()) -> list[WorkingStep]:
    """The steps that these rest on. A record gives each step once, so some are in another substance's account."""
    own = {step.number for step in steps}
    others = {s.number: s for account in record.outcome.accounts for s in steps_of(account) if s.number not in own}
    wanted = [*results, *(term.step for step in steps for term in step.terms)]
    found = []
    while wanted:
        if step := others.pop(wanted.pop() or 0, None):
            found.append(step)
            wanted += [term.step for term in step.terms]
    return sorted(found, key=lambda step: step.number)
