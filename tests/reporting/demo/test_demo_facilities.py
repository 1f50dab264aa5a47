import pytest
from django.core.management import call_command
from django.urls import reverse

from reporting.accounts.demo import REPORTER, account_for
from reporting.demo.facilities import FOLDER
from reporting.reports.models import Report, State
from reporting.reports.readiness import Readiness
from tests import reports, worked_cases
from tests.pages import save


@pytest.mark.parametrize("name", worked_cases.names("site"))
def test_each_site_case_is_in_the_demo(name):
    assert (FOLDER / f"{name.removeprefix('site-')}.toml").read_text() == worked_cases.path(name).read_text()


def test_the_demo_is_loaded_once_with_reports_at_different_points(edition, demo_mode):
    call_command("load_demo")
    call_command("load_demo")
    assert Report.objects.count() == 10
    assert {report.state for report in Report.objects.all()} == set(State.values) - {"void", "withdrawn"}
    assert Readiness(reports.draft_of(Report.objects.get(state=State.READY))).blockers == []


def test_the_shortcuts_open_a_report_that_is_signed_with_no_password_and_a_finished_one(django_app, edition, demo_mode):
    call_command("load_demo")
    django_app.set_user(account_for(REPORTER))
    assert "Accepted" in django_app.get(reverse("demo:pdf")).follow()
    page = save(django_app.get(reverse("demo:ready")).follow(), {"position": "Site manager", "agrees": True})
    assert "Report submitted" in page.follow()
