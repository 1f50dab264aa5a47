"""Changing the edition of an open report. Only the answers that no longer fit are touched."""

from collections.abc import Iterator, Mapping
from functools import cached_property

from estimation.inputs.report import SOURCE_PARTS
from estimation.inputs.validation import Data
from estimation.library import Library
from factors.editions import library_of
from factors.models import Edition
from reporting.reports import quick_check
from reporting.reports.draft import Draft
from reporting.reports.editions.refit import Missing, Refit
from reporting.reports.models import Activity, DraftRow
from reporting.reports.steps import Step

_STEPS = {
    "fuels": Step.FUEL,
    "activities": Step.PROCESSES,
    "materials": Step.MATERIALS,
    "controls": Step.TRANSFERS,
    "estimates": Step.TRANSFERS,
}


class EditionChange:
    def __init__(self, draft: Draft, edition: Edition, replacements: Mapping[Missing, str] = {}):
        self.draft, self.edition = draft, edition
        self.old, self.new = draft.library, library_of(edition.pk)
        self.refit = Refit(draft.data, self.old, self.new, replacements)

    @cached_property
    def lapsed_answers(self) -> dict[str, str]:
        """The quick check's questions that now ask something else. Under an old limit may be over the new one."""
        old, new = _meanings(self.old), _meanings(self.new)
        answered = [t for t in quick_check.thresholds(self.old) if t.identity in self.draft.report.quick_check]
        return {
            t.identity: quick_check.question(t, self.old) for t in answered if old[t.identity] != new.get(t.identity)
        }

    @property
    def lost_names(self) -> list[str]:
        """What the report's answers name, and the new edition lacks."""
        return [missing.name_in(self.old) for missing in self.refit.missing]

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

    def make(self) -> None:
        report, reopened = self.draft.report, self.reopened_steps
        report.edition, report.climate = self.edition, self.refit.data.get("climate", {})
        report.quick_check = {key: said for key, said in report.quick_check.items() if key not in self.lapsed_answers}
        report.steps_done = [step for step in report.steps_done if step not in reopened]
        report.save(update_fields=["edition", "climate", "quick_check", "steps_done"])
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
