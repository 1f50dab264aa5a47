from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from django import forms
from django.http import QueryDict

from estimation.core.findings import Place
from estimation.core.problems import Problem
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, DraftRow
from reporting.wizard.forms.base.declared import DeclaredForm

R = TypeVar("R", bound=DraftRow)


class RowForm(DeclaredForm, Generic[R]):
    """Edits one row of a draft. What is wrong stops the save; what is only unanswered does not."""

    def __init__(self, draft: Draft, data: QueryDict | None, row: R, answers: Answers | None = None):
        self.row, self.is_new = row, row.pk is None
        stored = {name: value for name, value in row.data.items() if name != "key"}
        super().__init__(draft, data, stored if answers is None else answers)

    @property
    def address(self) -> dict[str, Any]:
        """What the page's address must say, besides the key, for the row to be made again if it has been removed."""
        return {}

    @property
    def rows(self) -> list[R]:
        return [self.row]

    def holds(self, place: Place) -> bool:
        return any((row.part, row.key) == (place.part, place.row or place.source) for row in self.rows)

    def save(self) -> None:
        self.row.fill(self.answers).save()

    @property
    def answers(self) -> Answers:
        """A report file may have set the row aside. Saving it takes it up again."""
        return {name: answer for name, answer in super().answers.items() if name != "incomplete"}

    def review(self, after: Draft) -> None:
        for field, problem in self._problems(after):
            if not problem.lacking and not (field and field.errors):
                self.add_error(field.name if field else None, problem.message)

    def needs(self, after: Draft) -> list[tuple[forms.BoundField | None, str]]:
        return list(dict.fromkeys((field, problem.message) for field, problem in self._problems(after)))

    def blamed(self, row: R, problem: Problem) -> forms.BoundField | None:
        return self.field_at(problem.path)

    def _problems(self, after: Draft) -> list[tuple[forms.BoundField | None, Problem]]:
        def found() -> Iterator[tuple[forms.BoundField | None, Problem]]:
            for row in self.rows:
                unfinished = after.unfinished(row)
                yield from (
                    (self.blamed(row, problem), problem) for problem in (unfinished.problems if unfinished else ())
                )

        return list(found())
