"""Fifty reporters save at once, over HTTP and with no pause, while others submit and their PDFs are made.

    python -m benchmarks.saving [--fraction F] [--port N]

The baseline is the same save, by one reporter who has the site to themselves.
"""

import argparse
import os
import statistics
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event
from urllib.parse import urlsplit

from django.db import connection

from benchmarks.national import national_site

REPORTERS, SAVES, SIGNERS, BASELINE_SAVES = 50, 20, 4, 31


@contextmanager
def copy_of_database() -> Iterator[None]:
    """A submission cannot be removed, and the other benchmarks must find the site as it was made."""
    original = connection.settings_dict["NAME"]
    connection.cursor().execute("DROP DATABASE IF EXISTS saving")
    connection.cursor().execute(f"CREATE DATABASE saving TEMPLATE {original}")
    connection.close()
    connection.settings_dict["NAME"] = "saving"
    os.environ["DATABASE_URL"] = urlsplit(os.environ["DATABASE_URL"])._replace(path="saving").geturl()
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = original
        connection.cursor().execute("DROP DATABASE saving WITH (FORCE)")


def main(port: int) -> int:
    from reporting.submissions.models import Document, Submission
    from trials.faults import database
    from trials.faults.audit import audit
    from trials.faults.browser import Unanswered
    from trials.faults.counts import Counts, eventually
    from trials.faults.people import Regulator, Reporter
    from trials.faults.processes import running

    title = f"{REPORTERS} reporters at once, on a site of {Submission.objects.count():,} submissions"
    savers = [Reporter(f"Saver {number + 1}", port) for number in range(REPORTERS)]
    signers = [Reporter(f"Signer {number + 1}", port) for number in range(SIGNERS)]
    regulator, errors, done = Regulator(port), list[Exception](), Event()

    def save(reporter: Reporter, times: int) -> list[float]:
        seconds = []
        for _ in range(times):
            try:
                reporter.save()
                seconds.append(reporter.browser.seconds)
            except (Unanswered, ValueError) as error:
                errors.append(error)
        return seconds

    def keep_submitting(reporter: Reporter) -> None:
        while not done.is_set():
            reporter.submit()
            eventually(reporter.has_pdf, "a PDF", every=1)
            regulator.send_back(reporter)

    with Counts(title) as counts:
        with running("serve", f"--port={port}"), ThreadPoolExecutor(REPORTERS + SIGNERS) as pool:
            eventually(lambda: database.rows("SELECT FROM procrastinate_periodic_defers"), "the worker")
            eventually(lambda: not database.unfinished("refresh_summaries"), "the worker to fall idle")
            baseline = statistics.median(save(savers[0], BASELINE_SAVES))
            earlier = Document.objects.count()
            signing = [pool.submit(keep_submitting, signer) for signer in signers]
            try:
                seconds = [each for own in pool.map(save, savers, [SAVES] * REPORTERS) for each in own]
                counts.expect("Saves made at once", len(seconds), REPORTERS * SAVES)
                counts.expect_some("PDFs made meanwhile", Document.objects.count() - earlier)
            finally:
                done.set()
            errors += [error for thread in signing if isinstance(error := thread.exception(), Exception)]
        counts.expect("Errors", len(errors), 0)
        audit(savers + signers, counts)

    for error in errors[:5]:
        print(repr(error))
    print(f"A save alone takes {baseline * 1000:.0f} ms. As a ratio to that, with {REPORTERS} at once:")
    cuts = statistics.quantiles(seconds, n=20)
    for name, taken in {"Median": cuts[9], "95th percentile": cuts[18], "Slowest": max(seconds)}.items():
        print(f"  {name:<18}{taken / baseline:>6.1f}")
    return bool(counts.failures)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.saving")
    parser.add_argument("--fraction", type=float, default=1.0, help="of the national size")
    parser.add_argument("--port", type=int, default=8253)
    options = parser.parse_args()
    with national_site(options.fraction), copy_of_database():
        sys.exit(main(options.port))
