"""Removing a row of a draft, so that nothing is left that refers to it."""

from collections.abc import Sequence

from reporting.reports.draft import Draft
from reporting.reports.models import DraftRow, Estimate, Evidence, Source


def rows_lost(draft: Draft, row: DraftRow) -> list[DraftRow]:
    """The other rows that go with it."""
    return list(draft.rows_at(row)) if isinstance(row, Source) else []


def evidence_lost(draft: Draft, row: DraftRow) -> list[Evidence]:
    """A test's evidence stays for as long as the test has a result for any substance."""
    if _same_test(draft, row):
        return []
    return [file for file in draft.evidence if row in (file.source, file.estimate)]


def remove(draft: Draft, row: DraftRow, heirs: Sequence[Estimate] = ()) -> None:
    """`heirs` are the estimates that its test keeps, where the draft does not yet show them."""
    if isinstance(row, Estimate):
        files = Evidence.objects.filter(estimate=row)
        if kept := heirs or _same_test(draft, row):
            files.update(estimate=kept[0])
        else:
            files.delete()
    if isinstance(row, Source) and row.likely and sum(other.likely == row.likely for other in draft.sources) == 1:
        draft.report.absent_sources.append(row.likely)  # Removing the only one of its kind answers its question.
        draft.report.save(update_fields=["absent_sources"])
    type(row).objects.filter(pk=row.pk).delete()


def _same_test(draft: Draft, row: DraftRow) -> list[Estimate]:
    if not (isinstance(row, Estimate) and row.group):
        return []
    return [other for other in draft.estimates.at(row.source) if other.group == row.group and other != row]
