"""The health check. It is middleware, since a load balancer's probe has neither the site's host name nor TLS."""

from datetime import timedelta

from django.db import Error
from django.db.models.functions import Now
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from procrastinate.contrib.django.models import ProcrastinateWorker

from reporting.ui.middleware import Handler

PATHS = ("/health", "/health/")
SILENCE = timedelta(seconds=30)  # A worker's heartbeat is every ten seconds.


def answer_probes(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        return health() if request.path in PATHS else get_response(request)

    return middleware


def health() -> JsonResponse:
    """The status ignores the worker: pages work without one, so its loss must not take them out of service."""
    try:
        database, worker = True, ProcrastinateWorker.objects.filter(last_heartbeat__gt=Now() - SILENCE).exists()
    except Error:
        database = worker = False
    status = 200 if database else 503
    return JsonResponse({"database": database, "worker": worker}, status=status, headers={"Cache-Control": "no-store"})
