"""Moving an open report to another edition: all that it would do, and then doing it."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from estimation.assessment import Assessment
from estimation.core import display
from estimation.core.findings import Finding
from estimation.inputs.report import SOURCE_PARTS
from estimation.inputs.validation import Data
from estimation.library import Library
from factors.editions import library_of
from factors.models import Edition
from reporting.documents.changes import AnswerDifference, differences, sheet_of
from reporting.impact.refit import Missing, Refit
from reporting.impact.reported import Reported, assessed
from reporting.reports import expected_sources, quick_check
from reporting.reports.draft import Draft
from reporting.reports.models import Activity, DraftRow
from reporting.reports.steps import Step

_STEPS = {"fuels": Step.FUEL, "activities": Step.PROCESSES, "materials": Step.MATERIALS}
_STATES = {"over": "Reached", "under": "Not reached", "unknown": "Not known", None: "No such category"}


class MovedFigure(NamedTuple):
    name: str
    destination: str
    before: str
    after: str
    is_changed: bool


class EditionMove:
    def __init__(self, draft: Draft, edition: Edition, replacements: Mapping[Missing, str] = {}):
        self.draft, self.edition = draft, edition
        self.old, self.new = draft.library, library_of(edition.pk)
        self.refit = Refit(draft.data, self.old, self.new, replacements)

    @cached_property
    def assessment(self) -> Assessment:
        return assessed(self.refit.data, self.new)

    @cached_property
    def _standings(self) -> tuple[Reported, Reported]:
        return Reported.of(self.draft.assessment), Reported.of(self.assessment)

    # What it would do

    @cached_property
    def figures(self) -> list[MovedFigure]:
        """Every reportable substance, with those that change first."""
        names, places = self.old.substance_names | self.new.substance_names, self.old.destination_names
        places = places | self.new.destination_names
        before, after = (standing.kg for standing in self._standings)
        lines = []
        for code in before | after:
            sides = before.get(code), after.get(code)
            for to in (sides[0] or {}) | (sides[1] or {}) or [""]:
                amounts = ["Not reportable" if side is None else side.get(to, "No figure") for side in sides]
                texts = [each if isinstance(each, str) else display.quantity(each, "kg") for each in amounts]
                lines.append(MovedFigure(names[code], places.get(to, ""), texts[0], texts[1], amounts[0] != amounts[1]))
        return sorted(lines, key=lambda line: not line.is_changed)

    @property
    def changes_figures(self) -> bool:
        return any(line.is_changed for line in self.figures)

    @property
    def categories(self) -> list[tuple[str, str, str]]:
        before, after = (standing.states for standing in self._standings)
        changed = [code for code in sorted(before | after) if before.get(code) != after.get(code)]
        return [(code, _STATES[before.get(code)], _STATES[after.get(code)]) for code in changed]

    @cached_property
    def edits(self) -> list[AnswerDifference]:
        """Every answer that would be changed or removed."""
        before, fitted = sheet_of(self.draft.data, self.old), self.refit.data
        # A row that is only renamed in the new edition is no change to an answer.
        in_old_words, after = sheet_of(fitted, self.old), sheet_of(fitted, self.new)
        keys = {key for key in before | after if before.get(key) != in_old_words.get(key)}
        return differences({k: before[k] for k in before if k in keys}, {k: after[k] for k in after if k in keys})

    @property
    def findings(self) -> list[Finding]:
        """The errors and warnings that would be new, or would need explaining again."""
        known = {(finding.key, finding.basis) for finding in self.draft.assessment.findings}
        return [f for f in self.assessment.findings if f.severity != "note" and (f.key, f.basis) not in known]

    @cached_property
    def lapsed_answers(self) -> dict[str, str]:
        """The quick check's questions that now ask something else. Under an old limit may be over the new one."""
        old, new = _meanings(self.old), _meanings(self.new)
        answered = [t for t in quick_check.thresholds(self.old) if t.identity in self.draft.report.quick_check]
        return {
            t.identity: quick_check.question(t, self.old) for t in answered if old[t.identity] != new.get(t.identity)
        }

    @property
    def dropped_questions(self) -> list[str]:
        """Those of the industry's questions that are no longer asked. A source that a yes made is kept."""
        return [q.ask for q in expected_sources.questions(self.draft) if q.identity not in self.new.likely_sources]

    @property
    def new_questions(self) -> list[str]:
        asked = [q for q in self.new.likely_sources.values() if q.industry in self.draft.report.facility.industries]
        return list(dict.fromkeys(q.ask for q in asked if q.identity not in self.old.likely_sources))

    @property
    def reopened_steps(self) -> list[Step]:
        steps = {_STEPS.get(row.part) for row, _ in self._changed_rows}
        if self.lapsed_answers or _meanings(self.new).keys() - _meanings(self.old).keys():
            steps.add(Step.QUICK_CHECK)
        carried = self.draft.rollover.steps_done if self.draft.rollover else []
        return [step for step in Step if step in steps and (self.draft.has_done(step) or step in carried)]

    @cached_property
    def _changed_rows(self) -> list[tuple[DraftRow, Data | None]]:
        fitted = dict(_rows_in(self.refit.data))
        rows = (row for table in self.draft.tables.values() for row in table)
        return [(row, data) for row in rows if (data := fitted.get((row.part, row.key))) != row.data]

    # Doing it

    def make(self) -> None:
        report, reopened = self.draft.report, self.reopened_steps
        report.edition = self.edition
        report.quick_check = {key: said for key, said in report.quick_check.items() if key not in self.lapsed_answers}
        report.steps_done = [step for step in report.steps_done if step not in reopened]
        report.save(update_fields=["edition", "quick_check", "steps_done"])
        if carried := self.draft.rollover:
            carried.steps_done = [step for step in carried.steps_done if step not in reopened]
            carried.save(update_fields=["steps_done"])
        report.reasons.exclude(substance__in=self.new.substances).delete()
        for row, data in self._changed_rows:
            if data is not None:
                row.fill(data).save()
                continue
            if isinstance(row, Activity):
                row.source.has_chosen_processes = False
                row.source.save(update_fields=["has_chosen_processes"])
            row.delete()


def _meanings(library: Library) -> dict[str, tuple[str, frozenset[str]]]:
    """What each question of the quick check asks: its words and, for use, the substances that it is about."""
    return {
        t.identity: (
            quick_check.question(t, library),
            frozenset(s.code for s in library.substances.values() if t.measure == "use" and t.category in s.categories),
        )
        for t in quick_check.thresholds(library)
    }


def _rows_in(data: Data) -> Iterator[tuple[tuple[str, str], Data]]:
    yield from ((("materials", row["key"]), row) for row in data["materials"])
    for source in data["sources"]:
        yield ("sources", source["key"]), {name: value for name, value in source.items() if name not in SOURCE_PARTS}
        yield from (((part, row["key"]), row) for part in SOURCE_PARTS for row in source.get(part, []))
