"""What each version made, which every later one must open. Never replace a released version's files.

The figures beside a report file are those that its version gave. `scripts/store_fixtures.py` makes a new folder.
"""

import hashlib
import json
from datetime import timedelta
from pathlib import Path

import pytest
from django.conf import global_settings
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.test import Client, override_settings
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from config.backups import archive
from config.backups.restore import restore
from estimation.assessment import assess
from estimation.core import display
from estimation.core.codes import MEDIA
from estimation.readers.report_file import read_report
from estimation.results.outcome import outcome_of
from factors.models import Edition
from factors.shipped import shipped_library
from reporting.accounts import invitations
from reporting.api.models import Token
from reporting.corrections.models import Recheck
from reporting.documents import changes, pdf
from reporting.documents.verification import verify
from reporting.documents.verification.recalculation import recalculate
from reporting.reports.draft import Draft
from reporting.reports.models import Comment, File, Report
from reporting.submissions.models import Document, Submission
from tests.config.databases import BACKUPS, empty_database
from tests.jobs import run_jobs
from tests.reporting.accounts.people import code_for, link_in, sign_in

FOLDER = Path(__file__).parent


def expected(version, name):
    return json.loads((version / f"{name}.expected.json").read_text())


def figures_in(outcome):
    """By the keys that `recalculate` uses."""
    figures = {("fuel",): outcome["fuel_burnt_t"]} | {("use", code): kg for code, kg in outcome["use"].items()}
    for code, total in outcome["substances"].items():
        amounts = {medium: total.get(medium) for medium in MEDIA} | total.get("transfers", {})
        figures |= {("total", code, to): kg for to, kg in amounts.items()}
    return {key: float(value) for key, value in figures.items() if value is not None}


def assert_accounted_for(outcome, then, record):
    """Each figure is the same as it was, or is listed as corrected, as a withheld one is."""
    listed = recalculate(record, display.quantity).by_key
    was, now = figures_in(then), figures_in(outcome.model_dump())
    differing = {key for key in was | now if now.get(key) != pytest.approx(was.get(key), rel=1e-5, abs=1e-15)}
    assert differing <= listed.keys()
    assert len(differing) < len(was) / 2
    for code, total in outcome.substances.items():
        if total.waits_for:
            assert {listed[key].now for key in was if key[:2] == ("total", code)} <= {"waiting for an answer"}


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*/*.pdf")), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_submission_verifies_and_its_report_file_gives_its_figures(path):
    verdict = verify(path.read_bytes())
    record = verdict.record
    assert verdict.faults == []
    assert record.digest in pdf.html(record)
    assert changes.sheet_of_record(record)["facility", "name"].text == record.facility.name

    if (file := path.with_suffix(".json")).exists():
        read_report(file, shipped_library())
        library = record.stored_library()  # Since a later version may ship other factors.
        outcome = outcome_of(assess(read_report(file, library), library))
        assert_accounted_for(outcome, expected(path.parent, path.stem), record)


@pytest.fixture(scope="module", params=[path.parent for path in BACKUPS], ids=lambda path: path.name)
def restored(request, django_db_setup, django_db_blocker):
    """A version's folder, with its backup restored under another role's name."""
    with django_db_blocker.unblock(), empty_database(), archive.opened(request.param / "backup.zip") as backup:
        restore(backup, overwrite=False)
        with override_settings(SECRET_KEY=backup.key, PASSWORD_HASHERS=global_settings.PASSWORD_HASHERS):
            yield request.param


def test_a_backups_submissions_evidence_and_drafts_are_whole(restored):
    submissions = Submission.objects.all()
    assert {each.digest: each.review.state for each in submissions} == expected(restored, "backup")["states"]
    for each in submissions:
        assert verify(f'{{"record": {each.text}, "sha256": "{each.digest}"}}'.encode()).faults == []
    assert verify(bytes(Document.objects.filter(is_public=False).earliest("pk").content)).faults == []
    assert {hashlib.sha256(file.content).hexdigest() == file.digest for file in File.objects.all()} == {True}
    assert Comment.objects.get().text.endswith("this year’s?\n\\.\nSee C:\\Tests.")

    draft = Draft(Report.objects.get(pk=expected(restored, "backup")["draft"]))
    (signed,) = PdfReader(restored / "every-technique.pdf").attachments[pdf.ATTACHMENT]
    assert draft.assessment.inputs.incomplete == []
    assert_accounted_for(outcome_of(draft.assessment), expected(restored, "every-technique"), verify(signed).record)


def test_a_backups_invitation_works_until_it_expires(restored, monkeypatch):
    link = link_in(expected(restored, "backup")["invitation"])
    with archive.opened(restored / "backup.zip") as backup:
        made_at = backup.manifest.made_at
    monkeypatch.setattr(timezone, "now", lambda: made_at)
    assert Client().get(link, follow=True).status_code == 200
    monkeypatch.setattr(timezone, "now", lambda: made_at + invitations.LIFETIME + timedelta(minutes=1))
    assert Client().get(link, follow=True).status_code == 404


def test_a_backups_people_can_sign_in_and_open_their_pages(restored):
    facts, client = expected(restored, "backup"), Client()
    assert Token.objects.owner_of(facts["token"]).email == facts["email"]

    assert sign_in(client, facts["email"], facts["password"]).request["PATH_INFO"] == reverse("mfa_authenticate")
    client.post(reverse("mfa_authenticate"), {"code": code_for(facts["two_step"])})
    for page in ["/", Report.objects.latest("pk").get_absolute_url(), Submission.objects.first().get_absolute_url()]:
        assert client.get(page).status_code == 200, page


def test_what_was_frozen_in_a_backup_stays_frozen(restored):
    assert Edition.objects.available().count() == 2
    for change in [
        "UPDATE submissions_submission SET text = ''",
        "TRUNCATE submissions_document",
        "UPDATE factors_factor SET note = 'Changed'",
    ]:
        with pytest.raises(DatabaseError, match="cannot be changed"), connection.cursor() as cursor:
            cursor.execute(change)


def test_a_backups_queued_jobs_run(restored, settings, monkeypatch, mailoutbox):
    settings.SENDS_MAIL = True
    monkeypatch.setattr(pdf, "render", lambda record, public: b"%PDF")  # A real one takes seconds.
    assert not all(each.has_documents for each in Submission.objects.all())
    call_command("recheck_submissions", verbosity=0)
    run_jobs()
    assert {each.submission for each in Recheck.objects.all()} == set(Submission.objects.current())
    for each in Recheck.objects.all():
        assert each.differs == bool(verify(each.submission.record.sealed().encode()).corrections)
    assert all(each.has_documents for each in Submission.objects.all())
    assert any(expected(restored, "backup")["invitation"] in message.body for message in mailoutbox)
