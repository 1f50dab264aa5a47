"""The parts of a submission that unfold, and that a comment attaches to. Each is read from the stored record alone."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from django.utils.text import slugify

from estimation.accounts import Account, Line
from estimation.codes import AIR_FUGITIVE, AIR_POINT, LAND, WATER
from estimation.findings import Finding
from estimation.outcome import SourceEntry, Transfer
from estimation.totals import Cell, Total
from estimation.working import Step
from reporting.documents.record import Exhibit, Record
from reporting.documents.steps import steps_of
from reporting.reports.models import Comment

HEADINGS = {AIR_POINT: "Air, point", AIR_FUGITIVE: "Air, fugitive", WATER: "Water", LAND: "Land"}


@dataclass
class Part:
    kind: ClassVar[str]  # The name of its route, of its template, and of the field of `Comment` that holds `code`.

    record: Record
    code: str
    name: str

    @property
    def anchor(self) -> str:
        return slugify(f"{self.kind}-{self.code}")

    @property
    def source_keys(self) -> set[str]:
        raise NotImplementedError

    def raised(self, finding: Finding) -> bool:
        raise NotImplementedError

    def holds(self, comment: Comment) -> bool:
        return bool(getattr(comment, self.kind) == self.code)

    @cached_property
    def warnings(self) -> list[tuple[Finding, str]]:
        return [(finding, explanation) for finding, explanation in self.record.warnings if self.raised(finding)]

    @cached_property
    def evidence(self) -> list[tuple[Exhibit, str]]:
        """Every file of its sources, since one test report may cover several estimates. Each has its substance."""
        keys, names = self.source_keys, {row["code"]: row["name"] for row in self.record.library["substances"]}
        return [(file, names.get(file.substance, "")) for file in self.record.evidence if file.source in keys]


@dataclass
class Substance(Part):
    kind = "substance"

    total: Total
    account: Account

    @property
    def source_keys(self) -> set[str]:
        return {part.source for part in self.account.contributions}

    def raised(self, finding: Finding) -> bool:
        return self.code in (finding.substance, finding.subject)

    @property
    def cells(self) -> list[tuple[str, Cell]]:
        return [(HEADINGS[cell.medium], cell) for cell in self.total.cells]

    @property
    def transfers(self) -> list[Transfer]:
        return [transfer for transfer in self.record.outcome.transfers if transfer.substance == self.code]

    @property
    def earlier_steps(self) -> list[Step]:
        results = [line.step for part in self.account.contributions for line in part.lines]
        return steps_behind(self.record, steps_of(self.account), results)


@dataclass
class Source(Part):
    kind = "source"

    entry: SourceEntry

    @property
    def source_keys(self) -> set[str]:
        return {self.code}

    def raised(self, finding: Finding) -> bool:
        return finding.place.source == self.code

    @property
    def lines(self) -> list[tuple[Account, Line]]:
        """What it adds to the reported figures."""
        return [
            (account, line)
            for account in self.record.outcome.accounts
            for part in account.contributions
            if part.source == self.code
            for line in part.lines
            if not line.replaced_by
        ]


def all_of(record: Record) -> list[Part]:
    """A submission has no unfinished row, so its outcome lists every source of its inputs, in order."""
    accounts = zip(record.totals, record.outcome.accounts, strict=True)
    sources = zip(record.inputs.get("sources", []), record.outcome.sources, strict=True)
    return [
        *(Substance(record, total.code, total.name, total, account) for total, account in accounts),
        *(Source(record, row["key"], entry.title, entry) for row, entry in sources),
    ]


def steps_behind(record: Record, steps: list[Step], results: Iterable[int | None] = ()) -> list[Step]:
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
