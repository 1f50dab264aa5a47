"""Whether a draft can be submitted, and the record that it would make."""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from django.utils import timezone

from estimation.core.findings import Finding
from reporting.documents.record import Declaration, Exhibit, Record, record_of
from reporting.reports.checks import CHECKS
from reporting.reports.comparison import Comparison
from reporting.reports.draft import Draft
from reporting.reports.models import Evidence
from reporting.reports.steps import Step


class Readiness:
    """Comparing with other years and other sites gives only warnings, and is done only when those are asked for."""

    def __init__(self, draft: Draft):
        self.draft, self.comparison = draft, Comparison(draft)
        self.own_findings = [finding for check in CHECKS for finding in check(draft)] + draft.assessment.findings

    @property
    def errors(self) -> list[Finding]:
        return self._with("error")

    @cached_property
    def warnings(self) -> list[Finding]:
        return self._with("warning") + self.comparison.warnings

    @property
    def notes(self) -> list[Finding]:
        return self._with("note")

    @property
    def findings(self) -> list[Finding]:
        return self.errors + self.warnings + self.notes

    @property
    def blockers(self) -> list[Finding]:
        return [finding for finding in (*self.errors, *self.warnings) if self.blocks(finding)]

    def blocks(self, finding: Finding) -> bool:
        return finding.severity == "error" or (finding.severity == "warning" and not self.draft.explanation_of(finding))

    def record(self, declaration: Declaration | None = None) -> Record:
        draft, report, last_year = self.draft, self.draft.report, self.comparison.last_year
        findings, now = self.findings, timezone.now()
        said: dict[str, Any] = {
            "explanations": {warning.key: draft.explanation_of(warning) for warning in self.warnings},
            "statements": [said for step in Step if draft.needs(step) for said in step.definition.statements(draft)],
            "declaration": declaration,
            "version": report.version + 1,
            "evidence": list(map(_exhibit, draft.evidence)),
            "amendment_reason": report.amendment_reason,
            "confidentiality_claim": report.confidentiality_claim,
            "compared_with": last_year.name if last_year else "",
            "changes": self.comparison.changes,
        }
        make = partial(record_of, replace(draft.assessment, findings=findings), made_at=now, **said)
        record = draft.derive("record", make, (findings, said))
        return record.model_copy(update={"made_at": now.astimezone(record.made_at.tzinfo).replace(microsecond=0)})

    def _with(self, severity: str) -> list[Finding]:
        return [finding for finding in self.own_findings if finding.severity == severity]


def _exhibit(evidence: Evidence) -> Exhibit:
    source, substance = evidence.holder, evidence.estimate.substance if evidence.estimate else ""
    return Exhibit(evidence.name, evidence.file_id, evidence.size, source.key, source.name, substance)
