"""Room on Python's stack for a whole request.

CPython keeps frames in blocks of 16 kB, and asks the system for a new one at every call that runs past a block's end.
A template's loop that sits there does so hundreds of times, which can take a third of its page's time. A frame that
needs just over 128 kB gets a block of 256 kB, and the request then runs in the rest of it.
"""

from django.http import HttpRequest, HttpResponseBase

from reporting.ui.middleware import Handler

SLOTS = 17_000  # Of 8 bytes each.


def reserve_stack(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        return get_response(request)

    middleware.__code__ = middleware.__code__.replace(co_stacksize=SLOTS)
    return middleware
