from concurrent.futures import ThreadPoolExecutor
from datetime import date
from threading import Barrier

import pytest
from django.db import connection
from django.urls import reverse

from reporting.accounts import mail
from reporting.reports.models import Fuel, Report, State
from reporting.reports.readiness import Readiness
from reporting.submissions import workflow
from reporting.submissions.models import Action, Submission
from tests import reports
from tests.pages import fill, main_form, save, signed_in, text_of


@pytest.fixture
def ready(organisation, edition):
    return reports.made_ready(reports.report_of_case(organisation, "basic-kiln-layers"))


@pytest.fixture
def preparer(organisation):
    return reports.member(organisation, "preparer")


@pytest.fixture
def certifier(organisation):
    return reports.member(organisation, "certifier")


@pytest.fixture
def sent(monkeypatch):
    """Each mail's subject and its recipients."""
    mails = []
    monkeypatch.setattr(mail, "send", lambda subject, body, to: mails.append((subject, set(to))))
    return mails


def state_of(report):
    return Report.objects.get(pk=report.pk).state


def test_each_move_is_in_the_timeline_and_mails_those_who_must_act(ready, preparer, certifier, regulator, sent):
    reports.member(ready.facility.organisation, "manager")
    type(regulator).objects.create_user("elsewhere@example.com", name="Elsewhere", jurisdictions=["WA"])

    workflow.mark_ready(ready, preparer)
    first = workflow.certify(ready, certifier, reports.DECLARATION)
    workflow.review(first, Action.RETURN, regulator, "Check the gas.")
    workflow.mark_ready(ready, preparer)
    workflow.review(workflow.certify(ready, certifier, reports.DECLARATION), Action.ACCEPT, regulator)
    workflow.amend(ready, certifier, "A bill was missed.")

    moves = "mark-ready certify start-review return mark-ready certify start-review accept amend"
    assert [event.action for event in ready.events.order_by("pk")] == moves.split()
    both = {preparer.email, certifier.email}
    expected = [
        {certifier.email},
        {regulator.email},
        both,
        {certifier.email},
        {regulator.email},
        both,
        {preparer.email},
    ]
    assert [to for _, to in sent] == expected
    assert sent[0][0] == "The 2025–26 report for Example Works is ready for you to certify"
    assert [submission.review.state for submission in Submission.objects.order_by("version")] == [
        "returned",
        "accepted",
    ]


def test_only_the_right_role_makes_a_move(ready, preparer, certifier, regulator):
    def refused(move, *arguments):
        with pytest.raises(workflow.Refused):
            move(*arguments)

    refused(workflow.mark_ready, ready, certifier)
    refused(workflow.certify, ready, certifier, reports.DECLARATION)
    workflow.mark_ready(ready, preparer)
    refused(workflow.certify, ready, preparer, reports.DECLARATION)
    submission = workflow.certify(ready, certifier, reports.DECLARATION)
    refused(workflow.review, submission, Action.ACCEPT, certifier)
    refused(workflow.amend, ready, preparer, "It is not accepted yet.")
    regulator.jurisdictions = ["WA"]
    refused(workflow.review, submission, Action.ACCEPT, regulator)
    assert state_of(ready) == State.SUBMITTED


def test_a_return_needs_a_reason_and_an_old_version_cannot_be_decided(ready, user, regulator):
    first = workflow.certify(ready, user, reports.DECLARATION)
    with pytest.raises(workflow.Refused, match="Say why"):
        workflow.review(first, Action.RETURN, regulator)
    assert state_of(ready) == State.SUBMITTED
    workflow.review(first, Action.RETURN, regulator, "Check the gas.")
    second = workflow.certify(ready, user, reports.DECLARATION)
    assert second.record.amendment_reason == "Version 1 was returned by the regulator. Check the gas."
    with pytest.raises(workflow.Refused, match="later version"):
        workflow.review(first, Action.ACCEPT, regulator)


def test_a_report_with_an_error_cannot_be_marked_ready(report, user):
    with pytest.raises(workflow.Refused, match="Check step"):
        workflow.mark_ready(report, user)


def test_a_change_takes_a_ready_report_back_to_draft(site, ready, user):
    workflow.mark_ready(ready, user)
    save(site.get(reports.url(ready, "reduction")))
    assert state_of(ready) == State.READY
    save(site.get(reports.url(ready, "reduction")), {"activities": "A new burner."})
    assert state_of(ready) == State.DRAFT
    assert "It was changed after it was marked ready" in site.get(ready.get_absolute_url())


