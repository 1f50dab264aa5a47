"""Giving and taking up invitations. Only a link's hash is stored."""

import hashlib
import secrets
from datetime import timedelta

from django.core.cache import cache
from django.db import transaction
from django.urls import reverse
from django.utils import dateformat, timezone
from django.utils.text import get_text_list

from estimation.core.codes import JURISDICTIONS
from reporting.accounts import mail
from reporting.accounts.models import Invitation, Membership, User

LIFETIME = timedelta(days=7)


@transaction.atomic
def issue(invitation: Invitation, inviter: User, token: str = "") -> str:
    """Save and mail an invitation, in place of any earlier one to the same person and place. Return its link."""
    token = token or secrets.token_urlsafe(32)
    invitation.inviter, invitation.token_hash, invitation.expires_at = inviter, _hash(token), timezone.now() + LIFETIME
    invitation.save()
    alike = Invitation.objects.filter(email=invitation.email, organisation=invitation.organisation)
    alike.exclude(pk=invitation.pk).delete()

    link = link_for(token)
    expiry = dateformat.format(timezone.localtime(invitation.expires_at), "j F Y")
    paragraphs = [
        f"{inviter} has invited you to {offer(invitation)}.",
        "NPI Reporter is for preparing and reviewing reports to the National Pollutant Inventory. To accept, open:",
        link,
        f"The link works once, and expires on {expiry}. If you did not expect it, you need do nothing.",
    ]
    mail.send(f"{inviter} has invited you to NPI Reporter", "\n\n".join(paragraphs), [invitation.email])
    return link


def issue_once(invitation: Invitation, inviter: User, token: str) -> Invitation | None:
    """The invitation that this token opens. A token is never issued twice, so a replaced link stays dead."""
    if cache.add(f"invited:{_hash(token)}", True, LIFETIME.total_seconds()):
        issue(invitation, inviter, token)
    return Invitation.objects.filter(token_hash=_hash(token)).first()


def link_for(token: str) -> str:
    return mail.absolute(reverse("join", args=[token]))


def offer(invitation: Invitation) -> str:
    return f"join {invitation.organisation or 'NPI Reporter'} as {get_text_list(list(invitation.access), 'and')}"


def locked(token: str) -> Invitation | None:
    """The invitation that a link is good for. The address's others are locked too, so it gets only one account."""
    invitation = Invitation.objects.usable().filter(token_hash=_hash(token))
    list(Invitation.objects.filter(email__in=invitation.values("email")).order_by("pk").select_for_update())
    return invitation.select_related("organisation", "inviter").first()


def accept(invitation: Invitation, user: User) -> None:
    if invitation.organisation:
        Membership.objects.get_or_create(
            user=user, organisation=invitation.organisation, defaults={"roles": invitation.roles}
        )
    else:
        user.jurisdictions = [code for code in JURISDICTIONS if code in user.jurisdictions + invitation.jurisdictions]
        user.is_library_admin |= invitation.is_library_admin
        user.save(update_fields=["jurisdictions", "is_library_admin"])
    invitation.delete()


def void_unauthorised(inviter: User) -> None:
    """Delete what this person may no longer give, so that it stays void if they regain the right."""
    inviter.invitations_sent.exclude(pk__in=inviter.invitations_sent.authorised()).delete()


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
