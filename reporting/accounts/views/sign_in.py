"""Getting in: with a password, as one of the demo's people, or as the first account."""

from typing import Any

from allauth.account import views as allauth_views
from allauth.account.utils import get_next_redirect_url, perform_login
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from reporting.accounts import demo, first_account, kept_forms
from reporting.accounts.forms.credentials import FirstAccountForm
from reporting.accounts.models import User


class SignInView(allauth_views.LoginView):  # type: ignore[misc]
    def get_template_names(self) -> list[str]:
        return ["accounts/demo_sign_in.html" if settings.DEMO else "account/login.html"]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        extra = {"roles": demo.ROLES.values(), "shortcuts": demo.SHORTCUTS, "no_accounts": first_account.is_needed}
        return {**super().get_context_data(**kwargs), **extra, "has_kept_form": kept_forms.is_next(self.request)}


class AskForResetView(allauth_views.PasswordResetView):  # type: ignore[misc]
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if settings.SENDS_MAIL:
            return super().dispatch(request, *args, **kwargs)
        operators = User.objects.filter(is_superuser=True, is_active=True).exclude(name="")
        return render(request, "accounts/no_reset.html", {"operators": operators.values_list("name", flat=True)})


ask_for_reset = login_not_required(AskForResetView.as_view())


@login_not_required
@never_cache
@sensitive_post_parameters()
def create_first_account(request: HttpRequest, token: str) -> HttpResponse:
    if not constant_time_compare(token, first_account.token()):
        raise Http404

    if first_account.is_needed():
        form = FirstAccountForm(request.POST or None)
        if not form.is_valid():
            return render(request, "accounts/first_account.html", {"form": form})
        if operator := first_account.create(
            name=form.cleaned_data["name"],
            email=form.cleaned_data["email"],
            password=form.cleaned_data["password1"],
            organisation=form.cleaned_data["organisation"],
        ):
            return sign_in(request, operator)

    messages.info(request, "That link has been used. Sign in with the account that it created.")
    return redirect("account_login")


@login_not_required
@require_POST
def demo_sign_in(request: HttpRequest, slug: str) -> HttpResponse:
    if not (role := demo.ROLES.get(slug)):
        raise Http404
    destination = get_next_redirect_url(request) or reverse(role.landing_page)
    return sign_in(request, get_object_or_404(User, email=role.email), destination)


def sign_in(request: HttpRequest, user: User, destination: str | None = None) -> HttpResponse:
    """Sign in someone who need not type a password, by way of their second step if they have one."""
    response: HttpResponse = perform_login(request, user, redirect_url=destination)
    return response