def test_a_certifier_reads_the_report_and_can_send_it_back(django_app, ready, preparer, certifier):
    workflow.mark_ready(ready, preparer)
    django_app.set_user(certifier)
    page = django_app.get(reports.url(ready, "fuel")).follow()
    form = next(form for form in page.forms.values() if "take-back" in form.action)
    form["note"] = "The barley looks low."
    assert "Taken back to draft by Certifier. The barley looks low." in text_of(form.submit().follow())


@pytest.fixture
def commented(ready, user, regulator):
    """A submission with a comment on a substance and one on a source."""
    submission = workflow.certify(ready, user, reports.DECLARATION)
    said = {"version": 1, "author": "Regulator"}
    ready.comments.create(substance="nox", about="Oxides of Nitrogen", text="Is there a test?", **said)
    ready.comments.create(source=reports.source_named(ready, "kiln").key, about="kiln", text="Is it gas fired?", **said)
    return submission


def test_comments_are_shown_at_their_places_once_returned_and_must_be_answered(site, ready, commented, regulator):
    assert "Is there a test?" not in site.get(commented.get_absolute_url())
    workflow.review(commented, Action.RETURN, regulator)
    assert [finding.code for finding in Readiness(reports.draft_of(ready)).blockers] == ["comment-unanswered"] * 2

    for link, asked, other in [("Oxides", "a test?", "gas fired?"), ("kiln", "gas fired?", "a test?")]:
        page = site.get(ready.get_absolute_url()).click(f"Comment on {link}")
        assert (asked in page, other in page) == (True, False)
        assert "Answered Yes." in text_of(save(page, {"answer": "Yes."}).follow())
    assert Readiness(reports.draft_of(ready)).blockers == []


def test_comments_on_an_accepted_version_never_reach_the_facility(site, ready, commented, regulator):
    workflow.review(commented, Action.ACCEPT, regulator)
    form = site.get(reverse("submissions:amend", args=[ready.pk])).forms[1]
    form["reason"] = "A bill was missed."
    assert "This will be version 2. A bill was missed." in text_of(form.submit().follow())
    assert reports.draft_of(ready).comments == []
    site.get(reverse("reports:delete", args=[ready.pk]), status=404)


def at_once(*posts):
    """Each person's form, posted from their own thread and connection at the same moment."""
    barrier = Barrier(len(posts))

    def post(person, form):
        client = signed_in(person)
        barrier.wait()
        try:
            return client.post(form.action or form.response.request.path, dict(form.submit_fields()))
        finally:
            connection.close()

    with ThreadPoolExecutor(len(posts)) as threads:
        return list(threads.map(post, *zip(*posts, strict=True)))


@pytest.mark.django_db(transaction=True)
def test_two_people_who_certify_at_once_make_one_submission(site, ready, user, certifier):
    workflow.mark_ready(ready, user)
    signed = {"position": "Director", "agrees": True, "password": reports.PASSWORD}
    form = fill(site.get(reports.url(ready, "declare")), signed)
    answers = at_once((user, form), (certifier, form))
    assert {answer.url for answer in answers} == {Submission.objects.get().get_absolute_url()}


@pytest.mark.django_db(transaction=True)
def test_two_people_who_save_one_page_at_once_lose_nothing(site, ready, user, preparer):
    address = reports.url(ready, "fuel-row", Fuel.objects.get().key)
    typed = ["61000", "62000"]
    forms = [fill(site.get(address), {"amount": amount}) for amount in typed]
    answers = at_once((user, forms[0]), (preparer, forms[1]))
    assert sorted(answer.status_code for answer in answers) == [200, 302]
    refused = [answer.status_code for answer in answers].index(200)
    saved = f"{typed[1 - refused]} GJ"
    assert main_form(site.get(address))["amount"].value == typed[1 - refused]
    assert f'value="{typed[refused]}"' in answers[refused].text
    assert f"Saved meanwhile: {saved}" in answers[refused].text


def test_no_field_of_a_post_keeps_a_change_out_of_the_history(organisation, edition, user):
    report = reports.made_ready(reports.report_of_case(organisation, "site-malt"))
    workflow.mark_ready(report, user)
    source = reports.source_named(report, "Sulfur stove")
    signed_in(user).post(reports.url(report, "remove", "sources", source.key), {"preview": ""})
    assert (report.edits.count(), state_of(report)) == (1, State.DRAFT)


def test_a_period_that_has_not_ended_links_to_a_page_that_opens(site, organisation, user, regulator):
    report = reports.report_of_case(organisation, "basic-kiln-layers")
    Report.objects.filter(pk=report.pk).update(start=date(2090, 7, 1), end=date(2091, 6, 30))
    workflow.review(reports.submitted(report, user), Action.RETURN, regulator, "The dates are wrong.")
    assert site.get(reports.url(report, "check")).click("Change the figures", index=0).status_code == 200
