"""The operator's pages: every organisation and account, regulators and library admins, and the site's policy."""

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from reporting.accounts import invitations, sessions
from reporting.accounts.forms.people import InviteOfficialForm, NewOrganisationForm, OfficeForm, PolicyForm, SearchForm
from reporting.accounts.models import Invitation, Membership, Organisation, Policy, Role, User
from reporting.accounts.requests import SignedInRequest
from reporting.accounts.views.inviting import send
from reporting.accounts.views.pages import page
from reporting.ui.search import matching

PAGE_SIZE = 20


def people(request: SignedInRequest) -> HttpResponse:
    """The organisations that someone manages. The operator has them all, and the rest of the site's people."""
    organisations = Organisation.objects.managed_by(request.user)
    if not request.user.is_superuser:
        match list(organisations[:2]):
            case []:
                raise Http404
            case [only]:
                return redirect(only)
    managers = Membership.objects.managers().filter(organisation=OuterRef("pk"))
    context = {
        **_found(request, organisations.annotate(has_manager=Exists(managers)).order_by("name", "pk"), "name"),
        "officials": User.objects.exclude(jurisdictions=[], is_library_admin=False),
        "invitations": Invitation.objects.authorised().filter(organisation=None),
        "sends_mail": settings.SENDS_MAIL,
    }
    return render(request, "accounts/people.html", context)


def everyone(request: SignedInRequest) -> HttpResponse:
    _only_the_operator(request)
    accounts = User.objects.prefetch_related("memberships__organisation")
    return render(request, "accounts/everyone.html", _found(request, accounts, "name", "email"))


@transaction.atomic
def add_organisation(request: SignedInRequest) -> HttpResponse:
    _only_the_operator(request)
    _locked(request.user.pk)  # So that the second of a double click finds the first's organisation.
    form = NewOrganisationForm(request)
    if form.is_valid():
        form.instance.organisation = Organisation.objects.create(name=form.cleaned_data["name"])
        form.instance.roles = Role.values
        return send(request, form.instance)
    return page(request, "ui/form_page", "people", form=form, title="Add an organisation", action="Add and invite")


@transaction.atomic
def invite_official(request: SignedInRequest) -> HttpResponse:
    _only_the_operator(request)
    _locked(request.user.pk)  # So that a double click leaves one invitation.
    form = InviteOfficialForm(request)
    if form.is_valid():
        return send(request, form.instance)
    title = "Invite a regulator or library admin"
    return page(request, "ui/form_page", "people", form=form, title=title, action="Invite")


@transaction.atomic
def person(request: SignedInRequest, pk: int) -> HttpResponse:
    _only_the_operator(request)
    person = _locked(pk)
    form = OfficeForm(request.POST or None, instance=person)
    if form.is_valid():
        form.save()
        Invitation.objects.filter(email=person.email, organisation=None).delete()  # Or one could undo this.
        messages.success(request, f"Saved the access of {person}.")
        return redirect("people")
    memberships = person.memberships.select_related("organisation").order_by("organisation__name")
    return render(request, "accounts/person.html", {"person": person, "form": form, "memberships": memberships})


@transaction.atomic
def set_active(request: SignedInRequest, pk: int, active: bool) -> HttpResponse:
    _only_the_operator(request)
    person, back = _locked(pk), reverse("person", args=[pk])
    if person == request.user:
        messages.error(request, "You cannot close or reopen your own account.")
        return redirect(back)
    if request.method == "POST":
        if not (active and person.is_active):  # On reopening too, for a session that began as the account closed.
            sessions.sign_out_everywhere(person)
        person.is_active = active
        person.save(update_fields=["is_active"])
        invitations.void_unauthorised(person)
        messages.success(request, f"The account of {person} is {'open' if active else 'closed'}.")
        return redirect(back)
    stranded = [member.organisation for member in person.memberships.managers() if member.is_last_manager()]
    return page(request, "accounts/set_active", back, person=person, active=active, stranded=stranded)


def policy(request: SignedInRequest) -> HttpResponse:
    _only_the_operator(request)
    form = PolicyForm(request.POST if request.method == "POST" else None, instance=Policy.current())
    if form.is_valid():
        state = "required of everyone" if form.save().requires_two_step else "optional"
        messages.success(request, f"Two-step sign-in is {state}.")
        return redirect("people")
    return page(request, "ui/form_page", "people", form=form, title="Two-step sign-in for everyone")


def _only_the_operator(request: SignedInRequest) -> None:
    if not request.user.is_superuser:
        raise Http404


def _locked(pk: int) -> User:
    return get_object_or_404(User.objects.select_for_update(no_key=True), pk=pk)


def _found(request: SignedInRequest, rows: QuerySet[Organisation] | QuerySet[User], *fields: str) -> dict[str, object]:
    """A page of the rows in which each word of the search is in one of these fields."""
    search = SearchForm(request.GET)
    rows = rows.filter(matching(search.cleaned_data["q"] if search.is_valid() else "", *fields))
    return {"search": search, "found": Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))}
