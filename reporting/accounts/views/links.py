"""The pages behind an invitation and a sign-in link. Opening one uses nothing up, since mail scanners open links."""

from allauth.account.adapter import get_adapter
from allauth.account.signals import password_reset
from allauth.decorators import rate_limit
from allauth.mfa.models import Authenticator
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from reporting.accounts import invitations, recovery
from reporting.accounts.forms.credentials import JoinForm, RecoveryForm
from reporting.accounts.models import User
from reporting.accounts.views.sign_in import sign_in


@login_not_required
@never_cache
@sensitive_post_parameters()
@rate_limit(action="use_link")  # type: ignore[untyped-decorator]
@transaction.atomic
def join(request: HttpRequest, token: str) -> HttpResponse:
    """The inviter may have seen the link, so it never opens an account that exists: its owner must sign in."""
    if not (invitation := invitations.locked(token)):
        return render(request, "accounts/invitation_gone.html", status=404)
    invitee = User.objects.filter(email=invitation.email).first()
    form = JoinForm(request.POST or None, invitation.email) if not invitee and request.user.is_anonymous else None

    if form and form.is_valid():
        invitations.accept(invitation, newcomer := form.save())
        return sign_in(request, newcomer)
    if invitee and invitee == request.user and request.method == "POST":
        invitations.accept(invitation, invitee)
        messages.success(request, f"You have accepted the invitation to {invitations.offer(invitation)}.")
        return redirect("home")
    context = {"invitation": invitation, "offer": invitations.offer(invitation), "invitee": invitee, "form": form}
    return render(request, "accounts/join.html", context)


@login_not_required
@never_cache
@sensitive_post_parameters()
@rate_limit(action="use_link")  # type: ignore[untyped-decorator]
@transaction.atomic
def recover(request: HttpRequest, pk: int, token: str) -> HttpResponse:
    person = User.objects.select_for_update(no_key=True).filter(pk=pk, is_active=True).first()
    if not person or not recovery.tokens.check_token(person, token):
        return render(request, "accounts/sign_in_link_gone.html", status=404)

    form = RecoveryForm(person, request.POST or None)
    authenticators = Authenticator.objects.filter(user=person)
    if not authenticators.exists():
        del form.fields["remove_two_step"]
    if not form.is_valid():
        return render(request, "accounts/recover.html", {"form": form, "person": person})

    form.save()
    password_reset.send(User, request=request, user=person)
    get_adapter().send_notification_mail("password_reset", person)
    logout(request)
    if form.cleaned_data.get("remove_two_step"):
        authenticators.delete()
        messages.warning(request, "Two-step sign-in is off. You can set it up again under Your account.")
    return sign_in(request, person)
