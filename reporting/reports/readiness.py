"""Whether a draft can be submitted, and the record that it would make."""

from dataclasses import replace

from django.utils import timezone

from estimation.findings import Finding
from reporting.documents.record import Declaration, Record, record_of
from reporting.reports import quick_check
from reporting.reports.checks import CHECKS
from reporting.reports.draft import Draft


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

    def record(self, declaration: Declaration | None = None, version: int = 1) -> Record:
        draft = self.draft
        cleared = draft.is_cleared_by_quick_check
        return record_of(
            replace(draft.assessment, findings=self.errors + self.warnings + self.notes),
            made_at=timezone.now(),
            explanations={warning.key: draft.explanation_of(warning) for warning in self.warnings},
            statements=quick_check.statements(draft.report.quick_check, draft.library) if cleared else [],
            declaration=declaration,
            version=version,
        )

    def _with(self, severity: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == severity]
