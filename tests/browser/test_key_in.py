from playwright.sync_api import expect

from tests import reports
from tests.browser.accessibility import PHONE, faults_in


def test_copy_and_tick(user_page, live_server, organisation, edition, user):
    page, name = user_page, "=1+1 <b>Works</b>"
    report = reports.report_of_case(organisation, "site-confectionery")
    report.facility.name = name
    report.facility.save()
    submission = reports.submitted(report, user)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.set_viewport_size(PHONE)
    page.goto(live_server.url + submission.get_absolute_url())
    page.get_by_role("link", name="Key-in sheet").click()
    page.wait_for_load_state()

    for label, copied in [("Facility name", name), ("Ethanol: Air, fugitive", "10485.5")]:
        button = page.get_by_role("button", name=f"Copy {label}")
        button.press("Enter")
        expect(button).to_have_text("Copied")
        assert page.evaluate("navigator.clipboard.readText()") == copied

    tick, status = page.get_by_role("checkbox", name="Ethanol: Air, fugitive"), page.locator("[data-status]")
    tick.press("Space")
    expect(status).to_have_text("Saved")
    page.reload()
    expect(tick).to_be_checked()
    assert not faults_in(page)

    page.context.set_offline(True)
    tick.click()
    expect(status).to_contain_text("not saved")
    expect(tick).to_be_checked()
