import logging
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.mail import EmailMessage
from procrastinate import JobContext, RetryStrategy
from procrastinate.contrib.django import app

from reporting.accounts.sealing import unseal

logger = logging.getLogger(__name__)

RETRIES = 10  # After 3, 9, 27 seconds and so on, which comes to about a day.


@app.task(pass_context=True, retry=RetryStrategy(max_attempts=RETRIES, exponential_wait=3))
def send_mail(context: JobContext, subject: str, sealed_body: str, to: str) -> None:
    """Giving up is logged and counts as done, so that the job is deleted with whatever link it holds."""
    try:
        if not settings.SENDS_MAIL:
            raise ImproperlyConfigured("This worker has no EMAIL_URL.")
        EmailMessage(subject, unseal(sealed_body), to=[to], headers={"Auto-Submitted": "auto-generated"}).send()
    except Exception as error:
        if context.job.attempts < RETRIES and not _is_refused_for_good(error):
            logger.warning("Mail to %s was not sent, and will be tried again: %r", to, error)
            raise
        logger.error("Mail to %s was not sent, and will not be tried again: %r", to, error)


def _is_refused_for_good(error: Exception) -> bool:
    return isinstance(error, SMTPRecipientsRefused) and all(code >= 500 for code, _ in error.recipients.values())
