from io import BytesIO

import pytest
from django.db import DatabaseError, connection, transaction
from django.urls import reverse
from pypdf import PdfReader

from reporting.documents import pdf
from reporting.documents.record import digest_of
from reporting.facilities.models import Facility
from reporting.reports import evidence
from reporting.reports.models import Fuel, Reason, Report, Source
from reporting.submissions import tasks, workflow
from reporting.submissions.models import Document, Submission
from tests import reports
from tests.jobs import run_jobs
from tests.pages import errors, fill, main_form, save, text_of

SIGNED = {"position": "Plant engineer", "agrees": True, "password": reports.PASSWORD}


@pytest.fixture
def ready(organisation, edition):
    return reports.made_ready(reports.report_of_case(organisation, "basic-kiln-layers"))


@pytest.fixture
def submission(ready, user):
    return workflow.certify(ready, user, reports.DECLARATION)


@pytest.fixture
def quick_pdf(monkeypatch):
    monkeypatch.setattr(pdf, "render", lambda record, public: b"%PDF " + record.digest.encode())


def test_a_submission_is_a_hashed_copy_with_a_row_for_each_figure(submission):
    assert digest_of(Submission.objects.get().text) == submission.digest
    amounts = {(row.substance, row.destination): (float(row.kg), row.techniques) for row in submission.amounts.all()}
    assert amounts["pm10", "air_point"] == (2550, [4])
    assert {substance for substance, _ in amounts} == {"co", "nox", "pah", "pm10", "pm25", "so2", "tvoc"}


def test_a_trace_is_stored_unrounded(organisation, edition, user):
    report = reports.made_ready(reports.report_of_case(organisation, "site-confectionery"))
    stored = workflow.certify(report, user, reports.DECLARATION).amounts.get(
        substance="pah", destination="air_fugitive"
    )
    assert stored.kg == reports.draft_of(report).assessment.substances["pah"].air_fugitive > 0


def test_a_report_with_an_error_is_not_submitted(report, user):
    with pytest.raises(workflow.Refused):
        workflow.certify(report, user, reports.DECLARATION)


def test_a_submission_is_shown_as_stored(site, ready, submission):
    Fuel.objects.update(answers={"amount": "1 GJ"})
    ready.facility.name = "Renamed Works"
    ready.facility.save()
    shown = text_of(site.get(ready.get_absolute_url()).follow())
    assert "2,120" in shown
    assert "Renamed" not in shown


@pytest.mark.parametrize("table", ["submission", "amount", "attachment", "document"])
@pytest.mark.parametrize("sql", ["UPDATE {} SET {} = DEFAULT", "DELETE FROM {}", "TRUNCATE {} CASCADE"])
def test_sql_cannot_change_a_submission(submission, table, sql):
    column = {"submission": "text", "amount": "kg", "attachment": "name", "document": "content"}[table]
    connection.check_constraints()
    with pytest.raises(DatabaseError, match="cannot be changed"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql.format(f"submissions_{table}", column))


def test_a_submitted_report_takes_no_more_changes(site, ready, user):
    open_tab = site.get(reports.url(ready, "reduction"))
    workflow.certify(ready, user, reports.DECLARATION)
    assert "your change was not saved" in save(open_tab, {"activities": "Too late"}).follow()
    assert reports.draft_of(ready).report.reduction_activities == ""
    site.get(reverse("reports:delete", args=[ready.pk]), status=404)


def test_a_double_click_makes_one_submission(site, ready):
    form = fill(site.get(reports.url(ready, "declare")), SIGNED)
    assert form.submit().location == form.submit().location == Submission.objects.get().get_absolute_url()


def test_nothing_is_signed_if_the_report_changed_after_it_was_shown(site, ready):
    shown = site.get(reports.url(ready, "declare"))
    Fuel.objects.update(answers={"amount": "61000 GJ"})
    refused = save(shown, SIGNED)
    assert "nothing was signed" in refused
    assert main_form(refused)["position"].value == "Plant engineer"
    assert not Submission.objects.exists()


@pytest.mark.parametrize(
    "change",
    [
        lambda report: Facility.objects.update(business_name="Another business"),
        lambda report: Reason.objects.update(reason="Another reason."),
        lambda report: Report.objects.update(confidentiality_claim="A secret."),
        lambda report: evidence.attach("bill.pdf", b"A bill", Source.objects.get()),
    ],
)
def test_every_part_of_the_report_is_covered_by_what_is_signed(site, ready, change):
    shown = site.get(reports.url(ready, "declare"))
    change(ready)
    assert "nothing was signed" in save(shown, SIGNED)


def test_a_wrong_password_signs_nothing(site, ready):
    page = save(site.get(reports.url(ready, "declare")), SIGNED | {"password": "a guess"})
    assert errors(page) == {"password": "That is not your password."}
    assert not Submission.objects.exists()


def test_removing_the_certifier_changes_nothing(submission, user):
    user.delete()
    stored = Submission.objects.get()
    assert (stored.text, stored.events.get().made_by) == (submission.text, "Facility reporter")


def test_the_site_tells_anyone_whether_it_holds_a_hash(client, submission):
    def answer(digest):
        return client.get(reverse("submissions:check"), {"hash": digest}).text

    held = answer(f" {submission.digest[:30].upper()}\n{submission.digest[30:]}")
    assert "This site holds that submission" in held
    assert submission.facility_name not in held
    assert "holds no submission" in answer("0" * 64)
    assert "from 16 to 64 characters" in answer(submission.digest[:15])


def test_the_page_shows_progress_until_the_pdf_is_made(site, submission):
    assert "Making the PDF" in site.get(submission.get_absolute_url())
    site.get(reverse("submissions:pdf", args=[submission.pk]), status=404)

    tasks.make_pdf(submission.pk)
    download = site.get(submission.get_absolute_url(), headers={"HX-Request": "true"}).click("Download the PDF")
    assert download.content_type == "application/pdf"
    assert submission.digest in "".join(
        "".join(page.extract_text().split()) for page in PdfReader(BytesIO(download.body)).pages
    )


def test_a_job_that_runs_twice_keeps_the_first_pdf(submission, quick_pdf, monkeypatch):
    tasks.make_pdf(submission.pk)
    monkeypatch.setattr(pdf, "render", lambda record, public: b"another")
    tasks.make_pdf(submission.pk)
    assert bytes(Document.objects.get().content) == b"%PDF " + submission.digest.encode()


@pytest.mark.django_db(transaction=True)
def test_a_job_that_fails_is_run_again(submission, monkeypatch):
    outcomes = iter([OSError("The disk is full."), b"%PDF"])

    def render(record, public):
        if isinstance(outcome := next(outcomes), Exception):
            raise outcome
        return outcome

    monkeypatch.setattr(pdf, "render", render)
    run_jobs()
    run_jobs()
    assert bytes(Document.objects.get().content) == b"%PDF"
