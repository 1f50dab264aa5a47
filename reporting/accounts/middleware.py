from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from reporting.accounts import kept_forms

SIGN_OUT = {"account_logout", "admin:logout"}
OPEN_WITHOUT_TWO_STEP = {"mfa_activate_totp", "account_reauthenticate", "account_logout"}


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    """Django's own would drop a form's answers, and return after sign-in to an address that may take only a POST."""

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        assert request.resolver_match
        if request.resolver_match.view_name in SIGN_OUT:
            return redirect("account_login")
        is_by_script = "HX-Request" in request.headers or request.headers.get("Sec-Fetch-Mode") == "cors"
        if request.method == "POST" and not is_by_script:  # A script's page stays open, with its answers.
            return kept_forms.keep(request)
        return super().handle_no_permission(request, view_func)


class TwoStepMiddleware(MiddlewareMixin):
    """Where the operator requires two-step sign-in, someone without it can do nothing but set it up."""

    def process_view(self, request: HttpRequest, *view: object) -> HttpResponse | None:
        user, route = request.user, request.resolver_match
        assert route
        if user.is_anonymous or route.view_name in OPEN_WITHOUT_TWO_STEP:
            return None
        return redirect("mfa_activate_totp") if user.needs_two_step and not user.has_two_step else None
