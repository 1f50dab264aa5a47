"""Removing a row of a draft, so that nothing is left that refers to it."""

from collections.abc import Iterable

from estimation.site.declarations import prompts
from estimation.techniques import TECHNIQUES
from reporting.reports.draft import Draft
from reporting.reports.models import DraftRow, Estimate, Evidence, Source


def rows_lost(draft: Draft, row: DraftRow) -> list[DraftRow]:
    """The other rows that go with it."""
    return list(draft.rows_at(row)) if isinstance(row, Source) else []


def evidence_lost(draft: Draft, row: DraftRow) -> list[Evidence]:
    """A test's evidence stays for as long as the test has a result for any substance."""
    if _same_test(draft, row):
        return []
    return [file for file in draft.evidence if row in (file.holder, file.estimate)]


def remove(draft: Draft, row: DraftRow, heir: DraftRow | None = None) -> None:
    """An estimate's evidence passes to its `heir`, or to another result of its test, or else goes with it."""
    if isinstance(row, Estimate):
        files = Evidence.objects.filter(estimate=row)
        if kept := [heir] if heir and heir != row else _same_test(draft, row):
            files.update(estimate=kept[0])
        else:
            files.delete()
    if isinstance(row, Source) and row.likely and sum(other.likely == row.likely for other in draft.sources) == 1:
        draft.report.absent_sources.append(row.likely)  # Removing the only one of its kind answers its question.
        draft.report.save(update_fields=["absent_sources"])
    forget(draft, [row, *rows_lost(draft, row)])
    type(row).objects.filter(pk=row.pk).delete()


def forget(draft: Draft, rows: Iterable[DraftRow]) -> None:
    """Take rows out of the lists that name them. A list that is left empty is no answer, so it may be asked again."""
    keys = {row.key for row in rows}
    for estimate in Estimate.objects.filter(report=draft.report) if keys else ():
        answers = dict(estimate.answers)
        for name, prompt in prompts(TECHNIQUES[estimate.technique]).items():
            if prompt.names_rows and (named := answers.get(name)):
                answers[name] = [reference for reference in named if reference.rpartition("/")[2] not in keys]
                if not answers[name]:
                    del answers[name]
        if answers != estimate.answers:
            estimate.answers = answers
            estimate.save(update_fields=["answers"])


def _same_test(draft: Draft, row: DraftRow) -> list[Estimate]:
    if not (isinstance(row, Estimate) and row.group):
        return []
    return [other for other in draft.estimates.at(row.source) if other.group == row.group and other != row]
