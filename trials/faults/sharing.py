"""Two sites and a lone worker share one database and nothing else. Each request goes to the other site."""

from argparse import Namespace
from collections.abc import Sequence

from django.urls import reverse

from reporting import jobs
from reporting.overview.tasks import send_reminders
from trials.faults import database, rigged
from trials.faults.audit import audit
from trials.faults.browser import PASSWORD, Browser, form_with, text_of
from trials.faults.counts import Counts, eventually
from trials.faults.mail_server import MailServer
from trials.faults.people import HOURS, INVENTORY_ROWS, KG_AN_HOUR, Operator, Regulator, Reporter, person
from trials.faults.processes import running

WORKERS, REPORTERS, ROUNDS = 3, 4, 3
HOGGING = 4 * int(jobs.SILENCE.total_seconds())


def run(options: Namespace, counts: Counts) -> None:
    ports = options.port, options.port + 1
    reporters = [Reporter(f"Reporter {number + 1}", *ports) for number in range(REPORTERS)]
    regulator, operator = Regulator(*ports), Operator(*ports)
    database.record_starts()
    with MailServer(options.port + 2) as smtp:
        settings = {"NPI_DATA_DIR": "/dev/null", "EMAIL_URL": smtp.url, "WEB_CONCURRENCY": "1"}
        with (
            running("serve", f"--port={ports[0]}", rigged=True, **settings),
            running("serve", f"--port={ports[1]}", rigged=True, **settings),
            running("worker", rigged=True, **settings),
        ):
            for reporter in reporters:
                reporter.browser = Browser(*ports)
                counts.expect("Sign-ins", "Your facilities" in _sign_in(reporter.browser, reporter.user.email), 1)
            _guessing(ports, counts)
            _invitations(reporters, smtp, counts)
            _uploads(reporters[0], operator, counts)
            _submissions(reporters, regulator)
            _edition(operator, ports, counts)
            _long_jobs(reporters[0], counts)
            _reminders(ports, smtp, counts)

    audit(reporters, counts)
    submissions = sum(len(reporter.submitted) for reporter in reporters)
    counts.expect("PDF jobs started", database.starts_of("make_pdf"), submissions)
    counts.expect("Mails of a submission", smtp.copies("is submitted").total(), submissions)
    counts.expect("Mails in all", len(smtp.inbox), database.starts_of("send_mail"))
    ticks = database.rows("SELECT time FROM ticks")
    counts.expect_some("Runs of a periodic job", len(ticks))
    counts.expect("Runs of it twice for the same time", len(ticks) - len(set(ticks)), 0)
    started = database.rows("SELECT job FROM starts")
    counts.expect("Jobs started twice", len(started) - len(set(started)), 0)
    makers = database.rows("SELECT DISTINCT worker FROM starts WHERE task = 'make_pdf'")
    counts.expect("Workers that made a PDF", len(makers), max(len(makers), 2))


def _sign_in(browser: Browser, email: str) -> str:
    form = form_with(browser.get(reverse("account_login")), "login", login=email, password=PASSWORD)
    return text_of(form.submit().maybe_follow())


def _guessing(ports: Sequence[int], counts: Counts) -> None:
    """Neither site sees five wrong passwords by itself."""
    user = person("Forgetful reporter")
    form = form_with(Browser(*ports).get(reverse("account_login")), "login", login=user.email, password="wrong")
    counts.expect("Wrong passwords", sum("not correct" in text_of(form.submit()) for _ in range(5)), 5)
    refusals = sum("Too many failed" in _sign_in(Browser(port), user.email) for port in ports)
    counts.expect("Sites that then refuse the right one", refusals, len(ports))


def _invitations(reporters: list[Reporter], smtp: MailServer, counts: Counts) -> None:
    for number, reporter in enumerate(reporters):
        page = reporter.invite(f"newcomer-{number}@example.com")
        counts.expect("Messages set by one site and shown by the other", "on its way" in text_of(page), 1)
    _finish()
    counts.expect("Mails of an invitation", smtp.copies("invited you").total(), len(reporters))


def _uploads(reporter: Reporter, operator: Operator, counts: Counts) -> None:
    logged, loaded = reporter.send_logger_file(), operator.load_inventory()
    _finish()
    shown = sum(f"{HOURS * KG_AN_HOUR:,} kg" in text_of(reporter.browser.get(logged)) for _ in range(2))
    counts.expect("Sites that show a logger file’s total", shown, 2)
    shown = sum(f"{INVENTORY_ROWS:,} rows added" in text_of(operator.browser.get(loaded)) for _ in range(2))
    counts.expect("Sites that show a load of the inventory", shown, 2)


def _submissions(reporters: list[Reporter], regulator: Regulator) -> None:
    for _ in range(ROUNDS):
        for reporter in reporters:
            reporter.save()
            reporter.submit()
        for reporter in reporters:
            regulator.send_back(reporter)
    _finish()


def _edition(operator: Operator, ports: Sequence[int], counts: Counts) -> None:
    def sites_on_it() -> int:
        return sum("“Corrected edition”" in text_of(operator.browser.get(reverse("library:search"))) for _ in ports)

    path = operator.preview_a_change()
    _finish()
    counts.expect("Sites on an edition before it is published", sites_on_it(), 0)
    form = form_with(operator.browser.get(path), "preview", name="Corrected edition", note="A factor was corrected.")
    form.submit(status=302)
    counts.expect("Sites on it afterwards", sites_on_it(), len(ports))


def _long_jobs(reporter: Reporter, counts: Counts) -> None:
    """Every worker is given a job that silences it for much longer than a dead one is waited for."""
    for _ in range(WORKERS):
        rigged.hog.defer(seconds=HOGGING)
    eventually(lambda: database.starts_of("hog") == WORKERS, "the long jobs")
    reporter.submit()
    eventually(reporter.has_pdf, "a PDF")
    counts.expect("Long jobs still running when a PDF had been made", database.unfinished("hog"), WORKERS)
    eventually(lambda: database.silent_workers() >= WORKERS, "the heartbeats to stop")
    _finish()
    counts.expect("Starts of those jobs, whose workers had no heartbeat", database.starts_of("hog"), WORKERS)


def _reminders(ports: Sequence[int], smtp: MailServer, counts: Counts) -> None:
    """Every worker sends the day's reminders at once."""
    due = [Reporter(f"Late reporter {number + 1}", *ports) for number in range(REPORTERS)]
    for reporter in due:
        reporter.fall_due_soon()
    send_reminders.batch_defer(*({"timestamp": 0} for _ in range(WORKERS)))
    eventually(lambda: not database.unfinished("send_reminders"), "the reminders")
    _finish()
    counts.expect("Mails of a reminder", sum(message["To"].startswith("late") for message in smtp.inbox), len(due))


def _finish() -> None:
    eventually(lambda: not database.unfinished(), "the jobs")
