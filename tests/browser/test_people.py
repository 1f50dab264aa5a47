"""A colleague joins and signs in with two steps, on a phone."""

from reporting.accounts.models import Policy
from tests.browser.accessibility import PHONE
from tests.browser.reporter import Reporter
from tests.reporting.accounts.people import PASSWORD, code_for, link_in


def test_a_colleague_is_invited_and_sets_up_two_step_sign_in(user_page, live_server):
    page, person = user_page, Reporter(user_page)
    page.set_viewport_size(PHONE)

    page.get_by_role("link", name="People").click()
    person.follow("Invite someone")
    person.type("Email address", "certifier@example.com")
    person.choose("Certifier")
    person.press("Invite")
    link = link_in(page.inner_text("main"))
    person.follow("Done")
    person.sees("certifier@example.com Invited")
    Policy.objects.create(requires_two_step=True)
    person.press("Sign out")

    page.goto(live_server.url + link)
    person.type("Full name", "Site manager")
    person.type("Password", PASSWORD)
    person.type("Password again", PASSWORD)
    person.press("Create account")
    key = page.inner_text("#key")
    person.type("Code from the app", code_for(key))
    person.press("Turn on")
    person.sees("Your recovery codes")
    person.press("Sign out")

    person.type("Email address", "certifier@example.com")
    person.type("Password", PASSWORD)
    person.press("Sign in")
    person.type("Code", code_for(key))
    person.press("Sign in")
    page.get_by_role("link", name="Account", exact=True).click()
    person.sees("Two-step sign-in On")
    person.sees("Test organisation Certifier")
