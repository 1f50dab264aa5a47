"""A draft's history. Each save is recorded as the difference that it made, in the words of the pages."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from django.db.models import QuerySet
from django.dispatch import Signal

from reporting.documents.changes import PlacedAnswer, Sheet, differences, sheet_of
from reporting.reports.draft import Draft
from reporting.reports.models import OPEN, Report
from reporting.reports.steps import Step

# Sent, with the `report` and whom it was `made_by`, after each edit.
edited = Signal()


def sheet(draft: Draft) -> Sheet:
    """All that has been entered in a draft. It is what the history follows, and what a certifier signs."""
    report, library = draft.report, draft.library
    said = {key: answer for step in Step for key, answer in step.definition.answers(draft).items()}
    for file in draft.evidence:
        said["evidence", str(file.pk)] = PlacedAnswer(file.holder.name, "Evidence", file.name)
    for comment in draft.comments:
        if comment.answer:
            said["comment", str(comment.pk)] = PlacedAnswer(comment.about, "Answer to the regulator", comment.answer)
    if carried := draft.rollover:
        confirmed = ["Everything else"] * carried.is_confirmed + [
            f"The test of {draft.names_of(row)} at {row.source}"
            for row in draft.estimates
            if row.key in carried.tests_confirmed
        ]
        said |= {
            ("carried", what): PlacedAnswer(f"Carried over from {carried}", what, "Still holds") for what in confirmed
        }
    return sheet_of(draft.data, library, report.confidentiality_claim) | said


@contextmanager
def recording(draft: Draft, made_by: object) -> Iterator[None]:
    """Record whatever the block does to a draft. The caller holds the report's lock, in a transaction."""
    before = sheet(draft)
    yield
    report = Report.objects.select_related("facility").filter(pk=draft.report.pk).first()
    if report and report.is_open and (changed := differences(before, sheet(Draft(report)))):
        report.edits.create(made_by=str(made_by), differences=changed)
        edited.send(Report, report=report, made_by=made_by)


@contextmanager
def recording_all(reports: QuerySet[Report], made_by: object) -> Iterator[None]:
    """For a change to a facility's details, which are part of each of its open reports."""
    with ExitStack() as stack:
        for report in reports.filter(state__in=OPEN).select_related("facility"):
            stack.enter_context(recording(Draft(report), made_by))
        yield
