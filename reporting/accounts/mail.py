"""Mail, which the worker sends. It is queued in the caller's transaction, so it goes only if that commits."""

from collections.abc import Iterable

from django.conf import settings

from reporting.accounts import tasks
from reporting.accounts.sealing import seal


def send(subject: str, body: str, to: Iterable[str]) -> None:
    """Send each address its own copy. With no mail server set, nothing is sent."""
    for address in sorted(set(to)) if settings.SENDS_MAIL else []:
        tasks.send_mail.defer(subject=" ".join(subject.split()), sealed_body=seal(body), to=address)


def absolute(path: str) -> str:
    return settings.SITE_URL + path
