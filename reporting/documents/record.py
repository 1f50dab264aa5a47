"""A report as plain data. It is shown as stored and never recalculated, and its hash is that of its text."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import AwareDatetime, BaseModel, ConfigDict

from estimation.assessment import METHOD_VERSION, Assessment
from estimation.calculation.totals import Total
from estimation.core.findings import Finding
from estimation.library import Library
from estimation.results.changes import YearlyChange
from estimation.results.outcome import Outcome, outcome_of
from estimation.site.declarations import answers

FIRST_METHOD = 1

# A record is dated where the facility is, so that a Perth evening is not Sydney's next day.
_TIME_ZONES = {
    "ACT": "Australia/Sydney",
    "NSW": "Australia/Sydney",
    "NT": "Australia/Darwin",
    "QLD": "Australia/Brisbane",
    "SA": "Australia/Adelaide",
    "TAS": "Australia/Hobart",
    "VIC": "Australia/Melbourne",
    "WA": "Australia/Perth",
}


@dataclass(frozen=True, slots=True)
class Facility:
    name: str
    jurisdiction: str | None
    details: list[tuple[str, str]]  # Labels with their answers, for everything but the name.


@dataclass(frozen=True, slots=True)
class Period:
    start: date
    end: date


@dataclass(frozen=True, slots=True)
class Declaration:
    name: str
    position: str
    email: str
    statement: str


@dataclass(frozen=True, slots=True)
class Exhibit:
    """A file of evidence, known by its hash. Its `source` may be a material. An estimate's has a `substance`."""

    name: str
    digest: str
    size: int
    source: str
    source_name: str
    substance: str


class Record(BaseModel):
    """A field that is added to this format needs a default, so that every stored record can still be read."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    format: Literal[1]
    version: int
    made_at: AwareDatetime
    facility: Facility
    period: Period
    energy: list[tuple[str, str]]
    reduction_activities: str
    inputs: dict[str, Any]
    edition: str
    library: dict[str, list[dict[str, str]]]
    outcome: Outcome
    explanations: dict[str, str]
    statements: list[tuple[str, str]]
    declaration: Declaration | None
    evidence: list[Exhibit] = []
    amendment_reason: str = ""
    confidentiality_claim: str = ""
    compared_with: str = ""  # The earlier year that `changes` are from.
    changes: list[YearlyChange] = []
    method: int = FIRST_METHOD  # The version of the method that made it.

    @classmethod
    def read(cls, text: str) -> Self:
        """A stored record. It keeps this very text, and so its hash, whatever fields have been added since."""
        record = cls.model_validate_json(text)
        record.__dict__["_text"] = text
        return record

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        if update:
            copy.__dict__.pop("_text", None)
        return copy

    def canonical(self) -> str:
        """JSON with sorted keys, no spaces, and every figure as an exact decimal string."""
        return self._text

    @cached_property
    def _text(self) -> str:
        return canonical_text(self.model_dump())

    def sealed(self) -> str:
        """The record beside its hash, as one JSON file that can be checked alone."""
        return f'{{"sha256":"{self.digest}","record":{self.canonical()}}}'

    @property
    def digest(self) -> str:
        return digest_of(self.canonical())

    def stored_library(self) -> Library:
        """The rows that the record was worked out with, which are enough to work it out again."""
        return Library(self.library, self.edition)

    def trusted_library(self) -> Library:
        """The same rows, unchecked, for showing a record that this site made."""
        return Library(self.library, self.edition, validated=True)

    @property
    def is_draft(self) -> bool:
        return self.declaration is None

    @property
    def has_ledgers(self) -> bool:
        return self.method > FIRST_METHOD

    @property
    def is_below_thresholds(self) -> bool:
        return all(category.state == "under" for category in self.outcome.thresholds)

    @property
    def totals(self) -> list[Total]:
        """The reportable substances in the library's order, which the sorted keys of a stored record have lost."""
        return [self.outcome.substances[account.substance] for account in self.outcome.accounts]

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.outcome.findings if finding.severity == "error"]

    @property
    def warnings(self) -> list[tuple[Finding, str]]:
        """Each warning with its explanation, which is empty if there is none."""
        found = [finding for finding in self.outcome.findings if finding.severity == "warning"]
        return [(finding, self.explanations.get(finding.key, "")) for finding in found]

    @property
    def unexplained(self) -> list[Finding]:
        return [finding for finding, explanation in self.warnings if not explanation]


def record_of(
    assessment: Assessment,
    *,
    made_at: datetime,
    explanations: Mapping[str, str] = {},
    statements: Sequence[tuple[str, str]] = (),
    declaration: Declaration | None = None,
    version: int = 1,
    evidence: Sequence[Exhibit] = (),
    amendment_reason: str = "",
    confidentiality_claim: str = "",
    compared_with: str = "",
    changes: Sequence[YearlyChange] = (),
) -> Record:
    """Copy an assessment. An explanation is kept only if its warning was raised. With no declaration it is a draft."""
    if made_at.utcoffset() is None:
        raise ValueError("A record must be dated with a time zone.")
    inputs, library = assessment.inputs, assessment.library
    facility, zone = inputs.facility, _TIME_ZONES.get(inputs.facility.jurisdiction or "")
    warned = {finding.key for finding in assessment.findings if finding.severity == "warning"}
    return Record(
        format=1,
        version=version,
        made_at=(made_at.astimezone(ZoneInfo(zone)) if zone else made_at).replace(microsecond=0),
        facility=Facility(facility.name, facility.jurisdiction, answers(facility, library, {}, without=["name"])),
        period=Period(inputs.period.start, inputs.period.end),
        energy=answers(inputs.energy, library, {}),
        reduction_activities=inputs.reduction_activities or "",
        inputs=_plain(inputs.as_typed),
        edition=library.name,
        library=_rows_used(assessment),
        outcome=outcome_of(assessment),
        explanations={key: text.strip() for key, text in explanations.items() if key in warned and text.strip()},
        statements=list(statements),
        declaration=declaration,
        evidence=list(evidence),
        amendment_reason=amendment_reason,
        confidentiality_claim=confidentiality_claim,
        compared_with=compared_with,
        changes=list(changes),
        method=METHOD_VERSION,
    )


def canonical_text(data: object) -> str:
    return json.dumps(data, default=_written, sort_keys=True, separators=(",", ":"), ensure_ascii=False)


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _rows_used(assessment: Assessment) -> dict[str, list[dict[str, str]]]:
    """Each table says which of its rows the report's answers call for, whether they are finished or not."""
    answers, unread = set(), list[Any]([assessment.inputs.as_typed])
    while unread:
        if isinstance(typed := unread.pop(), Mapping):
            unread += typed.values()
        elif isinstance(typed, list | tuple):
            unread += typed
        else:
            answers.add(str(typed).strip())
    return assessment.library.extract(answers)


def _plain(typed: Any) -> Any:
    """A copy that JSON holds exactly. A decimal becomes the text that it was typed as."""
    if isinstance(typed, Mapping):
        return {name: _plain(value) for name, value in typed.items()}
    if isinstance(typed, list | tuple):
        return [_plain(value) for value in typed]
    if isinstance(typed, date | time):
        return typed.isoformat()
    return str(typed) if isinstance(typed, Decimal | float) else typed


def _written(value: Decimal | date) -> str:
    """One spelling for each value: 1.50 and 15E-1 are both 1.5."""
    if isinstance(value, date):
        return value.isoformat()
    digits = f"{value:f}" if value else "0"
    return digits.rstrip("0").rstrip(".") if "." in digits else digits
