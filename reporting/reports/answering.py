"""Answering one of the method's questions, by making the edits that the chosen answer lists."""

from estimation.core.findings import Answer, Place
from estimation.inputs.edits import by_row, edited_row
from reporting.reports import removal
from reporting.reports.draft import Draft
from reporting.reports.models import DraftRow


def row_at(draft: Draft, place: Place) -> DraftRow | None:
    rows = draft.tables.get(place.part)
    return rows.get(place.source if place.part == "sources" else place.row) if rows else None


def apply(draft: Draft, answer: Answer) -> None:
    """The draft is out of date afterwards."""
    for place, edits in by_row(answer.edits).items():
        if place.part == "energy":
            draft.report.energy = edited_row(draft.report.energy, edits) or {}
            draft.report.save(update_fields=["energy"])
        elif not (row := row_at(draft, place)):
            raise LookupError(f"An answer edits {place}, which a draft does not have.")
        elif (data := edited_row(row.data, edits)) is not None:
            row.fill(data).save()
        else:  # It has been merged into the row that the answer edits first, which takes its evidence.
            removal.remove(draft, row, heir=row_at(draft, answer.edits[0].place))
