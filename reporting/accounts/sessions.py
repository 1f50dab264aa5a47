"""Ends sessions: a person's, when their account is closed, and everyone's, once they have expired."""

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.db import connection
from django.dispatch import Signal
from procrastinate.contrib.django import app

from reporting.accounts.models import User
from reporting.jobs import Queue, job, until_next_time

signed_out_everywhere = Signal()  # Sent with `user`, for whatever else lets someone in.


def sign_out_everywhere(user: User) -> None:
    """A session is not indexed by its user, so each is read."""
    theirs = [each.pk for each in Session.objects.iterator() if each.get_decoded().get(SESSION_KEY) == str(user.pk)]
    Session.objects.filter(pk__in=theirs).delete()
    signed_out_everywhere.send(User, user=user)


@app.periodic(cron="41 16 * * *")  # In UTC, so it is night across Australia.
@job("reporting.accounts.sessions.clear_expired", Queue.DEFAULT, give_up=until_next_time)
def clear_expired(timestamp: int) -> None:
    """Sessions, and the counts of rate limits, which name addresses."""
    SessionStore.clear_expired()
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {settings.CACHES['default']['LOCATION']} WHERE expires < now()")
