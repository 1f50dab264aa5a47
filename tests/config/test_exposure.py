"""Who can reach a site: its settings behind a proxy, whose headers it believes, and where the demo cannot be."""

import os
import re
import runpy
import secrets
from pathlib import Path
from unittest import mock

import pytest
from django.core import checks
from django.test import Client
from django.urls import reverse

from config import cli
from config.commands import serve
from config.errors import StartupError
from reporting.inventory.models import LARGEST_FILE
from reporting.reports import evidence
from reporting.uploads.receiving import LIMITS

PUBLIC = {"SITE_URL": "https://npi.example.com"}
PROXIED = {"Host": "npi.example.com", "X-Forwarded-Proto": "https"}


@pytest.fixture(autouse=True)
def _empty_environment(tmp_path):
    with mock.patch.dict(os.environ, NPI_DATA_DIR=str(tmp_path / "data"), DJANGO_ALLOW_ASYNC_UNSAFE="1", clear=True):
        yield


@pytest.fixture
def configure(settings):
    """Take the settings that these variables change."""

    def configure(**variables):
        before = runpy.run_path("config/settings.py")
        os.environ.update(variables)
        for name, value in runpy.run_path("config/settings.py").items():
            if name.isupper() and value != before.get(name):
                setattr(settings, name, value)

    return configure


def test_every_variable_is_in_the_table_of_settings():
    packages = map(Path, ["config", "estimation", "factors", "reporting"])
    code = "".join(path.read_text() for package in packages for path in package.rglob("*.py"))
    read = set(re.findall(r'(?:environ\.\w+\(|environ\[|getenv\()\s*"(\w+)"', code))
    table = Path("docs/running.md").read_text().partition("## Settings")[2].partition("\n## ")[0]
    assert read - {"DJANGO_SETTINGS_MODULE", "PATH"} == set(re.findall(r"^\| `(\w+)`", table, re.MULTILINE))


def test_the_documented_proxy_lets_through_all_that_the_site_takes():
    sizes = re.findall(r"location (.+?) \{.*\n +client_max_body_size (\d+)m", Path("docs/deployment.md").read_text())
    room = {place: int(size) * 2**20 for place, size in sizes}
    assert room["/"] > max(evidence.LARGEST, *(size for kind, size in LIMITS.items() if kind != "logger"))
    assert room["~ /(logger|sheets)/"] > LIMITS["logger"]
    assert "/sheets/" in reverse("catalogue:sheets", args=[1])
    assert "/logger/" in reverse("uploads:logger", args=[1, "key", "nox"])
    assert room[f"= {reverse('inventory:loads')}"] > LARGEST_FILE


def test_an_https_address_is_all_that_a_deployment_needs(configure, user):
    configure(**PUBLIC, SECRET_KEY=secrets.token_hex(32))
    assert checks.run_checks(tags=[checks.Tags.security], include_deployment_checks=True) == []
    assert cli.needs_database(["check", "--deploy"])  # So that it is given the data folder's key.

    page = Client(headers=PROXIED).get(reverse("account_login"))
    assert page.cookies["csrftoken"]["secure"]
    assert page["Strict-Transport-Security"].startswith("max-age=31536000")
    policy = dict(part.split(" ", 1) for part in page["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'self'"
    assert not any(name.startswith("script-src") for name in policy)

    assert Client(headers=PROXIED, REMOTE_ADDR="192.0.2.1").get("/").url == "https://npi.example.com/"
    wrong = Client(headers=PROXIED | {"Host": "localhost"}).get("/")
    assert (wrong.status_code, "It is at https://npi.example.com" in wrong.text) == (400, True)
    assert Client(headers={"Host": "192.0.2.2"}).get("/health").status_code == 200


@pytest.mark.parametrize(
    ("variables", "peer", "is_believed"),
    [
        ({}, "127.0.0.1", False),
        (PUBLIC, "127.0.0.1", True),
        (PUBLIC | {"NPI_PROXIES": "192.0.2.0/28, ::1"}, "192.0.2.5", True),
        ({"SITE_URL": "http://npi.example.com", "NPI_PROXIES": "192.0.2.0/28"}, "192.0.2.99", False),
    ],
)
def test_a_rate_limit_counts_the_address_that_only_a_proxy_may_give(
    configure, settings, db, variables, peer, is_believed
):
    configure(**variables)
    settings.ACCOUNT_RATE_LIMITS = {"use_link": "1/m/ip"}
    client = Client(headers=PROXIED if variables else {}, REMOTE_ADDR=peer)
    statuses = [
        client.post(reverse("join", args=["wrong"]), headers={"X-Forwarded-For": chain}).status_code
        for chain in ["198.51.100.1", "198.51.100.2", "203.0.113.9, 198.51.100.1"]
    ]
    assert statuses == [404, 404 if is_believed else 429, 429]


@pytest.mark.parametrize(
    ("options", "variables", "refusal"),
    [
        ("--host 192.0.2.1", {}, "set SITE_URL"),
        ("--host 192.0.2.1", {"SITE_URL": "http://localhost"}, "set SITE_URL"),
        ("--host 192.0.2.1", PUBLIC, "set NPI_PROXIES"),
        ("--host 192.0.2.1 --demo", {}, "only on loopback"),
        ("--host 192.0.2.1", {"NPI_DEMO": "1", "SITE_URL": "http://npi.example.com"}, "only on loopback"),
        ("--demo", {"SITE_URL": "https://localhost"}, "only on loopback"),
        ("--demo", {"NPI_PROXIES": "127.0.0.1"}, "only on loopback"),
        ("", {"NPI_PROXIES": "proxy.example.com"}, "NPI_PROXIES is 'proxy.example.com'"),
        ("", PUBLIC | {"SECRET_KEY": "changeme"}, "too easy to guess"),
        ("", PUBLIC | {"SECRET_KEY": "ab" * 30}, "too easy to guess"),
    ],
)
def test_an_unsafe_start_is_refused_before_anything_is_made(options, variables, refusal, tmp_path, monkeypatch):
    monkeypatch.setattr(serve, "interrupt_once_on", lambda *_: None)
    os.environ.update(variables)
    with pytest.raises(StartupError, match=refusal):
        serve.main([*options.split(), "--port=0"])
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("module", "variables", "refusal"),
    [
        ("config/settings.py", PUBLIC | {"NPI_DEMO": "1"}, "only on loopback"),
        ("config/settings.py", PUBLIC | {"SECRET_KEY": "changeme"}, "too easy to guess"),
        ("config/wsgi.py", {"NPI_DEMO": "1"}, "only on loopback"),
        ("config/wsgi.py", PUBLIC, "needs SECRET_KEY and DATABASE_URL"),
    ],
)
def test_another_server_is_held_to_the_same(module, variables, refusal):
    os.environ.update(variables)
    with pytest.raises(StartupError, match=refusal):
        runpy.run_path(module)


def test_the_demo_answers_nothing_that_came_through_a_proxy_or_from_afar(demo_mode, db):
    assert Client().get(reverse("account_login")).status_code == 200
    for client in [Client(REMOTE_ADDR="192.0.2.1"), Client(headers={"X-Forwarded-For": "192.0.2.1"})]:
        refusal = client.post(reverse("demo_sign_in", args=["reporter"]))
        assert (refusal.status_code, "only on its own machine" in refusal.text) == (400, True)
