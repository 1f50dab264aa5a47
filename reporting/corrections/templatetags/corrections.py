from django import template

from estimation.assessment import METHOD_VERSION
from reporting.corrections.models import Recheck
from reporting.submissions.models import Submission

register = template.Library()


@register.filter
def recheck(submission: Submission) -> Recheck | None:
    """Only while the submission is the version that counts."""
    return Recheck.objects.filter(
        submission=submission, submission__review__is_latest=True, method=METHOD_VERSION
    ).first()
