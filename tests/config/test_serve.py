"""`npi-reporter serve`, run for real."""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from urllib.parse import urlsplit
from urllib.request import urlopen

import psutil
import psycopg
import pytest
from playwright.sync_api import expect

from config import serve
from config.cluster import Cluster
from config.errors import StartupError
from tests.config.processes import eventually


class Site:
    def __init__(self, data, *options):
        self.process = psutil.Popen(
            [sys.executable, "manage.py", "serve", *options],
            env={**os.environ, "NPI_DATA_DIR": str(data), "DATABASE_URL": "", "WEB_CONCURRENCY": "1"},
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )

    def wait_until_up(self):
        self.greeting = ""
        while "Ctrl-C" not in self.greeting:
            line = self.process.stdout.readline()
            assert line, "The site did not start."
            self.greeting += line
        self.address, *self.links = re.findall(r"http://\S+", self.greeting)
        return self

    def read(self, path):
        with urlopen(self.address + path) as response:
            return response.read().decode()

    def stop(self):
        with suppress(psutil.NoSuchProcess):
            self.process.terminate()
        self.process.stdout.close()
        return self.process.wait()


@pytest.fixture
def start(tmp_path):
    sites = []

    def start(*options, wait=True):
        sites.append(Site(tmp_path, "--port=0", *options))
        return sites[-1].wait_until_up() if wait else sites[-1]

    yield start
    for site in sites:
        site.stop()


def have_ended(processes):
    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, processes))


def workers_seen(cluster):
    with psycopg.connect(cluster.url) as connection:
        return connection.execute("SELECT coalesce(max(id), 0) FROM procrastinate_workers").fetchone()[0]


def test_the_demo_serves_mends_itself_and_stops(start, tmp_path):
    site = start("--demo")
    cluster = Cluster(tmp_path / "demo")
    assert not site.links
    assert "Facility reporter" in site.read("")
    assert site.read("static/admin/css/base.css")

    worker = eventually(lambda: workers_seen(cluster))
    for child in site.process.children():
        if os.getsid(child.pid) == child.pid:  # The web server and the worker each lead a session.
            child.kill()
    eventually(lambda: workers_seen(cluster) > worker)
    assert "Facility reporter" in site.read("")

    descendants = site.process.children(recursive=True)
    assert site.stop() == 0
    assert not (cluster.data / "postmaster.pid").exists()
    eventually(lambda: have_ended(descendants))


def test_a_real_site_offers_its_first_account_again_after_being_killed(start, page):
    killed = start()
    assert "There are no accounts yet" in killed.read("")
    orphans = killed.process.children(recursive=True)
    killed.process.kill()
    eventually(lambda: have_ended(orphans))

    site = start(f"--port={urlsplit(killed.address).port}")
    assert site.links == killed.links
    page.goto(site.links[0])
    page.get_by_label("Organisation").fill("Test organisation")
    page.get_by_label("Full name").fill("Operator")
    page.get_by_label("Email address").fill("operator@example.com")
    for field in page.get_by_label("Password").all():
        field.fill("kiln barley ledger")
    page.get_by_role("button", name="Create account").click()
    expect(page).to_have_url(site.address)
    assert page.reload().ok
    page.close()  # Or the server would wait for its idle connections.


def test_no_link_is_printed_once_there_is_an_account(user):
    assert re.findall(r"http://\S+", serve.greeting("http://127.0.0.1:8000", None)) == ["http://127.0.0.1:8000/"]


def test_two_first_starts_take_turns_and_an_early_ctrl_c_stops_them_quietly(start, tmp_path, capfd):
    sites = [start(wait=False), start(wait=False)]
    descendants = []

    for site in sites:
        descendants += site.wait_until_up().process.children(recursive=True)
        os.killpg(site.process.pid, signal.SIGINT)  # As a terminal does.

    assert [site.process.wait() for site in sites] == [0, 0]
    eventually(lambda: have_ended(descendants))
    assert not (tmp_path / "postgres" / "postmaster.pid").exists()
    assert "Traceback" not in capfd.readouterr().err


def test_a_busy_port_is_explained(monkeypatch):
    monkeypatch.setattr(serve, "PORT_PATIENCE", 0)
    with socket.create_server((serve.HOST, 0)) as other, pytest.raises(StartupError, match=r"is in use.*--port"):
        serve.listen(other.getsockname()[1])
