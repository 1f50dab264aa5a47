"""The error pages. They need no database, and give a form's answers back so that it can be sent again."""

import sys
from contextlib import suppress
from dataclasses import dataclass

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import DisallowedHost, RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers
from django.utils.http import escape_leading_slashes
from django.views.decorators.csrf import csrf_exempt

from reporting.ui.outages import Outage, Watch, outage_behind

TOKEN = "csrfmiddlewaretoken"
PASSWORD_LABELS = {"oldpassword": "Current password", "password2": "Password again", "new_password2": "Password again"}


@dataclass(frozen=True)
class ErrorPage:
    status: int
    title: str
    advice: str


UNREADABLE = ErrorPage(400, "That request could not be read", "Go back, reload the page, and try again.")
TOO_MANY = ErrorPage(
    400, "That form has too many answers", "Go back, and enter fewer rows or files at a time. Your answers are there."
)
EXPIRED = ErrorPage(
    403,
    "That page had expired",
    "This happens when you sign in or out in another tab, or when your browser refuses this site’s cookies.",
)
TOO_LARGE = ErrorPage(
    413, "That is too large to send", "Go back, and send less at a time. A page that takes a file gives its limit."
)
FAULT = ErrorPage(
    500,
    "Something went wrong",
    "The fault is in the site, and it has been logged. If it happens again, tell the site’s operator when it happened.",
)
OUTAGES = {
    Outage.NO_DATABASE: ErrorPage(
        503,
        "The database is not available",
        "It may be restarting, or its disk may be full. Try again in a minute. If this lasts, tell the operator.",
    ),
    Outage.FULL_DISK: ErrorPage(
        507, "The server’s disk is full", "Tell the site’s operator, and try again once they have made room."
    ),
}


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    match exception:
        case DisallowedHost():
            advice = f"It is at {settings.SITE_URL}. If you run it, and want it here, see SITE_URL in its manual."
            if settings.DEMO:
                advice = f"Anyone can sign in to the demo, so it answers only on its own machine: {settings.SITE_URL}"
            return _answer(request, ErrorPage(400, "The site is not at this address", advice))
        case RequestDataTooBig():
            return _answer(request, TOO_LARGE)
        case TooManyFieldsSent() | TooManyFilesSent():
            return _answer(request, TOO_MANY)
    return failure(request, exception) if outage_behind(exception) else _answer(request, UNREADABLE)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Only a form from this site's own pages gets a new token. Another site's would be one click from being obeyed."""
    is_ours = request.headers.get("Origin") in (settings.SITE_URL, f"{request.scheme}://{request.get_host()}")
    return _answer(request, EXPIRED, sent_form(request, get_token(request)) if is_ours else None)


@csrf_exempt
@login_not_required
def too_large(request: HttpRequest) -> HttpResponse:
    """For a proxy to show, when it has refused a request itself."""
    return _answer(request, TOO_LARGE)


def server_error(request: HttpRequest) -> HttpResponse:
    return failure(request, sys.exception())


def failure(request: HttpRequest, error: BaseException | None) -> HttpResponse:
    outage = outage_behind(error)
    may_have_saved = getattr(request, "watch", Watch()).may_have_saved(outage)
    return _answer(request, OUTAGES[outage] if outage else FAULT, sent_form(request), may_have_saved=may_have_saved)


def sent_form(request: HttpRequest, new_token: str = "") -> dict[str, object] | None:
    """What was sent, with its own CSRF token. A password is never put in a page, and a file cannot be."""
    with suppress(Exception):  # The body may be the very thing that failed.
        if token := new_token or request.POST.get(TOKEN):
            sent = [(name, value) for name, values in request.POST.lists() for value in values if name != TOKEN]
            passwords = [(name, PASSWORD_LABELS.get(name, "Password")) for name, _ in sent if "password" in name]
            return {
                "action": escape_leading_slashes(request.get_full_path()),
                "answers": [(TOKEN, token), *((name, value) for name, value in sent if "password" not in name)],
                "passwords": passwords,
                "files": [name for name, files in request.FILES.lists() for _ in files],
            }
    return None


def _answer(
    request: HttpRequest, problem: ErrorPage, form: dict[str, object] | None = None, *, may_have_saved: bool = False
) -> HttpResponse:
    outcome = ""
    if request.method == "POST" or problem is TOO_LARGE:
        outcome = "Your change may not have been saved." if may_have_saved else "Nothing was saved."
    response: HttpResponse
    if request.path.startswith("/api/"):
        response = JsonResponse({"errors": [f"{request.path}: {problem.title}."]}, status=problem.status)
    elif "HX-Request" in request.headers:
        response = HttpResponse(f"{problem.title}.", "text/plain; charset=utf-8", problem.status)
    else:  # With no request, so that nothing in the page asks who is signed in.
        context = {"problem": problem, "outcome": outcome, "sent": form, "may_have_saved": may_have_saved}
        response = HttpResponse(render_to_string("ui/problem.html", context), status=problem.status)
    add_never_cache_headers(response)
    return response
