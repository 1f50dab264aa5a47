from collections.abc import Callable

from django.db import connection
from django.http import HttpRequest, HttpResponseBase, HttpResponseNotAllowed
from django.views.decorators.vary import vary_on_headers

from reporting.ui import errors
from reporting.ui.outages import Watch

METHODS = ("GET", "HEAD", "POST")
Handler = Callable[[HttpRequest], HttpResponseBase]


def only_known_methods(get_response: Handler) -> Handler:
    """No page has a use for any other method, so none need say so itself. The API answers for itself, in JSON."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.method in METHODS or request.path.startswith("/api/"):
            return get_response(request)
        return HttpResponseNotAllowed(METHODS)

    return middleware


def vary_on_htmx(get_response: Handler) -> Handler:
    """One address can give a page or a part of it. Without this, Back may show the part from the browser's cache."""
    return vary_on_headers("HX-Request")(get_response)


def watch_for_outages(get_response: Handler) -> Handler:
    """Django's cache hides a failed write, so on a full disk a rate limit would answer "too many attempts"."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.method != "POST":
            return get_response(request)
        request.watch = watch = Watch()  # type: ignore[attr-defined]
        with connection.execute_wrapper(watch):
            response = get_response(request)
        if watch.outage and response.status_code < 500 and not watch.has_saved:
            return errors.failure(request, watch.outage)
        return response

    return middleware
