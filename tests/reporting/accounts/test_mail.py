"""Mail, through the real worker to a real SMTP server."""

from contextlib import suppress

import pytest
from django.contrib.auth import get_user
from django.db import connection, transaction
from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from reporting.accounts import delivery, mail, tasks
from reporting.accounts.sealing import seal
from tests.jobs import run_jobs
from tests.reporting.accounts.people import NEWCOMER, invite, link_in, sign_in
from tests.reporting.accounts.smtp import self_signed, smtp_server


def queued():
    query = "SELECT args::text FROM procrastinate_jobs WHERE task_name = %s"
    with connection.cursor() as cursor:
        cursor.execute(query, [tasks.send_mail.name])
        return [args for (args,) in cursor]


def sent(smtp):
    """Run the worker, and take what has reached the server."""
    run_jobs()
    arrived, smtp.inbox = smtp.inbox, []
    return arrived


def test_an_invitation_is_mailed_and_its_link_is_kept_nowhere_else(smtp, user, user_client, organisation):
    organisation.name = "Müller & Söhne <Malt>"
    organisation.save()
    response = user_client.get(invite(user_client, organisation).url)
    assertContains(response, "on its way to new@example.com")
    assertNotContains(response, "/link/")
    assert not smtp.inbox
    [job] = queued()

    [message] = sent(smtp)
    text = message.get_content()
    assert (message["To"], message["Subject"]) == ("new@example.com", f"{user} has invited you to NPI Reporter")
    assert "join Müller & Söhne <Malt> as preparer" in text
    assert f"\nhttps://npi.example.com{link_in(text)}" in text
    assert link_in(text).split("/")[-2] not in job
    assert not queued()
    assert Client().post(link_in(text), NEWCOMER).status_code == 302


def test_a_password_is_reset_once_by_a_mailed_link(smtp, client, user, user_client):
    for _ in range(5):
        sign_in(client, user.email, "wrong")
    for address in [user.email.upper(), "nobody@example.com"]:
        response = client.post(reverse("account_reset_password"), {"email": address}, follow=True)
        assertContains(response, "If that address has an account")
    assert not smtp.inbox
    [message] = sent(smtp)
    link = link_in(message.get_content())
    assert f"https://npi.example.com{link}" in message.get_content()

    assertContains(Client().get(link, follow=True), "New password")  # A mail scanner.
    answers = {"password1": "roaster stack audit", "password2": "roaster stack audit"}
    assertContains(client.post(client.get(link).url, answers, follow=True), "Your password is changed")
    assert get_user(user_client).is_anonymous
    assertContains(Client().get(link, follow=True), "no longer works")
    sign_in(client, user.email, "roaster stack audit")
    assert get_user(client) == user
    assert [alert["Subject"] for alert in sent(smtp)] == ["NPI Reporter: Your password was reset"]


def test_trouble_with_one_address_is_shown_and_borne_for_a_week(smtp, caplog, user_client, organisation):
    smtp.refusal = "550 5.7.1 Relaying denied"
    mail.send("Later", "A secret link", ["a@example.com"])
    assert (sent(smtp), len(queued())) == ([], 1)
    assert delivery.backlog().reasons == [("The mail server answered “550 5.7.1 Relaying denied”.", 1)]
    assert not delivery.is_failing()
    with connection.cursor() as cursor:
        cursor.execute("UPDATE procrastinate_events SET at = at - %s", [delivery.PATIENCE])
    assert (sent(smtp), queued()) == ([], [])
    assert "a@example.com was not sent, and will not be tried again" in caplog.text

    smtp.refusal = "550 No such person"
    people = invite(user_client, organisation).url
    assert (sent(smtp), queued()) == ([], [])
    assertContains(user_client.get(people), "Mail not delivered")
    assert "No such person" in caplog.text
    assert "secret" not in caplog.text
    assert "/link/" not in caplog.text


