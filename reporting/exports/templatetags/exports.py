from django import template

from reporting.accounts.models import User
from reporting.exports.views.key_in import keyed_in_by
from reporting.submissions.models import Submission

register = template.Library()


@register.filter
def keys_in(user: User, submission: Submission) -> bool:
    return user.is_member and keyed_in_by(user).filter(pk=submission.pk).exists()
