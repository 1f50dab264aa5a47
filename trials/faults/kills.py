"""The web server, the worker and PostgreSQL are killed in turn, while reporters save and submit."""

import time
from argparse import Namespace
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import cycle, islice
from random import Random
from threading import Event

import psutil

from reporting.submissions.models import Action, Submission
from reporting.submissions.models import Event as Move
from trials.faults import database
from trials.faults.audit import audit
from trials.faults.browser import Unanswered
from trials.faults.counts import Counts, eventually
from trials.faults.mail_server import MailServer
from trials.faults.people import Regulator, Reporter
from trials.faults.processes import Command, kill, postgresql, running

REPORTERS = 4
VICTIMS = ["the web server", "the worker", "PostgreSQL"]
# A save or a submission writes for only a moment, which few kills would hit by chance. So most wait for one.
AIMS = {"reports_fuel": 2, "submissions_submission": 2, "": 1}


def run(options: Namespace, counts: Counts) -> None:
    port, chance, stop = options.port, Random(options.seed), Event()
    reporters = [Reporter(f"Reporter {number + 1}", port) for number in range(REPORTERS)]
    regulator, cut_off = Regulator(port), list[str]()
    cuts: dict[str, list[set[str]]] = {victim: [] for victim in VICTIMS}

    def keep_working(reporter: Reporter, chance: Random) -> None:
        while not stop.wait(chance.uniform(0, 0.6)):
            try:
                if not reporter.save():
                    regulator.send_back(reporter)
                elif chance.random() < 0.4 and reporter.has_pdf():
                    reporter.submit()
            except Unanswered as error:
                cut_off.append(error.form)

    def wait_for_recovery(threads: list[Future[None]]) -> None:
        def each_has_saved() -> bool:
            for thread in filter(Future.done, threads):
                thread.result()
            return all(len(reporter.saved) > count for reporter, count in zip(reporters, before, strict=True))

        before = [len(reporter.saved) for reporter in reporters]
        eventually(each_has_saved, "each reporter to save again")
        database.reconnect()

    with (
        MailServer(port + 1) as smtp,
        running("serve", f"--port={port}", DATABASE_URL="", EMAIL_URL=smtp.url, WEB_CONCURRENCY="2") as site,
        ThreadPoolExecutor(REPORTERS) as pool,
    ):
        threads = [pool.submit(keep_working, reporter, Random(chance.random())) for reporter in reporters]
        try:
            wait_for_recovery(threads)
            for victim in islice(cycle(VICTIMS), options.kills):
                cut_off.clear()
                cut_a_job = _kill(victim, site, chance)
                wait_for_recovery(threads)
                cuts[victim].append({*filter(None, cut_off), *(["job"] if cut_a_job else [])})
        finally:
            stop.set()
        for thread in threads:
            thread.result()
        with suppress(TimeoutError):
            eventually(lambda: not database.unfinished(), "the jobs", patience=1200)

    for victim, kills in cuts.items():
        counts.add(f"Kills of {victim}", len(kills))
        for what in sorted(set().union(*kills)):
            counts.add(f"Kills of {victim} that cut off a {what}", sum(what in cut for cut in kills))
    counts.expect_some("Kills that cut off any of those", sum(bool(cut) for kills in cuts.values() for cut in kills))
    audit(reporters, counts)
    counts.expect("Jobs left undone", database.unfinished(), 0)
    counts.expect("Mails of a submission", len(smtp.copies("is submitted")), Submission.objects.count())
    counts.expect("Mails of a return", len(smtp.copies("returned")), Move.objects.filter(action=Action.RETURN).count())
    counts.add("Mails that came twice", len(smtp.inbox) - len(smtp.copies()))


def _kill(victim: str, site: Command, chance: Random) -> bool:
    """Kill all of it or, at times, only some of its processes. Return whether that cut off a job."""
    family = {"the web server": site.web_server, "the worker": site.worker, "PostgreSQL": postgresql}[victim]
    parts = chance.choice([slice(None), slice(None), slice(1, None)])
    [table], delay = chance.choices(list(AIMS), list(AIMS.values())), chance.random()
    processes: list[psutil.Process] = family()[parts]
    if victim == "the worker":
        eventually(database.jobs_in_hand, "a job", every=0.02)
        processes = family()[parts]
        time.sleep(delay)
    elif table:
        eventually(lambda: database.is_writing_to(table), f"a write to {table}", every=0.005)
        time.sleep(delay * 0.03)
    else:
        time.sleep(delay * 3)
    in_hand = database.jobs_in_hand() if victim != "the web server" else set()
    kill(processes)
    database.reconnect()
    return bool(database.rows("SELECT FROM procrastinate_jobs WHERE id = ANY(%s::bigint[])", list(in_hand)))
