from playwright.sync_api import expect

from reporting.reports.models import Comment, State
from reporting.submissions.models import Review
from tests import reports
from tests.browser.accessibility import PHONE


def test_a_regulator_unfolds_comments_and_returns_on_a_phone(reporter, user, organisation, context):
    user.jurisdictions = ["VIC"]
    user.save()
    signer = reports.member(organisation, "preparer", "certifier")
    reports.submitted(reports.report_of_case(organisation, "basic-malt-trips-1a"), signer)
    page = reporter.page
    page.set_viewport_size(PHONE)
    page.goto(f"{page.url}review/")
    reporter.sees("Weak evidence for Total VOC")
    reporter.open(page.locator(".queue a"))

    figure = page.locator(".figures summary")
    figure.press("Enter")
    reporter.sees("How it is worked out")
    box, add = page.get_by_label("Comment on Total"), page.get_by_role("button", name="Add the comment")
    box.fill("Is there a test?")
    figure.press("Enter")
    page.get_by_role("button", name="Return").click()
    expect(box).to_be_focused()
    reporter.sees("Add this comment first")

    cookies = context.cookies()
    context.clear_cookies(name="npi_session")
    add.click()
    reporter.sees("That was not saved")
    expect(box).to_have_value("Is there a test?")
    context.add_cookies(cookies)
    add.click()
    reporter.sees("1 comment, which the facility sees only if you return", "#decision")
    expect(figure).to_contain_text("1 comment")
    reporter.is_accessible()

    reporter.press("Return")
    page.locator("#decision").get_by_role("link", name="Total Volatile").click()
    expect(page.locator(".fold .comment")).to_contain_text("Is there a test?")
    assert (Review.objects.get().state, Comment.objects.get().is_sent) == (State.RETURNED, True)
