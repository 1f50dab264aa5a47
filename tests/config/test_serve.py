"""`npi-reporter serve` and `worker`, run for real."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from tempfile import TemporaryFile
from types import SimpleNamespace
from urllib.parse import urlsplit
from urllib.request import urlopen

import psutil
import psycopg
import pytest
from playwright.sync_api import expect

from config import serve
from config.cluster import Cluster
from config.errors import StartupError
from reporting.accounts.sealing import seal
from reporting.accounts.tasks import send_mail
from tests.config.processes import eventually
from tests.reporting.accounts.smtp import smtp_server


class Site:
    def __init__(self, data, *arguments, stderr=None, **variables):
        self.process = psutil.Popen(
            [sys.executable, "manage.py", *arguments],
            env={"PATH": os.environ["PATH"], "NPI_DATA_DIR": str(data), "WEB_CONCURRENCY": "1", **variables},
            stdout=subprocess.PIPE,
            stderr=stderr,
            text=True,
            start_new_session=True,
        )

    def wait_until_up(self):
        self.greeting = ""
        while "Ctrl-C" not in self.greeting:
            line = self.process.stdout.readline()
            assert line, "The site did not start."
            self.greeting += line
        self.address, *self.links = re.findall(r"http://\S+", self.greeting) or [None]
        return self

    def read(self, path):
        with urlopen(self.address + path) as response:
            return response.read().decode()

    def stop(self):
        with suppress(psutil.NoSuchProcess):
            self.process.terminate()
        self.process.stdout.close()
        return self.process.wait()


@pytest.fixture(scope="session")
def first_starts(tmp_path_factory):
    """Two starts at once on an empty folder, each interrupted as soon as it is up. Other tests copy the folder."""
    data, descendants = tmp_path_factory.mktemp("first"), []
    with TemporaryFile("w+") as log:
        sites = [Site(data, "serve", "--port=0", stderr=log) for _ in range(2)]
        try:
            for site in sites:
                descendants += site.wait_until_up().process.children(recursive=True)
                os.killpg(site.process.pid, signal.SIGINT)  # As a terminal does.
            statuses = [site.process.wait() for site in sites]
        finally:
            for site in sites:
                site.stop()
        eventually(lambda: have_ended(descendants))
        log.seek(0)
        return SimpleNamespace(data=data, statuses=statuses, log=log.read())


@pytest.fixture
def start(tmp_path, first_starts):
    """Starts on a database that is migrated already, which is most of the cost of a first start."""
    sites = []

    def start(*arguments, **variables):
        folder = tmp_path / "demo" if "--demo" in arguments else tmp_path
        if not sites:
            folder.mkdir(exist_ok=True)
            subprocess.run(["cp", "-a", first_starts.data / "postgres", folder], check=True)
        sites.append(Site(tmp_path, *arguments, **variables))
        return sites[-1].wait_until_up()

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
    site = start("serve", "--demo", "--port=0")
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
    killed = start("serve", "--port=0")
    assert "There are no accounts yet" in killed.read("")
    orphans = killed.process.children(recursive=True)
    killed.process.kill()
    eventually(lambda: have_ended(orphans))

    site = start("serve", f"--port={urlsplit(killed.address).port}")
    assert site.links == killed.links
    assert site.links[0].startswith(site.address)
    page.goto(site.links[0])
    page.get_by_label("Organisation").fill("Test organisation")
    page.get_by_label("Full name").fill("Operator")
    page.get_by_label("Email address").fill("operator@example.com")
    for field in page.get_by_label("Password").all():
        field.fill("kiln barley ledger")
    page.get_by_role("button", name="Create account").click()
    expect(page).to_have_url(site.address)
    assert page.reload().ok
    page.context.close()  # Or the server would wait for its idle connections.


def test_no_link_is_printed_once_there_is_an_account(user):
    assert re.findall(r"http://\S+", serve.greeting("http://127.0.0.1:8000", None)) == ["http://127.0.0.1:8000/"]


def test_two_first_starts_take_turns_and_an_early_ctrl_c_stops_them_quietly(first_starts):
    assert first_starts.statuses == [0, 0]
    assert not (first_starts.data / "postgres" / "postmaster.pid").exists()
    assert "Traceback" not in first_starts.log


def test_the_worker_alone_sends_mail_and_keeps_no_trace_of_it(start, tmp_path, settings):
    job = [send_mail.name, json.dumps({"subject": "News", "sealed_body": seal("A link"), "to": "a@example.com"})]
    with smtp_server() as smtp:
        worker = start("worker", EMAIL_URL=smtp.url, EMAIL_FROM="npi@example.com", SECRET_KEY=settings.SECRET_KEY)
        with psycopg.connect(Cluster(tmp_path).url, autocommit=True) as database:
            database.execute(
                "INSERT INTO procrastinate_jobs (queue_name, task_name, args) VALUES ('default', %s, %s)", job
            )
            [message] = eventually(lambda: smtp.inbox)
            eventually(
                lambda: not database.execute("SELECT FROM procrastinate_jobs WHERE task_name = %s", job[:1]).rowcount
            )
    assert (message["From"], message.get_content().strip()) == ("npi@example.com", "A link")
    assert worker.stop() == 0
    assert not (tmp_path / "postgres" / "postmaster.pid").exists()


def test_a_busy_port_is_explained(monkeypatch):
    monkeypatch.setattr(serve, "PORT_PATIENCE", 0)
    with socket.create_server((serve.HOST, 0)) as other, pytest.raises(StartupError, match=r"is in use.*--port"):
        serve.listen(other.getsockname()[1])
