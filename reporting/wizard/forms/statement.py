from django import forms
from django.http import QueryDict

from estimation.results.grid import CellState
from reporting.documents.parts.grid import ShownGrid
from reporting.reports.draft import Draft
from reporting.reports.models import Reason, Source
from reporting.reports.sources.candidate_sources import draft_grid
from reporting.wizard.forms.base.draft import DraftForm, hinted
from reporting.wizard.forms.reasons import reason_field

NONE, NOT_ESTIMATED = "none", "not-estimated"

Cell = tuple[Source | None, str]  # With no source, it is the substance at the whole site.


class StatementForm(DraftForm):
    """One answer and one reason: for a cell of the grid, or for what is open in a row or a column.

    With neither a source nor a substance, it is for those that no source accounts for.
    """

    cells = forms.MultipleChoiceField(
        label="Answer for",
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": "Tick at least one.",
            "invalid_choice": "One of these has been answered since you opened the page. Check the rest, and save.",
        },
    )
    answer = forms.ChoiceField(
        label="Which is true?",
        choices={
            NONE: hinted("None is emitted", "For example, it is sealed, or all of it reacts."),
            NOT_ESTIMATED: hinted("It is emitted, but not estimated", "The total is then marked as partial."),
        },
        widget=forms.RadioSelect,
        error_messages={"required": "Choose one."},
    )
    reason = reason_field("Why?", "This is printed in the report.")

    def __init__(self, draft: Draft, data: QueryDict | None, source: Source | None, substance: str):
        super().__init__(draft, data, {})
        self.is_one_cell = bool(source and substance)
        cells = [(source, substance)] if self.is_one_cell else _open(draft, source, substance)
        self.offered = {f"{at.key if at else ''}/{code}": (at, code) for at, code in cells}
        if source and substance:
            del self.fields["cells"]
            self.initial = _stated(source, substance)
            return
        names = draft.library.substance_names
        self.fields["cells"].choices = [  # type: ignore[attr-defined]
            (name, (at.name if at else "The whole site") if substance else names[code])
            for name, (at, code) in self.offered.items()
        ]
        self.initial["cells"] = list(self.offered) if source or substance else []

    def save(self) -> None:
        is_none, reason = self.cleaned_data["answer"] == NONE, self.cleaned_data["reason"]
        for source, code in map(self.offered.__getitem__, self.cleaned_data.get("cells", self.offered)):
            if not source:
                Reason.objects.create(report=self.draft.report, substance=code, zero=is_none, reason=reason)
            elif is_none:
                source.state_none_of(code, reason)
            else:
                source.state_not_estimated(code, reason)


def without_source(grid: ShownGrid) -> list[str]:
    """The substances that are used, and that no source accounts for. Those from burning have their own form."""
    return [c.total.code for c in grid.columns if c.is_unexplained and not c.total.categories[0].startswith("2")]


def _open(draft: Draft, source: Source | None, substance: str) -> list[Cell]:
    grid = draft_grid(draft)
    if not (source or substance):
        return [(None, code) for code in without_source(ShownGrid(grid))]
    cells: list[Cell] = [
        (draft.sources.get(row.key), code)
        for row in grid.rows
        for code, cell in row.cells.items()
        if cell.state is CellState.OPEN and draft.sources.get(row.key)
        if (row.key == source.key if source else code == substance)
    ]
    unexplained = [column.total.code for column in ShownGrid(grid).columns if column.is_unexplained]
    return cells or ([(None, substance)] if substance in unexplained else [])


def _stated(source: Source, substance: str) -> dict[str, str]:
    for answer, reasons in ((NOT_ESTIMATED, source.not_estimated), (NONE, source.stated_none)):
        if substance in reasons:
            return {"answer": answer, "reason": reasons[substance]}
    return {}
