"""What becomes of an invitation, whoever gives it: it is sent, sent again, or withdrawn."""

import secrets

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.cache import add_never_cache_headers
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode
from django.views.decorators.http import require_POST

from reporting.accounts import delivery, invitations
from reporting.accounts.demo import fixed_in_demo
from reporting.accounts.forms.people import TOO_MANY, may_invite
from reporting.accounts.models import Invitation
from reporting.accounts.requests import SignedInRequest
from reporting.accounts.views.pages import page
from reporting.ui.errors import TOKEN


def send(request: SignedInRequest, invitation: Invitation) -> HttpResponse:
    """If mail will not do, the inviter is shown the link in this response alone, so no cookie or session holds it."""
    token, back = _token_for(request), invitation.organisation or "people"
    if not (issued := invitations.issue_once(invitation, request.user, token)):
        messages.info(request, "That invitation has since been used, replaced or withdrawn. Nothing was changed.")
        return redirect(back)
    if settings.SENDS_MAIL and not delivery.undelivered([invitation.email]):
        messages.success(request, f"An invitation is on its way to {invitation}.")
        return redirect(back)
    context = {"invitation": issued, "link": invitations.link_for(token), "sends_mail": settings.SENDS_MAIL}
    response = page(request, "accounts/invitation_link", back, **context)
    add_never_cache_headers(response)
    return response


def _token_for(request: SignedInRequest) -> str:
    """The same for a reload or a double click. Each showing of a form has its own CSRF token, so a new one differs."""
    showing = request.POST.get(TOKEN) or secrets.token_hex()
    sent = f"{request.user.pk} {request.path} {showing} {request.POST.urlencode()}"
    return urlsafe_base64_encode(salted_hmac(__name__, sent, algorithm="sha256").digest())


@require_POST
@fixed_in_demo
@transaction.atomic
def renew(request: SignedInRequest, pk: int) -> HttpResponse:
    invitation = _locked(request, pk)
    if may_invite(request, invitation.email):
        return send(request, invitation)
    messages.error(request, TOO_MANY)
    return redirect(invitation.organisation or "people")


@require_POST
@fixed_in_demo
@transaction.atomic
def withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    invitation = _locked(request, pk)
    invitation.delete()
    messages.success(request, f"Withdrew the invitation to {invitation}. Its link no longer works.")
    return redirect(invitation.organisation or "people")


def _locked(request: SignedInRequest, pk: int) -> Invitation:
    return get_object_or_404(Invitation.objects.managed_by(request.user).select_for_update(), pk=pk)
