from collections.abc import Iterable

from django import template
from django.conf import settings

from reporting.accounts import delivery
from reporting.accounts.models import Invitation

register = template.Library()

register.simple_tag(delivery.backlog, name="mail_backlog")
register.simple_tag(delivery.is_failing, name="mail_is_failing")


@register.simple_tag
def undelivered(invitations: Iterable[Invitation]) -> set[str]:
    return delivery.undelivered([invitation.email for invitation in invitations]) if settings.SENDS_MAIL else set()
