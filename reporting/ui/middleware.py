from collections.abc import Callable

from django.http import HttpRequest, HttpResponseBase, HttpResponseNotAllowed

METHODS = ("GET", "HEAD", "POST")
Handler = Callable[[HttpRequest], HttpResponseBase]


def only_known_methods(get_response: Handler) -> Handler:
    """No page has a use for any other method, so none need say so itself. The API answers for itself, in JSON."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.method in METHODS or request.path.startswith("/api/"):
            return get_response(request)
        return HttpResponseNotAllowed(METHODS)

    return middleware
