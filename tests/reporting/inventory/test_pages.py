import pytest
from django.urls import reverse
from webtest import Upload

from reporting.inventory import forms, loading, tasks, uploads
from reporting.inventory.models import Load, Piece
from reporting.inventory.tasks import load_upload
from tests.pages import errors, text_of
from tests.reporting.inventory.files import EXTRACT, EXTRACT_FIGURES, figures, load


@pytest.fixture
def site(django_app, library_admin, edition):
    django_app.set_user(library_admin)
    return django_app


def upload(site, text, year=""):
    form = site.get(reverse("inventory:loads")).forms[1]
    form["file"], form["year"] = Upload("npi.csv", text.encode()), year
    return form.submit().maybe_follow()


def finished(site):
    load_upload((last := Load.objects.first()).pk)
    assert not Piece.objects.exists()
    return site.get(last.get_absolute_url())


def test_a_file_is_loaded_listed_and_removed(site, monkeypatch):
    monkeypatch.setattr(uploads, "PIECE", 100)
    assert "Waiting to start" in upload(site, EXTRACT + "72,502,Café Feedlot,,0143,<b>Soot,1,,,,\n", "2017/18")
    assert figures() == {}
    page = finished(site)
    assert "3 rows added" in text_of(page)
    assert "<b>Soot 1 row" in text_of(page)
    assert figures() == EXTRACT_FIGURES
    assert "2017–18 2 facilities" in text_of(site.get(reverse("inventory:loads")))
    question = page.click("Remove this file")
    assert figures() == EXTRACT_FIGURES
    assert "Nothing is loaded" in question.forms[1].submit().follow()
    assert figures() == {}


def test_a_refused_file_says_where(site):
    upload(site, EXTRACT.replace("1200", "lots"))
    assert "Nothing was loaded npi.csv, line 4" in text_of(finished(site))


def test_a_wrong_year_or_too_large_a_file_is_refused_at_once(site, monkeypatch):
    monkeypatch.setattr(forms, "LARGEST_FILE", 10)
    assert errors(upload(site, EXTRACT, "2018")).keys() == {"file", "year"}
    assert not Load.objects.exists()


def test_a_job_that_runs_again_changes_nothing(site):
    upload(site, EXTRACT)
    finished(site)
    assert "3 rows added" in finished(site)


@pytest.mark.parametrize("meanwhile", [Load.remove, lambda load: load_upload(load.pk)])
def test_a_load_that_is_removed_or_finished_while_it_is_read_adds_no_more(site, meanwhile, monkeypatch):
    upload(site, EXTRACT)
    waiting, staging = Load.objects.get(), loading.staging

    def interrupted():
        monkeypatch.setattr(loading, "staging", staging)
        meanwhile(waiting)
        return staging()

    monkeypatch.setattr(loading, "staging", interrupted)
    load_upload(waiting.pk)
    expected = ([], {}) if meanwhile is Load.remove else ([3], EXTRACT_FIGURES)
    assert ([load.added for load in Load.objects.all()], figures()) == expected


def test_a_fault_does_not_leave_a_load_running(site, monkeypatch):
    upload(site, EXTRACT)
    monkeypatch.setattr(loading.Staging, "analyse", lambda self: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        finished(site)
    assert Load.objects.get().pieces.exists()  # For the next try.
    tasks.fail_load(Load.objects.get().pk)
    assert "Try the file again" in finished(site)
    assert figures() == {}


def test_only_a_library_admin_or_the_operator_gets_in(client, user, regulator, edition):
    pk = load(EXTRACT).pk
    listing, one, removal = (
        reverse("inventory:loads"),
        *(reverse(f"inventory:{n}", args=[pk]) for n in ("load", "remove")),
    )
    for person in (user, regulator):
        client.force_login(person)
        answers = [*map(client.get, (listing, one, removal)), *map(client.post, (listing, removal))]
        assert {answer.status_code for answer in answers} == {404}
    regulator.is_superuser = True
    regulator.save()
    assert client.get(one).status_code == 200
