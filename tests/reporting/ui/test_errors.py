"""The error pages, and what a full disk or a lost database does to a form."""

import errno
import os
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.files import temp
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from webtest import Upload

from reporting.accounts.models import User
from reporting.accounts.views import account
from reporting.reports.models import Evidence
from tests import reports
from tests.pages import fill, text_of

TYPED = 'Works "A" <b> & sons'
NAME = "/accounts/name/"


@pytest.fixture
def site(django_app, user):
    """A browser that is shown what a failure shows."""
    django_app.set_user(user)
    django_app.extra_environ["HTTP_ORIGIN"] = "http://testserver"
    return django_app


def send(form):
    return form.submit(expect_errors=True)


def name_form(site):
    form = list(site.get(NAME).forms.values())[-1]
    form["name"] = TYPED
    return form


def said(page):
    return page.status_code, text_of(page, "h1, [role=alert]")


@contextmanager
def failing(table, action, *, at_commit=False):
    """Have PostgreSQL itself do this when the table is written to."""
    timing = "DEFERRABLE INITIALLY DEFERRED" if at_commit else ""
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {action}; END $$")
        cursor.execute(
            f"CREATE CONSTRAINT TRIGGER fail AFTER INSERT OR UPDATE ON {table} {timing} "
            "FOR EACH ROW EXECUTE FUNCTION fail()"
        )
    try:
        yield
    finally:
        connection.close()
        with connection.cursor() as cursor:
            cursor.execute("DROP FUNCTION fail CASCADE")


@contextmanager
def no_database(empty_folder):
    connection.close()
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(connection.settings_dict, "HOST", str(empty_folder))
        yield


def test_a_form_outlasts_a_lost_database_and_a_full_disk(transactional_db, site, user, tmp_path):
    def health():
        answer = site.get("/health", expect_errors=True)
        return answer.status_code, answer.json

    form = name_form(site)
    with no_database(tmp_path):
        page = send(form)
        assert said(page) == (503, "The database is not available Nothing was saved.")
        assert said(site.get("/", status=503)) == (503, "The database is not available")
        assert site.get("/", headers={"HX-Request": "true"}, status=503).text == "The database is not available."
        assert site.get("/api/v1/submissions", headers={"Authorization": "Bearer a"}, status=503).json["errors"]
        assert health() == (503, {"database": False, "worker": False})

    with failing("accounts_user", "RAISE disk_full"):
        page = send(page.form)
        assert said(page) == (507, "The server’s disk is full Nothing was saved.")
    with failing("accounts_user", "PERFORM pg_terminate_backend(pg_backend_pid()), pg_sleep(9)", at_commit=True):
        page = send(page.form)
        assert said(page) == (503, "The database is not available Your change may not have been saved.")
    assert User.objects.get().name != TYPED
    assert send(page.form).location == reverse("account")
    assert User.objects.get().name == TYPED

    site.set_user(None)
    form = site.get(reverse("account_login")).form
    form["login"], form["password"] = user.email, reports.PASSWORD
    with failing("cache", "RAISE disk_full"), pytest.MonkeyPatch.context() as patch:
        patch.setattr("allauth.core.internal.ratelimit.CACHE_LOCK_WAIT_TIMEOUT", 0)
        page = send(form)
    assert said(page) == (507, "The server’s disk is full Nothing was saved.")  # Not "too many attempts".
    assert reports.PASSWORD not in page.text
    page.form["password"] = reports.PASSWORD
    assert send(page.form).location == reverse("home")

    for age, is_alive in [(60, False), (5, True)]:
        with connection.cursor() as cursor:
            beat = timezone.now() - timedelta(seconds=age)
            cursor.execute("INSERT INTO procrastinate_workers (last_heartbeat) VALUES (%s)", [beat])
        assert health() == (200, {"database": True, "worker": is_alive})
    connection.cursor().execute("DELETE FROM procrastinate_workers")


def test_a_fault_says_whether_anything_was_saved_before_it(transactional_db, site, monkeypatch):
    form = name_form(site)
    monkeypatch.setattr(account, "redirect", None)
    assert said(send(form)) == (500, "Something went wrong Your change may not have been saved.")
    monkeypatch.setattr(account, "OwnNameForm", None)
    assert said(send(form)) == (500, "Something went wrong Nothing was saved.")


def test_a_full_temporary_folder_keeps_the_answers_beside_a_file(site, organisation, edition, settings, monkeypatch):
    def write(data):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def on_a_full_disk(*args, make=temp.NamedTemporaryFile, **kwargs):
        made.append(file := make(*args, **kwargs))
        file.write = write
        return file

    settings.FILE_UPLOAD_MAX_MEMORY_SIZE, made = 0, []
    report = reports.report_of_case(organisation, "site-chemical")
    address = reverse("wizard:attach", args=[report.pk, reports.source_named(report, "Boiler").key])
    form = fill(site.get(address), {"file": Upload("test.pdf", b"A test")})
    with monkeypatch.context() as patch:
        patch.setattr(temp, "NamedTemporaryFile", on_a_full_disk)
        page = send(form)
    assert said(page) == (507, "The server’s disk is full Nothing was saved.")
    assert [Path(file.name).exists() for file in made] == [False]
    assert page.form["revision"].value == form["revision"].value

    page.form["file"] = Upload("test.pdf", b"A test")
    assert send(page.form).status_code == 302
    assert bytes(Evidence.objects.get().file.content) == b"A test"


def test_an_expired_form_can_be_sent_again_unless_it_is_another_sites(site):
    form = name_form(site)
    site.set_cookie("csrftoken", "a" * 32)
    foreign = form.submit(extra_environ={"HTTP_ORIGIN": "https://elsewhere.invalid"}, status=403)
    assert not foreign.forms
    page = send(form)
    assert said(page) == (403, "That page had expired Nothing was saved.")
    send(page.form)
    assert User.objects.get().name == TYPED


def test_a_request_past_a_limit_is_told_which(user, settings):
    settings.DATA_UPLOAD_MAX_NUMBER_FIELDS, settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 3, 100
    client = Client()
    client.force_login(user)
    for answers, status, title in [
        ({"name": [""] * 9}, 400, "too many answers"),
        ({"name": "a" * 200}, 413, "too large"),
    ]:
        page = client.post(NAME, answers)
        assert (page.status_code, title in page.text, "Nothing was saved." in page.text) == (status, True, True)
