from datetime import date
from decimal import Decimal

from reporting.reports.models import Report
from reporting.submissions.models import Submission
from tests import reports


def test_a_maltings_rolls_forward_and_submits_in_eight_pages(reporter, organisation, user):
    previous = reports.report_of_case(organisation, "site-malt")
    Report.objects.update(start=date(2024, 7, 1), end=date(2025, 6, 30))
    before = reports.submitted(previous, user).record.outcome.substances["nox"].air_point
    page, seen = reporter.page, []
    page.on("load", lambda page: seen.append(page.url))

    page.reload()
    reporter.follow("Start a year")
    reporter.press("Start the report")
    reporter.press()

    for field in page.locator(".field:has(.quantity)").all():
        last_year = Decimal(field.locator(".hint").inner_text().split()[2].replace(",", ""))
        rise = "1.205" if "Natural gas" in field.inner_text() else "1.02"
        field.locator("input").fill(f"{last_year * Decimal(rise)}")
    reporter.answer("No")
    reporter.choose("I have read what was carried over")
    reporter.press()

    reporter.sees("points from more natural gas at Kilns")
    reporter.press("Continue")
    reporter.sees("1 warning to correct or explain")
    reporter.press()
    reporter.sign()

    assert len(seen) == 8
    record = Submission.objects.get(start=date(2025, 7, 1)).record
    assert record.outcome.substances["nox"].air_point == before * Decimal("1.205")
    assert record.compared_with == "2024–25"
