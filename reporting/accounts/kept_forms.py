"""A form that is sent after its sign-in has lapsed is kept, and offered again once its sender has signed in."""

import secrets
from datetime import timedelta
from typing import Any

from allauth.core import ratelimit
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_protect
from django.views.decorators.http import require_safe

from reporting.ui import errors

LIFETIME = timedelta(hours=2)
BROWSER = "kept_forms"  # The session's key for a secret, so that a link to a kept form is of no use to anyone else.
SIGNED_IN_AGAIN = errors.ErrorPage(
    200, "Send your form again", "You had been signed out, so it has not been saved yet."
)


@csrf_protect  # A view that takes a file puts this check off. Another site's form must never be offered.
def keep(request: HttpRequest) -> HttpResponse:
    if not ratelimit.consume(request, action="keep_form"):
        return refuse(request)
    key = secrets.token_hex(8)
    request.session.setdefault(BROWSER, secrets.token_hex())
    cache.set(_cache_key(request, key), errors.sent_form(request, get_token(request)), LIFETIME.total_seconds())
    messages.info(request, "You have been signed out. What you entered is kept: sign in to send it again.")
    return redirect_to_login(reverse("resend_form", args=[key]))


def refuse(request: HttpRequest) -> HttpResponse:
    messages.warning(
        request, "You have been signed out, so nothing was saved. Sign in, then go back and send it again."
    )
    return redirect("account_login")


def is_next(request: HttpRequest) -> bool:
    """Whether this sign-in page leads on to a kept form."""
    return request.GET.get("next", "").startswith(reverse("resend_form", args=["-"]).removesuffix("-/"))


@never_cache
@require_safe
def resend(request: HttpRequest, key: str) -> HttpResponse:
    """It waits for a press of the button, since whoever has signed in may not be who filled the form in."""
    form: dict[str, Any] | None = cache.get(_cache_key(request, key))
    if not form:
        messages.warning(request, "That form is no longer kept. Your browser’s Back button may still have it.")
        return redirect("home")
    answers = [(name, get_token(request) if name == errors.TOKEN else value) for name, value in form["answers"]]
    return render(request, "ui/problem.html", {"problem": SIGNED_IN_AGAIN, "sent": form | {"answers": answers}})


def _cache_key(request: HttpRequest, key: str) -> str:
    return f"kept-form:{request.session.get(BROWSER)}:{key[:16]}"
