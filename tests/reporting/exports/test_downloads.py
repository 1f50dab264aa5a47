import csv
from io import BytesIO, StringIO

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from reporting.accounts.models import User
from reporting.documents import national
from reporting.exports import years
from reporting.submissions import workflow
from reporting.submissions.models import Action
from tests import reports


def get(client, name, *args, **query):
    return client.get(reverse(f"exports:{name}", args=args, query=query))


def lines(response):
    return list(csv.DictReader(StringIO(response.getvalue().decode("utf-8-sig"), newline="")))


def summary(response):
    return CalamineWorkbook.from_filelike(BytesIO(response.getvalue())).get_sheet_by_name("Summary").to_python()


@pytest.fixture
def regulator_client(client, regulator):
    client.force_login(regulator)
    return client


def test_a_draft_has_a_workbook_for_its_members_only(organisation, edition, user_client, regulator_client):
    report = reports.report_of_case(organisation, "site-confectionery")
    assert reverse("exports:draft-workbook", args=[report.pk]) in user_client.get(report.get_absolute_url()).text
    response = get(user_client, "draft-workbook", report.pk)
    assert response["Content-Disposition"].endswith('"npi-report-example-chocolate-works-2026-06-30-draft.xlsx"')
    assert ["Carbon monoxide", 836.59, 672] in [line[:3] for line in summary(response)]
    assert get(regulator_client, "draft-workbook", report.pk).status_code == 404


def test_an_empty_draft_has_a_workbook(report, user_client):
    assert "No substance is reportable." in [line[0] for line in summary(get(user_client, "draft-workbook", report.pk))]


def test_a_submission_is_for_its_members_and_regulators(submission, user_client, regulator_client, regulator):
    for client in (user_client, regulator_client):
        assert summary(get(client, "workbook", submission.pk))[2][0].startswith("Version 1, signed by")
        [facility] = lines(get(client, "national-report", submission.pk, "facilities"))
        assert (facility["suburb"], facility["record_sha256"]) == ("Ballarat", submission.digest)
    assert get(user_client, "national-report", submission.pk, "other").status_code == 404

    User.objects.filter(pk=regulator.pk).update(jurisdictions=["WA"])
    assert get(regulator_client, "workbook", submission.pk).status_code == 404
    assert get(regulator_client, "national-report", submission.pk, "emissions").status_code == 404


def test_a_year_is_its_reports_one_after_another(organisation, edition, user, regulator, regulator_client, monkeypatch):
    """The year is read from the stored amounts and a report from its record, and the two must agree."""
    monkeypatch.setattr(years, "BATCH", 2)
    monkeypatch.setattr(national, "_CHUNK", 100)
    cases = ["site-chemical", "site-confectionery", "site-malt"]
    every = [reports.submitted(reports.report_of_case(organisation, case), user) for case in cases]
    User.objects.filter(pk=regulator.pk).update(jurisdictions=[submission.jurisdiction for submission in every])
    for table in national.TABLES:
        each = [lines(get(regulator_client, "national-report", submission.pk, table)) for submission in every]
        assert all(each)
        assert lines(get(regulator_client, "national-year", 2025, table)) == [row for own in each for row in own]

    response = get(regulator_client, "national-year", 2025, "facilities", jurisdiction="SA")
    assert response["Content-Disposition"] == 'attachment; filename="npi-sa-2025-2026-facilities.csv"'
    assert [line["facility_name"] for line in lines(response)] == ["Example Maltings"]


def test_a_year_has_the_latest_version_as_it_was_signed(submission, user, regulator, regulator_client):
    report = submission.report
    workflow.review(submission, Action.RETURN, regulator, "Check the gas.")
    second = reports.submitted(report, user)
    report.facility.name, report.facility.suburb = "Renamed", "Elsewhere"
    report.facility.save()

    [facility] = lines(get(regulator_client, "national-year", 2025, "facilities"))
    shown = [facility[column] for column in ("report_id", "version", "facility_name", "suburb")]
    assert shown == [str(second.pk), "2", "Example Chocolate Works", "Ballarat"]
    assert len(lines(get(regulator_client, "national-year", 2025, "transfers"))) == 1
    assert lines(get(regulator_client, "national-year", 2024, "emissions")) == []


def test_a_year_is_only_for_its_regulators(submission, user_client, regulator_client, regulator):
    assert get(user_client, "national-year", 2025, "emissions").status_code == 404
    assert get(regulator_client, "national-year", 2025, "emissions", jurisdiction="WA").status_code == 404
    User.objects.filter(pk=regulator.pk).update(jurisdictions=["WA"])
    assert lines(get(regulator_client, "national-year", 2025, "emissions")) == []
