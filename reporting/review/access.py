"""What a regulator may open. A report's own state belongs to its draft, so only a review's is ever read here."""

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from reporting.accounts.models import User
from reporting.submissions import workflow
from reporting.submissions.models import Review, Submission


def regulator(request: HttpRequest) -> User:
    if not (isinstance(request.user, User) and request.user.is_regulator):
        raise Http404
    return request.user


def regulated_submission(request: HttpRequest, pk: int) -> Submission:
    regulated = Submission.objects.regulated_by(request.user).select_related("report", "review")
    return get_object_or_404(regulated.defer("text"), pk=pk)


def regulated_versions(submission: Submission, user: User) -> list[Submission]:
    """Of its report, the latest first. One that was signed for another jurisdiction is left out."""
    versions = Submission.objects.regulated_by(user).filter(report=submission.report_id)
    return list(versions.select_related("review").defer("text").order_by("-version"))


def locked_state(submission: Submission) -> str:
    """Where its review stands now, under the lock that the workflow takes, so that nothing can cross a decision."""
    workflow.lock(submission.report)
    submission.review = Review.objects.get(submission=submission)
    return submission.review.state


def reviewers(jurisdictions: list[str]) -> QuerySet[User]:
    return User.objects.filter(is_active=True, jurisdictions__overlap=jurisdictions)
