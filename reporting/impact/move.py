"""Moving an open report to another edition: all that it would do to its figures and answers."""

from functools import cached_property
from typing import NamedTuple

from estimation.assessment import Assessment
from estimation.core.findings import Finding
from reporting.documents.changes import AnswerDifference, differences, sheet_of
from reporting.impact.reported import Reported, assessed
from reporting.reports.editions.change import EditionChange
from reporting.reports.sources import expected_sources

_STATES = {"over": "Reached", "under": "Not reached", "unknown": "Not known", None: "No such category"}


class MovedFigure(NamedTuple):
    name: str
    destination: str
    before: str
    after: str
    is_changed: bool


class EditionMove(EditionChange):
    @cached_property
    def assessment(self) -> Assessment:
        return assessed(self.refit.data, self.new)

    @cached_property
    def _reported(self) -> tuple[Reported, Reported]:
        return Reported.of(self.draft.assessment), Reported.of(self.assessment)

    @cached_property
    def figures(self) -> list[MovedFigure]:
        """Every reportable substance, with those that change first."""
        names, places = self.old.substance_names | self.new.substance_names, self.old.destination_names
        places = places | self.new.destination_names
        before, after = (side.kg for side in self._reported)
        lines = []
        for code in before | after:
            sides = before.get(code), after.get(code)
            for to in (sides[0] or {}) | (sides[1] or {}) or [""]:
                amounts = [side.amount(code, to) for side in self._reported]
                texts = [side.written(code, to) for side in self._reported]
                lines.append(MovedFigure(names[code], places.get(to, ""), texts[0], texts[1], amounts[0] != amounts[1]))
        return sorted(lines, key=lambda line: not line.is_changed)

    @property
    def changes_figures(self) -> bool:
        return any(line.is_changed for line in self.figures)

    @property
    def categories(self) -> list[tuple[str, str, str]]:
        before, after = (side.states for side in self._reported)
        changed = [code for code in sorted(before | after) if before.get(code) != after.get(code)]
        return [(code, _STATES[before.get(code)], _STATES[after.get(code)]) for code in changed]

    @cached_property
    def edits(self) -> list[AnswerDifference]:
        """Every answer that would be changed or removed."""
        before, fitted = sheet_of(self.draft.data, self.old), self.refit.data
        # A row that is only renamed in the new edition is no change to an answer.
        in_old_words, after = sheet_of(fitted, self.old), sheet_of(fitted, self.new)
        kept = {key: before[key] for key in after if key in before and before[key] == in_old_words.get(key)}
        return differences(before, after | kept)

    @property
    def findings(self) -> list[Finding]:
        """The errors and warnings that would be new, or would need explaining again."""
        known = {(finding.key, finding.basis) for finding in self.draft.assessment.findings}
        return [f for f in self.assessment.findings if f.severity != "note" and (f.key, f.basis) not in known]

    @property
    def dropped_questions(self) -> list[str]:
        """Those of the industry's questions that are no longer asked. A source that a yes made is kept."""
        return [q.ask for q in expected_sources.questions(self.draft) if q.identity not in self.new.likely_sources]

    @property
    def new_questions(self) -> list[str]:
        asked = [q for q in self.new.likely_sources.values() if q.industry in self.draft.report.facility.industries]
        return list(dict.fromkeys(q.ask for q in asked if q.identity not in self.old.likely_sources))
