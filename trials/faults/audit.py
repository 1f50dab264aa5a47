"""Holding what the database has against what the site told its reporters."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from estimation.core.codes import MEDIA
from reporting.documents.verification import verify
from reporting.reports.models import Fuel, Report, State
from reporting.submissions.models import Action, Review, Submission
from trials.faults.counts import Counts
from trials.faults.people import Reporter

FIRST_AMOUNT = Decimal(5000)


def audit(reporters: Sequence[Reporter], counts: Counts) -> None:
    for reporter in reporters:
        _saves(reporter, counts)
    for reporter in reporters:
        _submissions(reporter, counts)


def _saves(reporter: Reporter, counts: Counts) -> None:
    """The history must run without a break from the first amount to the one that is stored."""
    edits = reporter.report.edits.order_by("pk")
    steps = [(_number(old), _number(new)) for edit in edits for _, _, old, new in edit.differences]
    stored = _number(Fuel.objects.get(pk=reporter.fuel.pk).answers["amount"])
    chain = [(FIRST_AMOUNT, FIRST_AMOUNT), *steps, (stored, stored)]
    recorded, acknowledged = {new for _, new in steps}, set(map(Decimal, reporter.saved))
    counts.add("Saves acknowledged", len(acknowledged))
    counts.add("Saves kept, though the answer was lost", len(recorded - acknowledged))
    counts.expect("Saves lost", len(acknowledged - recorded), 0)
    counts.expect("Saves apart from their history", sum(one[1] != other[0] for one, other in pairwise(chain)), 0)


def _submissions(reporter: Reporter, counts: Counts) -> None:
    report = Report.objects.get(pk=reporter.report.pk)
    held = list(report.submissions.order_by("version"))
    kept, acknowledged = {submission.pk for submission in held}, set(reporter.submitted)
    counts.add("Submissions acknowledged", len(acknowledged))
    counts.add("Submissions kept, though the answer was lost", len(kept - acknowledged))
    counts.expect("Submissions lost", len(acknowledged - kept), 0)
    counts.expect("Submissions that are partial", sum(not _is_whole(submission) for submission in held), 0)
    counts.expect("Reports out of step with their submissions", not _is_in_step(report, held), 0)
    counts.expect("Submissions with a PDF that verifies", sum(map(_has_sound_pdf, held)), len(held))


def _is_whole(submission: Submission) -> bool:
    figures = {
        (code, to, kg)
        for code, total in submission.record.outcome.substances.items()
        for to in MEDIA
        if (kg := getattr(total, to)) is not None
    }
    return (
        set(submission.amounts.values_list("substance", "destination", "kg")) == figures
        and Review.objects.filter(submission=submission).exists()
        and submission.events.filter(action=Action.CERTIFY).count() == 1
    )


def _is_in_step(report: Report, held: list[Submission]) -> bool:
    """Each version but the last was returned, and the report stands as the last does."""
    states = list(Review.objects.filter(submission__in=held).order_by("pk").values_list("state", flat=True))
    return (
        [submission.version for submission in held] == list(range(1, report.version + 1))
        and states == ([State.RETURNED] * (len(held) - 1) + [report.state] if held else [])
        and report.events.filter(action=Action.RETURN).count() == states.count(State.RETURNED)
    )


def _has_sound_pdf(submission: Submission) -> bool:
    verdicts = [verify(bytes(document.content)) for document in submission.documents.all()]
    return [(verdict.is_sound, verdict.record.digest) for verdict in verdicts] == [(True, submission.digest)]


def _number(quantity: str) -> Decimal:
    return Decimal(quantity.split()[0].replace(",", ""))
