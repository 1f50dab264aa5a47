"""A regulator's comments on a version, and the answers that came with it."""

from typing import Any

from django.db import transaction

from reporting.accounts.models import User
from reporting.reports.models import Comment
from reporting.review.access import locked_state
from reporting.review.parts import ReviewPart
from reporting.submissions.models import UNDECIDED, Submission
from reporting.submissions.workflow import Refused


class Discussion:
    """An answer is part of a draft until the next version is submitted, so it is shown only with that version."""

    def __init__(self, submission: Submission, versions: list[Submission]):
        version, previous = submission.version, submission.previous_in(versions)
        near = [each.version for each in versions if (previous or submission).version <= each.version <= version]
        comments = list(Comment.objects.filter(report=submission.report_id, version__in=near))
        self.made = [comment for comment in comments if comment.version == version]
        self.answered = [comment for comment in comments if comment.version < version and comment.is_sent]

    def on(self, part: ReviewPart) -> dict[str, list[Comment]]:
        return {"made": list(filter(part.holds, self.made)), "answered": list(filter(part.holds, self.answered))}


def placed(comments: list[Comment], parts: list[ReviewPart]) -> list[tuple[Comment, ReviewPart | None]]:
    """Each comment with its part, unless this version no longer has that substance or source."""
    return [(comment, next((part for part in parts if part.holds(comment)), None)) for comment in comments]


@transaction.atomic
def add(submission: Submission, part: ReviewPart, user: User, text: str) -> None:
    """The same words again, as from a double click, add nothing."""
    _require_undecided(submission)
    fields: dict[str, Any] = {part.kind: part.code, "about": part.name, "author": str(user), "text": text}
    submission.report.comments.get_or_create(version=submission.version, **fields)


@transaction.atomic
def remove(submission: Submission, pk: str) -> None:
    """One that is already gone needs no message."""
    _require_undecided(submission)
    for comment in submission.report.comments.filter(version=submission.version):
        if str(comment.pk) == pk:
            comment.delete()


def _require_undecided(submission: Submission) -> None:
    if (state := locked_state(submission)) not in UNDECIDED:
        raise Refused(f"This version is {state}, so its comments can no longer change.")
