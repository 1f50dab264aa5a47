"""The two long-running processes of a site: the web server, and the worker that does its jobs."""

import gc
import os
import socket
from functools import partial

import django
from django.core.handlers.wsgi import WSGIHandler
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication

from config import memory
from config.cluster.supervisor import run_forks


class Gunicorn(BaseApplication):  # type: ignore[misc]
    def __init__(self, **options: object) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> WSGIHandler:
        application = get_wsgi_application()
        get_resolver().check()  # Imports every view now, once, and not in each process's first request.
        memory.tune_gc()
        return application


def web_server(listener: socket.socket) -> None:
    Gunicorn(
        bind=f"fd://{listener.detach()}",
        worker_class="gthread",  # A browser's idle connections would each stall a synchronous worker.
        workers=os.environ.get("WEB_CONCURRENCY") or min(os.cpu_count() or 1, 4),
        threads=4,
        preload_app=True,
        graceful_timeout=3,  # Also how long an idle browser can delay Ctrl-C.
        control_socket_disable=True,
        secure_scheme_headers={},  # By default, it would believe these from loopback. The middleware decides.
        forwarder_headers="",
        loglevel="warning",
    ).run()


def worker() -> None:
    """A process for each queue of jobs."""
    django.setup()
    from reporting import jobs  # Models cannot be imported until Django is set up.

    gc.freeze()  # But collect as often as usual, or a long PDF would take more memory.
    run_forks({f"worker of the {queue} queue": partial(jobs.work, queues=[queue]) for queue in jobs.Queue})
