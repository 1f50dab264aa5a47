"""A form that is sent after its sign-in has lapsed."""

import pytest
from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import reverse
from webtest import Upload

from reporting.accounts import demo
from reporting.accounts.models import Invitation, User
from reporting.reports.models import Evidence
from tests import reports
from tests.pages import fill, signed_in, text_of
from tests.reporting.accounts.people import PASSWORD, code_for, invite

TYPED = 'Works "A" <b> & sons'


def last_form(page, **answers):
    form = list(page.forms.values())[-1]
    for name, value in answers.items():
        form[name] = value
    return form


def lapsed(form):
    """The sign-in page that this form now leads to."""
    Session.objects.all().delete()
    page = form.submit().follow()
    assert "What you entered is kept" in text_of(page)
    return page


def sign_in(page, user):
    return last_form(page, login=user.email, password=PASSWORD).submit().follow()


def test_a_form_outlasts_signing_in_with_two_steps_and_is_offered_to_no_other_browser(site, user, secret):
    page = sign_in(lapsed(last_form(site.get(reverse("change_name")), name=TYPED)), user)
    page = last_form(page, code=code_for(secret)).submit().follow()
    assert User.objects.get().name != TYPED
    assert "no longer kept" in signed_in(user).get(page.request.path, follow=True).text
    last_form(page).submit()
    assert User.objects.get().name == TYPED


def test_an_address_that_takes_only_a_post_is_sent_one(site, user, user_client, organisation):
    invite(user_client, organisation)
    form = next(form for form in site.get(organisation.get_absolute_url()).forms.values() if "renew" in form.action)
    form.action = reverse("withdraw_invitation", args=[Invitation.objects.get().pk])
    assert "Withdrew" in text_of(last_form(sign_in(lapsed(form), user)).submit().follow())


def test_a_file_is_asked_for_again(site, user, organisation):
    report = reports.report_of_case(organisation, "site-chemical")
    address = reverse("wizard:attach", args=[report.pk, reports.source_named(report, "Boiler").key])
    file = Upload("test.pdf", b"A test")
    last_form(sign_in(lapsed(fill(site.get(address), {"file": file})), user), file=file).submit()
    assert bytes(Evidence.objects.get().file.content) == b"A test"


def test_a_password_is_not_kept(site, user):
    form = last_form(site.get(reverse("account_reauthenticate")), password="typed before")
    page = sign_in(lapsed(form), user)
    assert (last_form(page)["password"].value, "typed before" in page.text) == ("", False)


def test_the_demo_offers_it_too(demo_mode, site):
    demo.account_for(next(iter(demo.ROLES.values())))
    page = lapsed(last_form(site.get(reverse("api:tokens")), name=TYPED))
    assert TYPED in text_of(last_form(page.forms[0].submit().follow()).submit())


@pytest.mark.parametrize(
    ("route", "headers"), [("account_logout", {}), ("admin:logout", {}), ("change_name", {"HX-Request": "true"})]
)
def test_signing_out_and_a_scripts_request_are_not_kept(client, db, route, headers):
    assert "resend" not in client.post(reverse(route), headers=headers).url


def test_another_sites_form_is_not_kept_even_by_a_page_that_takes_files(db):
    response = Client(enforce_csrf_checks=True).post(reverse("uploads:materials", args=[1]), {"pasted": "a"})
    assert response.status_code == 403


def test_only_so_many_are_kept(client, db):
    kept = ["resend" in client.post(reverse("change_name"), {"name": "a"}).url for _ in range(31)]
    assert kept == [True] * 30 + [False]
