"""A person's own account. Its password and two-step pages are allauth's."""

from copy import copy

from allauth.account.views import password_change
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from reporting.accounts.demo import fixed_in_demo
from reporting.accounts.forms.people import OwnNameForm
from reporting.accounts.requests import SignedInRequest
from reporting.accounts.views.pages import page


def account(request: SignedInRequest) -> HttpResponse:
    memberships = request.user.memberships.select_related("organisation").order_by("organisation__name")
    return render(request, "accounts/account.html", {"memberships": memberships, "is_demo": settings.DEMO})


@fixed_in_demo
def change_name(request: SignedInRequest) -> HttpResponse:
    form = OwnNameForm(request.POST or None, instance=copy(request.user))
    if form.is_valid():
        form.instance.save(update_fields=["name"])
        messages.success(request, "Your name is changed.")
        return redirect("account")
    return page(request, "ui/form_page", "account", form=form, title="Change your name")


def change_password(request: SignedInRequest) -> HttpResponse:
    """An account that was made by a command may have no password to change."""
    if not request.user.has_usable_password():
        messages.info(request, "Your account has no password yet. Ask the operator for a sign-in link, which sets one.")
        return redirect("account")
    response: HttpResponse = password_change(request)
    return response
