"""The log holds no secret, and nothing that a person typed."""

import logging
import secrets

import pytest
from django.db import DatabaseError, connection, transaction
from django.urls import reverse
from procrastinate.jobs import Job

from config.logs import Formatter
from reporting.api.models import Token

SECRET = "s3cret-" + secrets.token_hex(8)
logger = logging.getLogger(__name__)


@pytest.fixture
def log(caplog):
    return lambda: "\n".join(map(Formatter().format, caplog.records))


def test_no_link_is_logged(client, db, log):
    links = [("join", SECRET), ("first_account", SECRET), ("recover", 1, SECRET)]
    for name, *arguments in [*links, ("account_reset_password_from_key", 1, SECRET)]:
        client.put(reverse(name, args=arguments))
    client.get(f"/accounts/link/{SECRET}/")
    logging.getLogger("gunicorn.error").error("GET /accounts/sign-in/?next=%2Faccounts%2Flink%2Fjoin%2F" + SECRET)
    assert log().count("[hidden]") == 6
    assert SECRET not in log()


def test_no_token_password_or_job_argument_is_logged(user, log, monkeypatch):
    token, password = Token.objects.issue(user, "Tests"), f"{SECRET}/@"
    monkeypatch.setenv("EMAIL_URL", f"smtp://npi:{SECRET}%2F%40@mail.invalid")
    job = Job(id=7, queue="mail", lock=None, queueing_lock=None, task_name="send", task_kwargs={"to": "a) typed"})
    logger.error("Bearer %s. Refused %r. Tried postgresql://npi:typed@database.invalid/npi", token, password)
    logger.error("Job %s ended", job.call_string)
    logger.error("Its log ends:\nUTC [1] STATEMENT:  INSERT 'typed\n\tmore'\nUTC [1] LOG:  stopped")
    assert log().splitlines() == [
        "Bearer npi_[hidden]. Refused '[hidden]'. Tried postgresql://npi:[hidden]@database.invalid/npi",
        "Job send[7]([hidden]) ended",
        "Its log ends:",
        "UTC [1] STATEMENT:  [hidden]",
        "UTC [1] LOG:  stopped",
    ]


@pytest.mark.parametrize(
    ("sql", "kept"),
    [
        ("INSERT INTO django_session VALUES ('key', %s, NULL)", 'null value in column "expire_date"'),
        ("INSERT INTO cache SELECT %s, '', now() FROM generate_series(1, 2)", 'unique constraint "cache_pkey"'),
        ("SELECT %s::integer", "invalid input syntax for type integer"),
        ("SELECT %s::jsonb", "invalid input syntax for type json"),
        ("SELECT %s FROM absent", 'relation "absent" does not exist'),
    ],
)
def test_postgresql_does_not_quote_a_value_into_the_log(db, log, sql, kept):
    with pytest.raises(DatabaseError) as raised, transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql, [f'{SECRET}"\n{SECRET}'])
    assert SECRET[:6] in str(raised.value)
    logger.error("It failed.", exc_info=raised.value)
    logger.error("It failed: %s, or %r", raised.value, raised.value)
    assert SECRET[:6] not in log()
    assert log().count(kept) == 4
