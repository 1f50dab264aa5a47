"""What the benchmarks of the web application share: a throw-away site, and a bare page to compare with."""

import os
import statistics
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import NamedTuple

import django
from django.urls import get_resolver

from config import memory
from config.environment import provisioned

PAGE_LIMIT, LONG_FORM_LIMIT = 10, 25  # Times the bare page.
LONG_FORM = 15  # A page with this many inputs or more.


class Page(NamedTuple):
    kind: str
    limit: int
    email: str
    address: str


def limit_of(html: str) -> int:
    """The queue's tick boxes do not make it a long form."""
    inputs = sum(map(html.count, ("<input", "<select", "<textarea")))
    uncounted = sum(map(html.count, ('type="hidden"', 'type="checkbox" name="submissions"')))
    return LONG_FORM_LIMIT if inputs - uncounted >= LONG_FORM else PAGE_LIMIT


@contextmanager
def demo_site() -> Iterator[None]:
    """The demo, in a cluster of its own. Import models inside this block."""
    with TemporaryDirectory() as folder:
        os.environ |= {"NPI_DATA_DIR": folder, "NPI_DEMO": "1", "DJANGO_SETTINGS_MODULE": "config.settings"}
        with provisioned():
            django.setup()
            from django.conf import settings
            from django.core.management import call_command
            from django.db import connection

            settings.ROOT_URLCONF = "benchmarks.bare"
            for command in ("migrate", "load_library", "load_demo"):
                call_command(command, verbosity=0)
            as_when_serving()
            yield
            connection.close()


def as_when_serving() -> None:
    get_resolver().check()
    memory.tune_gc()


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def ratios(baseline: Callable[[], object], works: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """Each work's median time over the baseline's. They take turns, so a busy machine slows both alike."""
    found = {}
    for name, work in works.items():
        work()
        pairs = [(seconds(work), seconds(baseline)) for _ in range(rounds)]
        found[name] = statistics.median(own for own, _ in pairs) / statistics.median(bare for _, bare in pairs)
    return found
