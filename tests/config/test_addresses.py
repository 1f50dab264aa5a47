import os
from unittest import mock

import pytest

from config import addresses
from config.errors import StartupError


@pytest.fixture(autouse=True)
def _empty_environment():
    with mock.patch.dict(os.environ, clear=True):
        yield


@pytest.mark.parametrize(
    ("url", "port", "starttls", "tls"),
    [
        ("smtp://mail.invalid", 25, False, False),
        (" smtp://npi%40example.com:secret@mail.invalid:587/?tls=true\n", 587, True, False),
        ("smtp://npi:secret@mail.invalid:465?ssl=true", 465, False, True),
        ("submission://npi:secret@mail.invalid", 587, True, False),
    ],
)
def test_a_mail_server_is_read(url, port, starttls, tls):
    os.environ["EMAIL_URL"] = url
    server = addresses.mail_server()
    read = [server[f"EMAIL_{name}"] for name in ["HOST", "PORT", "USE_TLS", "USE_SSL"]]
    assert read == ["mail.invalid", port, starttls, tls]


@pytest.mark.parametrize(
    "url",
    [
        "mail.invalid:25",
        "smtp://",
        "console://",
        "smtps://npi:secret@mail.invalid",  # Which means STARTTLS to some, and TLS throughout to others.
        "smtp://npi:secret@mail.invalid:port",
        "smtp://npi:secret@mail.invalid:99999",
        "smtp://npi:12/secret@mail.invalid",
        "smtp://npi:12#secret@mail.invalid",
        "smtp://npi:12?secret@mail.invalid",
        "smtp://npi:secret@mail.invalid?tsl=true",
        "smtp://npi:secret@mail.invalid?tls",
    ],
)
def test_a_bad_mail_server_is_refused_without_repeating_it(url):
    os.environ["EMAIL_URL"] = url
    with pytest.raises(StartupError, match="EMAIL_URL is not a mail server") as refusal:
        addresses.mail_server()
    assert "secret" not in str(refusal.value)


def test_the_demo_has_no_mail_server():
    os.environ.update(EMAIL_URL="smtp://mail.invalid", NPI_DEMO="1")
    assert addresses.mail_server() == {}


def test_the_sender_follows_the_site():
    assert addresses.sender() == "NPI Reporter <no-reply@localhost>"
    os.environ["SITE_URL"] = "https://NPI.example.com/"
    assert addresses.site_url() == "https://npi.example.com"
    assert addresses.sender() == "NPI Reporter <no-reply@npi.example.com>"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SITE_URL", "npi.example.com"),
        ("SITE_URL", "https://example.com/npi"),
        ("SITE_URL", "http://[1]"),
        ("EMAIL_FROM", "NPI Reporter"),
        ("EMAIL_FROM", "npi@example.com\nBcc: other@example.com"),
    ],
)
def test_a_bad_address_is_named(name, value):
    os.environ[name] = value
    with pytest.raises(StartupError, match=f"^{name} is"):
        addresses.sender()
