"""Keeps secrets, and what people typed, out of the log."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import unquote, urlsplit

import psycopg

HIDDEN = "[hidden]"
SHORTEST_SECRET = 8  # To hide a shorter one wherever it appears would garble the log, and so give it away.

# The first group of each is kept.
PATTERNS = [
    re.compile(r"((?:/|%2F)accounts(?:/|%2F)+link(?:/|%2F)+(?:[a-z]+(?:/|%2F))?)\S+", re.IGNORECASE),
    re.compile(r"(\bnpi_)[\w-]{40,}"),  # An API token.
    re.compile(r"(://[^\s:/@]*:)\S+(?=@)"),  # The password in an address.
    re.compile(r"(\bpassword=)\S+"),
    re.compile(r"(\w\[\d+\]\()\w+=.*(?=\))"),  # A job's arguments.
    re.compile(r"(\b(?:DETAIL|CONTEXT|STATEMENT|LINE \d+): +).*(?:\n\t.*)*"),  # PostgreSQL's, where others quote it.
]


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for error in _database_errors(record):
            brief = _without_values(error)
            text = text.replace(str(error), brief).replace(repr(str(error)), repr(brief))
        for secret in _secrets():
            text = text.replace(secret, HIDDEN)
        for pattern in PATTERNS:
            text = pattern.sub(rf"\1{HIDDEN}", text)
        return text


def _database_errors(record: logging.LogRecord) -> Iterator[psycopg.Error]:
    """Those that the server sent, behind the record's exception or its arguments."""
    waiting: list[object] = [record.msg, *(record.exc_info or ()), *(record.args or ())]
    seen = set()
    while waiting:
        if isinstance(error := waiting.pop(), BaseException) and id(error) not in seen:
            seen.add(id(error))
            waiting += [error.__cause__, error.__context__, *getattr(error, "exceptions", ())]
            if isinstance(error, psycopg.Error) and error.diag.message_primary:
                yield error


def _without_values(error: psycopg.Error) -> str:
    """An error's details quote the row or the statement. A data error or a syntax error quotes it in the first line."""
    message, code = error.diag.message_primary or "", error.diag.sqlstate or ""
    if code.startswith(("22", "42601")):
        message = re.sub(r'".*"', HIDDEN, message, flags=re.DOTALL)
    return f"{message} (SQLSTATE {code})"


def _secrets() -> list[str]:
    found = [os.environ.get("SECRET_KEY", "")]
    for name in ("DATABASE_URL", "EMAIL_URL"):
        with suppress(ValueError):
            password = urlsplit(os.environ.get(name, "")).password or ""
            found += [password, unquote(password)]
    return [secret for secret in found if len(secret) >= SHORTEST_SECRET]
