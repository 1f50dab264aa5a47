import hashlib
import logging
import re
from smtplib import SMTPDataError, SMTPRecipientsRefused, SMTPResponseException
from urllib.parse import urlsplit

from cryptography.fernet import InvalidToken
from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.message import sanitize_address
from procrastinate import JobContext
from procrastinate.contrib.django import app

from reporting.accounts import delivery
from reporting.accounts.delivery import Trouble
from reporting.accounts.sealing import unseal
from reporting.jobs import Later, Queue, job, until_next_time

logger = logging.getLogger(__name__)

# By RFC 3463's status codes, and by the words of servers that give none.
ABOUT_THE_SITE = re.compile(
    r"""^5\.1\.[78]\b  # The sender's address.
    | ^5\.4\.5\b  # The site's quota.
    | \b(sender|from)\ (address|verif) | \bsending\ (quota|limit)""",
    re.IGNORECASE | re.VERBOSE,
)
ABOUT_THIS_MESSAGE = re.compile(
    r"""^5\.(1\.([1236]|10)|2\.1)\b  # No such mailbox, or a closed one.
    | ^5\.(2\.3|3\.4|6\.\d+)\b  # The message's size or content.
    | ^(?!5\.\d).*(no\ such|(user|recipient)\ unknown|unknown\ (user|recipient))""",
    re.IGNORECASE | re.VERBOSE,
)


@job("reporting.accounts.tasks.send_mail", Queue.MAIL, pass_context=True)
def send_mail(context: JobContext, subject: str, sealed_body: str, to: str) -> None:
    """While the server is at fault, it is never given up. Giving up deletes the job, with whatever link it holds."""
    assert context.job.id
    trouble = _send(subject, sealed_body, to)
    if trouble and not trouble.concerns_all and delivery.has_waited_too_long(context.job.id):
        trouble = Trouble(trouble.reason, is_final=True)
    delivery.note(to, trouble)
    if trouble and not trouble.is_final:
        raise Later(f"Mail to {to} was not sent. {trouble.reason}")
    if trouble:
        logger.error("Mail to %s was not sent, and will not be tried again. %s", to, trouble.reason)


@app.periodic(cron="* * * * *")
@job("reporting.accounts.tasks.try_mail_server", Queue.DEFAULT, give_up=until_next_time)
def try_mail_server(timestamp: int) -> None:
    """One message goes ahead of its time, so that the rest need not wait long once the server is back."""
    if delivery.server_trouble():
        delivery.paused().filter(pk__in=delivery.paused().order_by("attempts")[:1]).update(scheduled_at=None)


def _send(subject: str, sealed_body: str, to: str) -> Trouble | None:
    if not settings.SENDS_MAIL:
        return Trouble("The worker has no EMAIL_URL.", concerns_all=True)
    # A message that was cut off as the server took it is sent again. By this, a mailbox can tell that it is the same.
    identity = f"<{hashlib.sha256(sealed_body.encode()).hexdigest()[:32]}@{urlsplit(settings.SITE_URL).hostname}>"
    headers = {"Auto-Submitted": "auto-generated", "Message-ID": identity}
    try:
        sanitize_address(to, "utf-8")
    except ValueError as error:
        return Trouble(f"It cannot be addressed: {error}", is_final=True)
    try:
        EmailMessage(subject, unseal(sealed_body), to=[to], headers=headers).send()
    except InvalidToken:
        return Trouble("It was queued under another SECRET_KEY than the worker’s.")
    except SMTPRecipientsRefused as refusal:
        [(code, text)] = refusal.recipients.values()
        return _answered(code, text, concerns_all=code in (421, 530))  # It is closing, or wants the site to sign in.
    except SMTPResponseException as refusal:
        return _answered(refusal.smtp_code, refusal.smtp_error, concerns_all=not isinstance(refusal, SMTPDataError))
    except UnicodeEncodeError:  # Whose own message would quote part of the password.
        return Trouble("The user name and password in EMAIL_URL must be plain ASCII.", concerns_all=True)
    except (OSError, ValueError) as error:
        server = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
        return Trouble(f"The connection to the mail server at {server} failed: {error}", concerns_all=True)
    return None


def _answered(code: int, text: bytes | str, *, concerns_all: bool) -> Trouble:
    """A refusal is final only if it plainly concerns this recipient or message. The operator may mend any other."""
    said = " ".join((text.decode(errors="replace") if isinstance(text, bytes) else text).split())[:200]
    concerns_all = concerns_all or bool(ABOUT_THE_SITE.search(said))
    is_final = code >= 500 and not concerns_all and bool(ABOUT_THIS_MESSAGE.search(said))
    return Trouble(f"The mail server answered “{code} {said}”.", concerns_all, is_final)
