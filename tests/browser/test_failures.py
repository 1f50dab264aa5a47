"""What a browser does when a background request fails, and with a script that should not be there."""

from django.urls import reverse
from playwright.sync_api import expect

from tests.pages import session_cookie

PLANT = """() => new Promise((resolve) => {
    document.addEventListener("securitypolicyviolation", ({ effectiveDirective }) => resolve(effectiveDirective));
    document.body.insertAdjacentHTML("beforeend", "<button id=planted onclick='this.remove()'></button>");
    planted.click();
    if (!window.planted) resolve("It ran.");
})"""


def test_a_failed_preview_says_why_until_one_succeeds(live_server, page, library_admin, edition):
    cookies = [{**session_cookie(library_admin), "url": live_server.url}]
    page.context.add_cookies(cookies)
    page.goto(live_server.url + reverse("admin:factors_factor_add"))
    value, alert = page.locator("#id_value"), page.get_by_role("alert")

    page.context.set_offline(True)
    value.fill("1")
    expect(alert).to_contain_text("could not be reached")
    page.context.set_offline(False)
    page.context.clear_cookies(name=cookies[0]["name"])
    value.fill("2")
    expect(alert).to_contain_text("signed out")
    expect(page.get_by_label("Password")).to_have_count(0)
    page.context.add_cookies(cookies)
    value.fill("3")
    expect(alert).to_have_count(0)

    assert page.evaluate(PLANT) == "script-src-attr"
