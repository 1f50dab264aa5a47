import pytest
from django.core.management import call_command

from reporting.demo.facilities import FOLDER
from reporting.reports.models import Report
from reporting.reports.readiness import Readiness
from tests import reports, worked_cases


@pytest.mark.parametrize("name", worked_cases.names("site"))
def test_each_site_case_is_in_the_demo(name):
    assert (FOLDER / f"{name.removeprefix('site-')}.toml").read_text() == worked_cases.path(name).read_text()


def test_the_demo_is_loaded_once_with_reports_at_different_points(edition, demo_mode):
    call_command("load_demo")
    call_command("load_demo")
    by_name = {report.facility.name: report for report in Report.objects.all()}
    assert Report.objects.count() == len(by_name) == 6
    assert by_name["Example Coffee Roasters"].submissions.count() == 1
    assert Readiness(reports.draft_of(by_name["Example Maltings"])).blockers == []
    assert Readiness(reports.draft_of(by_name["Example Plains Malt"])).blockers
