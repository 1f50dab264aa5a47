"""The mail server fails in three ways. People must be told, the site must go on, and no message may be lost."""

import re
from argparse import Namespace

from django.urls import reverse

from trials.faults import database
from trials.faults.browser import SITE_URL, Browser, text_of
from trials.faults.counts import Counts, eventually
from trials.faults.mail_server import MailServer, Manner
from trials.faults.people import Operator, Regulator, Reporter
from trials.faults.processes import running

REASONS: dict[Manner, str] = {
    "refusing connections": "Connection refused",
    "hanging": "timed out",
    "dying mid-message": "Connection unexpectedly closed",
}


def run(options: Namespace, counts: Counts) -> None:
    port = options.port
    operator = Operator(port)
    Regulator(port)  # Who is told of each submission.
    with MailServer(port + 1) as smtp, running("serve", f"--port={port}", EMAIL_URL=smtp.url):
        for number, manner in enumerate(REASONS):
            _outage(manner, Reporter(f"Reporter {number + 1}", port), operator, smtp, port, counts)
    counts.expect("Mails that came twice", len(smtp.inbox) - len(smtp.copies()), 0)


def _outage(
    manner: Manner, reporter: Reporter, operator: Operator, smtp: MailServer, port: int, counts: Counts
) -> None:
    def operator_reads() -> str:
        return text_of(operator.browser.get(reverse("people")))

    def opens(text: str) -> bool:
        link = re.search(rf"{SITE_URL}(/accounts/link/join/\S+)", text)
        return bool(link and Browser(port).get(link[1], [200, 404]).status_int == 200)

    earlier = len(smtp.inbox)
    smtp.become(manner)
    counts.add("Outages")
    reporter.invite("first@example.com")
    eventually(lambda: "1 message is waiting" in operator_reads(), "the operator to be told", every=1)
    members = text_of(reporter.browser.get(reporter.organisation.get_absolute_url()))
    counts.expect("Invitations marked as not delivered", "Mail not delivered" in members, 1)
    page = text_of(reporter.invite("second@example.com"))
    counts.expect("Inviters told, and given a link that works", "not getting through" in page and opens(page), 1)

    reporter.submit()
    counts.expect("PDFs made meanwhile", eventually(reporter.has_pdf, "a PDF", every=1), 1)
    page = operator_reads()
    counts.expect("Operators told how many wait, and why", "3 messages are" in page and REASONS[manner] in page, 1)

    # As if it had lasted a month, and each message were in its longest pause.
    database.rows("UPDATE procrastinate_events SET at = at - interval '30 days' WHERE type = 'deferred'")
    database.rows("UPDATE procrastinate_jobs SET attempts = 3000 WHERE queue_name = 'mail' AND status = 'todo'")
    resting = "SELECT FROM procrastinate_jobs WHERE scheduled_at > now() + interval '10 minutes'"
    eventually(lambda: len(database.rows(resting)) >= 2, "the messages to fail again")
    smtp.become("well")
    eventually(lambda: not database.unfinished(), "the mail", patience=180)
    arrived = smtp.inbox[earlier:]
    counts.expect("Mails that came once the server was back", len(arrived), 3)
    texts = [message.get_payload(decode=True) for message in arrived]
    counts.expect("Links in them that work", sum(opens(text.decode()) for text in texts if isinstance(text, bytes)), 2)
    counts.expect("Warnings left afterwards", "waiting" in operator_reads(), 0)