def test_a_failing_server_is_shown_and_loses_nothing(smtp, user_client, operator_client, organisation):
    smtp.refusal = "421 <b>Closing</b>"
    mail.send("Old", "Text", ["a@example.com"])
    assertNotContains(operator_client.get(reverse("people")), "waiting")
    with connection.cursor() as cursor:
        cursor.execute("UPDATE procrastinate_events SET at = at - interval '1 year'")
    assertContains(operator_client.get(reverse("people")), delivery.UNTRIED)
    assert not sent(smtp)

    page = invite(user_client, organisation)
    assertContains(page, "Mail is not getting through")
    assertContains(page, "/accounts/link/join/")
    assertContains(Client().get(reverse("account_reset_password_done")), "not getting through")
    assertNotContains(user_client.get("/"), "waiting")
    page = operator_client.get(reverse("people"))
    assertContains(page, "2 messages are waiting")
    assertContains(page, "421 &lt;b&gt;Closing")

    smtp.refusal = None
    assert [message["To"] for message in sent(smtp)] == ["a@example.com", "new@example.com"]
    assert (delivery.backlog(), delivery.undelivered(["new@example.com"])) == (None, set())


@pytest.mark.parametrize("option", ["tls", "ssl"], ids=["STARTTLS", "TLS"])
def test_mail_waits_out_a_bad_certificate_and_an_unusable_password(option, set_email_url, tmp_path, monkeypatch):
    def waits_for():
        assert (sent(smtp), len(queued()), delivery.is_failing()) == ([], 1, True)
        return delivery.server_trouble().reason

    context = self_signed(certificate := tmp_path / "server.pem")
    tls = {"tls_context": context, "require_starttls": True} if option == "tls" else {"ssl_context": context}
    with smtp_server(**tls) as smtp:
        set_email_url(url := f"{smtp.url}?{option}=true")
        mail.send("News", "Text", ["a@example.com"])
        assert "certificate verify failed" in waits_for()

        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        set_email_url(url.replace("word", "w%C3%B6rd"))
        assert waits_for() == "The user name and password in EMAIL_URL must be plain ASCII."

        set_email_url(url)
        assert [message["To"] for message in sent(smtp)] == ["a@example.com"]


def test_only_a_refusal_of_this_recipient_or_message_is_final(smtp):
    def fate(stage, answer):
        smtp.refusal = smtp.late_refusal = None
        setattr(smtp, stage, answer)
        trouble = tasks._send("News", seal("Text"), "a@example.com")
        return "given up" if trouble.is_final else "waits" if trouble.concerns_all else "tried for a week"

    fates = {
        "550 5.4.5 Daily user sending quota exceeded": "waits",
        "553 5.1.8 Bad system address": "waits",
        "550 5.1.0 <npi@example.com>: Sender address rejected: User unknown": "waits",
        "550 The from address does not match a verified identity": "waits",
        "554 5.2.0 This account may not send as that one": "tried for a week",
        "554 Message rejected": "tried for a week",
        "552 5.2.2 Mailbox full": "tried for a week",
        "450 4.1.1 User unknown": "tried for a week",
        "550 5.1.1 <a@example.com>: Recipient address rejected": "given up",
        "552 5.3.4 Message too big": "given up",
    }
    for stage in ("refusal", "late_refusal"):
        assert {answer: fate(stage, answer) for answer in fates} == fates
    assert tasks._send("News", seal("Text"), "a@b@example.com").is_final


def test_each_address_gets_one_copy_of_what_was_committed(smtp):
    with suppress(ZeroDivisionError), transaction.atomic():
        mail.send("Rolled back", "Text", ["a@example.com"])
        raise ZeroDivisionError
    mail.send("Malt\nBcc: c@example.com", "Text", ["a@example.com", "b@example.com", "a@example.com"])
    assert [(message["To"], message["Subject"], message["Bcc"]) for message in sent(smtp)] == [
        ("a@example.com", "Malt Bcc: c@example.com", None),
        ("b@example.com", "Malt Bcc: c@example.com", None),
    ]


def test_resets_are_rate_limited(client, user, settings):
    settings.SENDS_MAIL = True
    responses = [client.post(reverse("account_reset_password"), {"email": user.email}) for _ in range(4)]
    assertContains(responses[-1], "Too many attempts", status_code=429)
    assert len(queued()) == 3


def test_with_no_mail_server_the_page_says_whom_to_ask(client, user, operator):
    response = client.post(reverse("account_reset_password"), {"email": user.email})
    assertContains(response, "Ask its operator, Site operator, for a sign-in link")
    assertNotContains(response, operator.email)
    mail.send("Subject", "Text", [user.email])
    assert not queued()
