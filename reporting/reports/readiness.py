"""Whether a draft can be submitted, and the record that it would make."""

from dataclasses import replace

from django.utils import timezone

from estimation.findings import Finding
from reporting.documents.record import Declaration, Exhibit, Record, record_of
from reporting.reports import quick_check
from reporting.reports.checks import CHECKS
from reporting.reports.draft import Draft
from reporting.reports.models import Evidence


class Readiness:
    def __init__(self, draft: Draft):
        self.draft = draft
        self.findings = [finding for check in CHECKS for finding in check(draft)] + draft.assessment.findings

    @property
    def errors(self) -> list[Finding]:
        return self._with("error")

    @property
    def warnings(self) -> list[Finding]:
        return self._with("warning")

    @property
    def notes(self) -> list[Finding]:
        return self._with("note")

    @property
    def blockers(self) -> list[Finding]:
        return self.errors + [warning for warning in self.warnings if not self.draft.explanation_of(warning)]

    def record(self, declaration: Declaration | None = None) -> Record:
        draft, report = self.draft, self.draft.report
        cleared = draft.is_cleared_by_quick_check
        return record_of(
            replace(draft.assessment, findings=self.errors + self.warnings + self.notes),
            made_at=timezone.now(),
            explanations={warning.key: draft.explanation_of(warning) for warning in self.warnings},
            statements=quick_check.statements(draft.report.quick_check, draft.library) if cleared else [],
            declaration=declaration,
            version=report.version + 1,
            evidence=list(map(_exhibit, draft.evidence)),
            amendment_reason=report.amendment_reason,
            confidentiality_claim=report.confidentiality_claim,
        )

    def _with(self, severity: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == severity]


def _exhibit(evidence: Evidence) -> Exhibit:
    source, substance = evidence.source, evidence.estimate.substance if evidence.estimate else ""
    return Exhibit(evidence.name, evidence.file_id, evidence.size, source.key, source.name, substance)
