"""An organisation's people, for its managers and the operator."""

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from reporting.accounts import invitations
from reporting.accounts.demo import fixed_in_demo
from reporting.accounts.forms.people import LAST_MANAGER, InviteMemberForm, OrganisationNameForm, RolesForm
from reporting.accounts.models import Invitation, Membership, Organisation
from reporting.accounts.requests import SignedInRequest
from reporting.accounts.views.inviting import send
from reporting.accounts.views.pages import page


def organisation(request: SignedInRequest, pk: int) -> HttpResponse:
    organisation = get_object_or_404(Organisation.objects.managed_by(request.user), pk=pk)
    context = {
        "organisation": organisation,
        "memberships": organisation.memberships.select_related("user").order_by("user__name", "user__email"),
        "invitations": organisation.invitations.authorised(),
        "sends_mail": settings.SENDS_MAIL,
    }
    return render(request, "accounts/organisation.html", context)


@fixed_in_demo
@transaction.atomic
def rename(request: SignedInRequest, pk: int) -> HttpResponse:
    organisation = _locked(request, Organisation.objects.filter(pk=pk))
    caption = organisation.name
    form = OrganisationNameForm(request.POST or None, instance=organisation)
    if form.is_valid():
        return redirect(form.save())
    return page(request, "ui/form_page", organisation, form=form, caption=caption, title="Rename the organisation")


@fixed_in_demo
@transaction.atomic
def invite(request: SignedInRequest, pk: int) -> HttpResponse:
    organisation = _locked(request, Organisation.objects.filter(pk=pk))
    form = InviteMemberForm(request, instance=Invitation(organisation=organisation))
    if form.is_valid():
        return send(request, form.instance)
    words = {"caption": organisation.name, "title": "Invite someone", "action": "Invite"}
    return page(request, "ui/form_page", organisation, form=form, **words)


@fixed_in_demo
@transaction.atomic
def change_roles(request: SignedInRequest, pk: int) -> HttpResponse:
    member = _locked_member(request, pk)
    form = RolesForm(request.POST or None, instance=member)
    if form.is_valid():
        form.save()
        return _changed(request, member, f"Saved the roles of {member.user}.")
    words = {"caption": member.organisation.name, "title": f"Roles of {member.user}"}
    return page(request, "ui/form_page", member.organisation, form=form, **words)


@fixed_in_demo
@transaction.atomic
def remove(request: SignedInRequest, pk: int) -> HttpResponse:
    member = _locked_member(request, pk)
    if member.is_last_manager():
        messages.error(request, LAST_MANAGER)
        return redirect(member.organisation)
    if request.method == "POST":
        member.delete()
        return _changed(request, member, f"Removed {member.user} from {member.organisation}.")
    return page(request, "accounts/remove", member.organisation, member=member)


def _locked(request: SignedInRequest, organisations: QuerySet[Organisation]) -> Organisation:
    """The right is checked once the lock is held, so two managers cannot each remove the other."""
    organisation = get_object_or_404(organisations.select_for_update(of=["self"], no_key=True))
    return get_object_or_404(Organisation.objects.managed_by(request.user), pk=organisation.pk)


def _locked_member(request: SignedInRequest, pk: int) -> Membership:
    organisation = _locked(request, Organisation.objects.filter(memberships=pk))
    return get_object_or_404(organisation.memberships.select_related("user"), pk=pk)


def _changed(request: SignedInRequest, member: Membership, news: str) -> HttpResponse:
    invitations.void_unauthorised(member.user)
    messages.success(request, news)
    still_manages = Organisation.objects.managed_by(request.user).contains(member.organisation)
    return redirect(member.organisation if still_manages else "home")
