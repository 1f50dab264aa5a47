"""Each kind of job loses its worker part of the way through, and then its database. Last, jobs kill their worker."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import closing
from functools import partial

import psutil
from django.db import connection

from reporting import jobs
from reporting.catalogue.models import WaitingSheet
from reporting.corrections.models import Recheck
from reporting.corrections.tasks import recheck_submissions
from reporting.overview.models import Reminder
from reporting.overview.tasks import send_reminders
from reporting.reports.draft import Draft
from reporting.reports.models import Report
from reporting.reports.readiness import Readiness
from reporting.wizard.tasks import order_pdf
from trials.faults import database, rigged
from trials.faults.browser import text_of
from trials.faults.counts import Counts, eventually
from trials.faults.mail_server import MailServer
from trials.faults.people import HOURS, INVENTORY_ROWS, KG_AN_HOUR, Operator, Reporter
from trials.faults.processes import Command, cluster, kill, paused, postgresql, running

KINDS = ["mail", "logger_file", "sheet", "draft_pdf", "inventory_load", "preview", "recheck", "reminders"]
REMINDED = 3

Kill = Callable[[], None]


def run(options: Namespace, counts: Counts) -> None:
    database.record_starts()
    with (
        MailServer(options.port + 1) as smtp,
        running("serve", f"--port={options.port}", rigged=True, EMAIL_URL=smtp.url) as site,
    ):
        trial = Trial(options.port, site, smtp, counts)
        for victim, family in {"the worker": site.worker, "PostgreSQL": postgresql}.items():
            for kind in options.job or KINDS:
                name = f"Done properly despite a kill of {victim}: {kind.replace('_', ' ')}"
                counts.expect(name, getattr(trial, kind)(partial(_kill, family)), 1)
        if not options.job:
            trial.lethal_jobs()
    counts.add("Mails that came twice", len(smtp.inbox) - len(smtp.copies()))


def _kill(family: Callable[[], list[psutil.Process]]) -> None:
    kill(processes := family())
    psutil.wait_procs(processes, timeout=3)
    cluster().start()  # To this site it is a server elsewhere, which is not its to start.


class Trial:
    def __init__(self, port: int, site: Command, smtp: MailServer, counts: Counts) -> None:
        self.port, self.site, self.smtp, self.counts = port, site, smtp, counts
        self.reporter, self.operator = Reporter("Reporter", port), Operator(port)

    def mail(self, kill: Kill) -> bool:
        offered, taken = self.smtp.offered, len(self.smtp.inbox)
        self.smtp.become("hanging")
        self.reporter.invite(f"newcomer-{offered}@example.com")
        eventually(lambda: self.smtp.offered > offered, "a message")
        kill()
        self.smtp.become("well")
        self._finish("send_mail")
        return len(self.smtp.inbox) == taken + 1

    def logger_file(self, kill: Kill) -> bool:
        hold = "SELECT FROM uploads_upload FOR UPDATE"
        page = self._cut_off("read_logger_file", self.reporter.send_logger_file, hold, kill)
        return f"{HOURS * KG_AN_HOUR:,} kg" in text_of(self.reporter.browser.get(page))

    def sheet(self, kill: Kill) -> bool:
        name, hold = f"{WaitingSheet.objects.count()}.pdf", "LOCK catalogue_picture IN SHARE MODE"
        self._cut_off("read_waiting_sheet", partial(self.reporter.send_sheet, name), hold, kill)
        waiting = WaitingSheet.objects.get(name=name)
        return bool(waiting.sheet and waiting.sheet.ingredients) and waiting.pictures.count() == 1

    def draft_pdf(self, kill: Kill) -> bool:
        """It is ordered here, since the page makes so small a PDF at once."""
        self.reporter.save()
        report = Report.objects.get(pk=self.reporter.report.pk)
        order = partial(order_pdf, report.pk, Readiness(Draft(report)).record())
        hold = "SELECT FROM cache WHERE cache_key LIKE '%draft-pdf%' FOR UPDATE"
        self._cut_off("make_draft_pdf", lambda: order().fingerprint, hold, kill)
        return order().content.startswith(b"%PDF")

    def recheck(self, kill: Kill) -> bool:
        (signer := Reporter(f"Signer {Report.objects.count()}", self.port)).submit()
        hold = "LOCK corrections_recheck IN SHARE MODE"
        self._cut_off("recheck_submissions", lambda: str(recheck_submissions.defer()), hold, kill)
        return [each.differs for each in Recheck.objects.filter(submission=signer.submitted[0])] == [False]

    def inventory_load(self, kill: Kill) -> bool:
        hold = "LOCK inventory_emission IN SHARE MODE"
        page = self._cut_off("load_upload", self.operator.load_inventory, hold, kill)
        return f"{INVENTORY_ROWS:,} rows added" in text_of(self.operator.browser.get(page))

    def preview(self, kill: Kill) -> bool:
        page = self._cut_off("run_preview", self.operator.preview_a_change, "LOCK reports_reason", kill)
        return f"of {Report.objects.count()} report" in text_of(self.operator.browser.get(page))

    def reminders(self, kill: Kill) -> bool:
        """It is cut off as it commits one, with the mail queued. Each person must get just one."""
        earlier = Reminder.objects.count()
        due = [Reporter(f"Reporter {earlier + number}", self.port) for number in range(REMINDED)]
        for reporter in due:
            reporter.fall_due_soon()
        hold = f"SELECT FROM facilities_facility WHERE id = {due[1].report.facility_id} FOR UPDATE"
        self._cut_off("send_reminders", lambda: str(send_reminders.defer(timestamp=0)), hold, kill)
        self._finish("send_mail")
        told = list({message["Message-ID"]: message["To"] for message in self.smtp.inbox}.values())
        return all(told.count(reporter.user.email) == 1 for reporter in due)

    def lethal_jobs(self) -> None:
        rigged.lethal.defer()
        rigged.lethal_but_finite.defer()
        eventually(lambda: database.starts_of("lethal") >= 2, "a second try")
        self.reporter.submit()
        page = self.operator.load_inventory()
        self._finish("make_pdf")
        self._finish("load_upload")
        done = self.reporter.has_pdf() + ("rows added" in text_of(self.operator.browser.get(page)))
        self.counts.expect("Jobs done in the queue of one that kills its worker", done, 2)
        self._finish("finite")
        self.counts.expect("Kills by such a job before it is given up", database.starts_of("finite") - 1, jobs.TRIES)
        self.counts.expect("Such jobs still held, which must never be given up", database.unfinished("lethal"), 1)

    def _cut_off(self, task: str, start: Callable[[], str], hold: str, kill: Kill) -> str:
        """Start a job, and kill when it has got as far as what `hold` locks."""
        with closing(connection.copy()) as other:
            with paused(self.site.worker()):
                page, starts = start(), database.starts_of(task)
                other.cursor().execute(f"BEGIN; {hold}")
            blocked = "SELECT FROM pg_locks WHERE NOT granted"
            eventually(lambda: database.starts_of(task) > starts and database.rows(blocked), f"{task} to start")
            kill()
        self._finish(task)
        if database.starts_of(task) < starts + 2:
            raise AssertionError(f"The kill did not cut off {task}.")
        return page

    def _finish(self, task: str) -> None:
        database.reconnect()
        eventually(lambda: not database.unfinished(task), f"{task} to finish")
