"""Refuses an oversized request by its declared length, before the CSRF check reads it onto the disk."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from estimation.readers.text import MEGABYTE
from reporting.accounts import kept_forms
from reporting.ui import errors

SIGNED_OUT = 2 * MEGABYTE
SIGNED_IN = 30 * MEGABYTE  # A file of evidence, and the rest of its form.
LIBRARY_ADMIN = 510 * MEGABYTE  # The NPI's published figures.


class BodySizeMiddleware(MiddlewareMixin):
    """A view that is exempt from the CSRF check has its own limit, which it applies once it knows the sender."""

    def process_view(self, request: HttpRequest, view: Callable[..., object], *_: object) -> HttpResponse | None:
        length = _length_of(request)
        if length <= SIGNED_OUT:
            return None
        user = request.user
        if user.is_anonymous and getattr(view, "login_required", True):
            return kept_forms.refuse(request)
        limit = SIGNED_OUT if user.is_anonymous else LIBRARY_ADMIN if user.is_staff else SIGNED_IN
        return errors.too_large(request) if length > limit and not getattr(view, "csrf_exempt", False) else None


def _length_of(request: HttpRequest) -> int:
    try:
        return int(request.META.get("CONTENT_LENGTH", ""))
    except ValueError:
        return 0  # Django then reads none of the body.
