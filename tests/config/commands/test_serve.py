"""`npi-reporter serve` and `worker`, run for real. A start is costly, so each is put to several uses."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from tempfile import TemporaryFile
from types import SimpleNamespace
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import psutil
import psycopg
import pytest
from django.conf import settings
from playwright.sync_api import expect

from config.cluster.private import Cluster
from config.commands import serve
from config.errors import StartupError
from reporting.accounts.sealing import seal
from reporting.accounts.tasks import send_mail
from tests.config.processes import eventually
from tests.reporting.accounts.smtp import smtp_server

SENDER, TO = "npi@example.com", "someone@example.com"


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

    def read(self, path, headers=None):
        try:
            response = urlopen(Request(self.address + path, headers=headers or {}))
        except HTTPError as refusal:
            response = refusal
        with response:
            return response.read().decode()

    def services(self):
        """The web server and the worker each lead a session."""
        return [child for child in self.process.children() if os.getsid(child.pid) == child.pid]

    def health(self):
        return json.loads(self.read("health"))

    def stop(self):
        with suppress(psutil.NoSuchProcess):
            self.process.terminate()
        self.process.stdout.close()
        return self.process.wait()


@pytest.fixture(scope="module")
def first_starts(tmp_path_factory):
    """`serve` and `worker` start at once on an empty folder. The first is interrupted as soon as it is up, and the
    second once it has been given mail. Other tests copy the folder's database, which spares them the migrations.
    """
    data, key = tmp_path_factory.mktemp("first"), settings.SECRET_KEY
    job = [send_mail.queue, send_mail.name, json.dumps({"subject": "News", "sealed_body": seal("A link"), "to": TO})]
    with TemporaryFile("w+") as log, smtp_server() as smtp, ExitStack() as running:
        site = Site(data, "serve", "--port=0", stderr=log, SECRET_KEY=key)
        running.callback(site.stop)
        worker = Site(data, "worker", stderr=log, SECRET_KEY=key, EMAIL_URL=smtp.url, EMAIL_FROM=SENDER)
        running.callback(worker.stop)

        descendants = site.wait_until_up().process.children(recursive=True)
        os.killpg(site.process.pid, signal.SIGINT)  # As a terminal does.
        statuses = [site.process.wait()]

        worker.wait_until_up()
        with psycopg.connect(Cluster(data).url, autocommit=True) as database:
            database.execute("INSERT INTO procrastinate_jobs (queue_name, task_name, args) VALUES (%s, %s, %s)", job)
            waiting = "SELECT FROM procrastinate_jobs WHERE task_name = %s"
            eventually(lambda: not database.execute(waiting, [send_mail.name]).rowcount)
        descendants += worker.process.children(recursive=True)
        statuses += [worker.stop()]
        eventually(lambda: have_ended(descendants))
        log.seek(0)
        return SimpleNamespace(data=data, site=site, statuses=statuses, log=log.read(), inbox=list(smtp.inbox))


@pytest.fixture
def start(tmp_path, first_starts):
    sites = []

    def start(*arguments, **variables):
        folder = tmp_path / "demo" if "--demo" in arguments else tmp_path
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


def test_two_first_starts_take_turns_and_an_early_ctrl_c_stops_one_quietly(first_starts):
    assert first_starts.statuses == [0, 0]
    assert not (first_starts.data / "postgres" / "postmaster.pid").exists()
    assert "Traceback" not in first_starts.log


def test_the_worker_alone_sends_mail(first_starts):
    [message] = first_starts.inbox
    assert (message["From"], message["To"], message.get_content().strip()) == (SENDER, TO, "A link")


def test_the_demo_mends_itself_and_a_real_site_takes_its_port_once_it_is_killed(start, first_starts, tmp_path, page):
    demo, cluster = start("serve", "--demo", "--port=0"), Cluster(tmp_path / "demo")
    assert not demo.links
    assert "Facility reporter" in demo.read("")
    assert "body" in demo.read("static/admin/css/base.css")
    eventually(lambda: demo.health() == {"database": True, "worker": True})

    worker = workers_seen(cluster)
    for service in demo.services():
        service.kill()
    eventually(lambda: workers_seen(cluster) > worker)
    assert "Facility reporter" in demo.read("")

    orphans = demo.process.children(recursive=True)
    demo.process.kill()
    eventually(lambda: have_ended(orphans))
    with cluster.running():
        pass  # Adopts it, and so stops it.

    port = urlsplit(demo.address).port
    site = start("serve", "--no-worker", f"--port={port}", SECRET_KEY=settings.SECRET_KEY)
    assert "There are no accounts yet" in site.read("")
    assert len(site.services()) == 1
    assert f"a token from {site.address}" in site.read("api/v1/submissions", {"X-Forwarded-Proto": "https"})
    assert site.links == [first_starts.site.links[0].replace(first_starts.site.address, site.address)]

    page.goto(site.links[0])
    page.get_by_label("Organisation").fill("Test organisation")
    page.get_by_label("Full name").fill("Operator")
    page.get_by_label("Email address").fill("operator@example.com")
    for field in page.get_by_label("Password").all():
        field.fill("kiln barley ledger")

    pid_file = tmp_path / "postgres" / "postmaster.pid"
    site.process.suspend()  # So that it does not mend the database before the form is sent.
    try:
        os.kill(int(pid_file.read_text().split()[0]), signal.SIGQUIT)  # It stops at once, as on a full disk.
        eventually(lambda: not pid_file.exists())
        page.get_by_role("button", name="Create account").click()
        expect(page.get_by_role("alert")).to_have_text("Nothing was saved.")
    finally:
        site.process.resume()
    eventually(lambda: site.health()["database"])
    for field in page.get_by_label("Password").all():
        field.fill("kiln barley ledger")
    page.get_by_role("button", name="Send it again").click()
    expect(page).to_have_url(site.address)
    assert page.reload().ok
    page.context.close()  # Or the server would wait for its idle connections.

    descendants = site.process.children(recursive=True)
    assert site.stop() == 0
    assert not pid_file.exists()
    eventually(lambda: have_ended(descendants))


def test_no_link_is_printed_once_there_is_an_account(user):
    assert re.findall(r"http://\S+", serve.greeting("http://127.0.0.1:8000", None)) == ["http://127.0.0.1:8000/"]


def test_a_busy_port_is_explained(monkeypatch):
    monkeypatch.setattr(serve, "PORT_PATIENCE", 0)
    with socket.create_server((serve.HOST, 0)) as other, pytest.raises(StartupError, match=r"is in use.*--port"):
        serve.listen(serve.HOST, other.getsockname()[1])
