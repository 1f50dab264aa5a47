from tests import reports
from tests.browser.accessibility import PHONE


def test_a_consultant_finds_a_site_and_unfolds_a_total_on_a_phone(reporter, organisation):
    page = reporter.page
    for name in ("site-malt", "site-coffee", "site-chemical"):
        report = reports.report_of_case(organisation, name)
    reports.new_report(organisation, name="Riverside Maltings")
    page.set_viewport_size(PHONE)
    page.reload()
    reporter.is_accessible()

    reporter.type("Name or suburb", "riverside")
    reporter.press("Filter")
    reporter.sees("1 of 4 facilities")
    reporter.follow("Clear")
    reporter.follow("Totals by substance")
    reporter.select("Year", str(report.year))
    reporter.press("Filter")

    reporter.follow("sites with Carbon monoxide")
    reporter.is_at("Carbon monoxide by site")
    reporter.sees("Includes drafts")
