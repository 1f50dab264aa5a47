"""What the benchmarks of the web application share: a throw-away site, and a bare page to compare with."""

import os
import statistics
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple
from unittest import mock

import django
from crispy_forms.helper import FormHelper
from django.urls import get_resolver

from config import memory
from config.environment import provisioned

if TYPE_CHECKING:
    from django.test import Client

# Times the bare page.
PAGE_LIMIT, DRAWING_LIMIT, SHORT_CRISPY_LIMIT, LONG_GENERATED_LIMIT, LONG_CRISPY_LIMIT = 5, 10, 10, 15, 25
DRAWINGS = ("grid", "diagram", "signed-diagram")
LONG_FORM = 15  # A page with this many inputs or more.


class Page(NamedTuple):
    kind: str
    limit: int
    email: str
    address: str


def opened(client: "Client", address: str) -> tuple[Any, int]:
    """The response, and its limit, or 0 if it is no page. The queue's tick boxes do not make it a long form."""
    with mock.patch.object(FormHelper, "render_layout", autospec=True, side_effect=FormHelper.render_layout) as crispy:
        response = client.get(address)
    if response.status_code != 200 or not response["Content-Type"].startswith("text/html"):
        return response, 0
    inputs = sum(map(response.text.count, ("<input", "<select", "<textarea")))
    uncounted = sum(map(response.text.count, ('type="hidden"', 'type="checkbox" name="submissions"')))
    if response.resolver_match.url_name in DRAWINGS:
        return response, DRAWING_LIMIT
    if inputs - uncounted >= LONG_FORM:
        return response, LONG_CRISPY_LIMIT if crispy.called else LONG_GENERATED_LIMIT
    return response, SHORT_CRISPY_LIMIT if crispy.called else PAGE_LIMIT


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


def afresh(work: Callable[[], object]) -> None:
    """As in a process that has not yet assessed the draft as it now stands, or shown the submission."""
    from django.core.cache import caches

    from reporting.reports.shown import kept_for
    from reporting.submissions.models import read_shared

    kept_for.cache_clear()
    read_shared.cache_clear()
    caches["template_fragments"].clear()
    work()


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
