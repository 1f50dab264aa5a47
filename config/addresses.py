"""Reads the mail server's address and the site's own. It does not import Django, so a start can check them first."""

import os
import re
from contextlib import suppress
from email.utils import parseaddr
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import dj_email_url

from config.errors import StartupError

MAIL_OPTIONS = {("tls", "true"), ("ssl", "true")}  # Any other may be a slip that would send the password in clear.


def mail_server() -> dict[str, Any]:
    """Django's settings for the server at EMAIL_URL, or none. The demo never has one."""
    if os.environ.get("NPI_DEMO") == "1" or not (url := os.environ.get("EMAIL_URL", "").strip()):
        return {}
    with suppress(ValueError):
        parts = urlsplit(url)
        is_smtp = parts.scheme in ("smtp", "submission") and parts.hostname
        is_cut_short = parts.path.strip("/") or parts.fragment  # As it is by a bare / or # in the password.
        if is_smtp and not is_cut_short and set(parse_qsl(parts.query, keep_blank_values=True)) <= MAIL_OPTIONS:
            return dict(dj_email_url.parse(url))
    raise StartupError(
        "EMAIL_URL is not a mail server's address. Write it as smtp://USER:PASSWORD@HOST:PORT, then ?tls=true for "
        "STARTTLS or ?ssl=true for TLS throughout, with any punctuation in the password percent-encoded. "
        "Or unset it to send no mail."
    )


def sender() -> str:
    host = urlsplit(site_url()).hostname or ""
    domain = host if re.search(r"\.[a-z]", host) else "localhost"
    address = os.environ.get("EMAIL_FROM", "").strip() or f"NPI Reporter <no-reply@{domain}>"
    if not address.isprintable() or not re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(address)[1]):
        raise StartupError(f"EMAIL_FROM is {address!r}. Set it to one address, such as npi@example.com.")
    return address


def site_url() -> str:
    url = os.environ.get("SITE_URL", "").strip().rstrip("/").lower() or "http://127.0.0.1:8000"
    if not re.fullmatch(r"https?://[a-z0-9.-]+(:\d{1,5})?", url):
        raise StartupError(
            "SITE_URL is not a site's address. Write it as people's browsers show it, with no path, "
            "such as https://npi.example.com."
        )
    return url
