from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

OPEN_WITHOUT_TWO_STEP = {"mfa_activate_totp", "account_reauthenticate", "account_logout"}


class TwoStepMiddleware(MiddlewareMixin):
    """Where the operator requires two-step sign-in, someone without it can do nothing but set it up."""

    def process_view(self, request: HttpRequest, *view: object) -> HttpResponse | None:
        user, route = request.user, request.resolver_match
        assert route
        if user.is_anonymous or route.view_name in OPEN_WITHOUT_TWO_STEP:
            return None
        return redirect("mfa_activate_totp") if user.needs_two_step and not user.has_two_step else None
