from typing import Any

from allauth.account import views as allauth_views
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from reporting.accounts import demo, first_account
from reporting.accounts.forms import ChangePasswordForm, FirstAccountForm, SignInForm
from reporting.accounts.models import User


class SignInView(allauth_views.LoginView):  # type: ignore[misc]
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context: dict[str, Any] = super().get_context_data(**kwargs)
        context["demo_roles"] = demo.ROLES.values() if settings.DEMO else []
        context["needs_first_account"] = first_account.is_needed()
        return context


class ChangePasswordView(allauth_views.PasswordChangeView):  # type: ignore[misc]
    form_class = ChangePasswordForm

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if isinstance(request.user, User) and not request.user.has_usable_password():
            messages.info(request, "This account has no password to change.")
            return redirect("home")
        return super().dispatch(request, *args, **kwargs)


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
            login(request, operator)
            return redirect("home")

    messages.info(request, "That link has been used. Sign in with the account that it created.")
    return redirect("account_login")


@login_not_required
@require_POST
def demo_sign_in(request: HttpRequest, slug: str) -> HttpResponse:
    if not (role := demo.ROLES.get(slug)):
        raise Http404
    login(request, get_object_or_404(User, email=role.email))
    return redirect(role.landing_page)
