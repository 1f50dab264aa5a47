"""A colleague joins and signs in with two steps, on a phone, with the pages checked by axe."""

from axe_playwright_python.sync_playwright import Axe

from reporting.accounts.models import Policy
from tests.browser.reporter import Reporter
from tests.reporting.accounts.people import PASSWORD, code_for, link_in


def test_a_colleague_is_invited_and_sets_up_two_step_sign_in(user_page, live_server):
    page, person = user_page, Reporter(user_page)
    page.set_viewport_size({"width": 375, "height": 667})

    def check_and_press(button):
        assert not Axe().run(page).response["violations"]
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        person.press(button)

    page.get_by_role("link", name="People").click()
    person.follow("Invite someone")
    person.type("Email address", "certifier@example.com")
    person.choose("Certifier")
    check_and_press("Invite")
    link = link_in(page.inner_text("main"))
    person.follow("Done")
    person.sees("certifier@example.com Invited")
    Policy.objects.create(requires_two_step=True)
    check_and_press("Sign out")

    page.goto(live_server.url + link)
    person.type("Full name", "Site manager")
    person.type("Password", PASSWORD)
    person.type("Password again", PASSWORD)
    check_and_press("Create account")
    key = page.inner_text("#key")
    person.type("Code from the app", code_for(key))
    check_and_press("Turn on")
    person.sees("Your recovery codes")
    person.press("Sign out")

    person.type("Email address", "certifier@example.com")
    person.type("Password", PASSWORD)
    check_and_press("Sign in")
    person.type("Code", code_for(key))
    person.press("Sign in")
    page.get_by_role("link", name="Account", exact=True).click()
    person.sees("Two-step sign-in On")
    person.sees("Test organisation Certifier")
