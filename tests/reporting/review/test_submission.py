import hashlib
import re
import threading

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from estimation.assessment import assess
from estimation.readers.report_file import read_report
from factors.shipped import shipped_library
from reporting.accounts.models import User
from reporting.documents.record import Exhibit, record_of
from reporting.reports.models import Comment, Evidence, File, State
from reporting.review import comments, parts
from reporting.submissions import workflow
from reporting.submissions.models import Action, Review
from tests import reports, worked_cases
from tests.pages import text_of

MARKUP = "<b>Why</b> {{ so }} high?"


def summary(desk, submission):
    return desk.get(reverse("review:submission", args=[submission.pk]))


def part(desk, submission, name):
    return summary(desk, submission).click(f"^Open {name}")


def form_with(page, field):
    return next(form for form in page.forms.values() if field in form.fields)


def comment(page, text):
    form = form_with(page, "text")
    form["text"] = text
    return form.submit().maybe_follow()


def decide(page, action, **fields):
    form = form_with(page, "note")
    for name, value in fields.items():
        form[name] = value
    return form.submit("action", value=action).maybe_follow()


def state_of(submission):
    return Review.objects.get(submission=submission).state


def test_a_submission_opens_on_its_concerns_its_claim_and_its_figures(desk, works, user):
    works.confidentiality_claim = "The recipe is secret."
    works.save()
    page = summary(desk, reports.submitted(works, user))
    assert "No file supports the estimate of Toluene" in text_of(page, ".concerns")
    assert "The recipe is secret." in text_of(page)
    rows = [" ".join(row.get_text(" ").split()) for row in page.html.select(".figures summary")]
    (toluene,) = (row for row in rows if row.startswith("Toluene"))
    assert toluene.endswith("Air, fugitive 12,000 Water – Land – Mandatory transfer: Off-site destruction, 3,000 kg")
    assert "Particulate Matter 10.0 um Emission factor Air, point 96.1 Air, fugitive – Water – Land –" in rows
    assert "Hydrochloric acid Not estimated" in rows


def test_a_figure_unfolds_to_its_working_citation_and_evidence_as_they_were_signed(desk, works, user):
    file = File.objects.create(digest=hashlib.sha256(b"Gas bill").hexdigest(), content=b"Gas bill")
    boiler = reports.source_named(works, "Boiler")
    Evidence.objects.create(report=works, source=boiler, file=file, name="bill.pdf", size=8)
    submission = reports.submitted(works, user)
    works.evidence.all().delete()
    boiler.delete()
    page = part(desk, submission, "Oxides of Nitrogen")
    assert "30,000 GJ" in text_of(page, ".doc-steps")
    assert "AP-42" in text_of(page, ".doc-notes")
    assert "Oxides of Nitrogen" in text_of(page.click("See it in the library", index=-1), "h1")
    assert page.click("bill.pdf").body == b"Gas bill"
    assert "bill.pdf" in text_of(part(desk, submission, "Boiler"))
    assert "bill.pdf" not in text_of(part(desk, submission, "Paint shop"))


def test_a_test_report_is_not_offered_as_evidence_for_a_published_factor_at_its_source():
    assessment = assess(read_report(worked_cases.path("site-chemical"), shipped_library()), shipped_library())
    evidence = [Exhibit("test.pdf", "0", 1, "boiler", "Boiler", "nox")]
    record = record_of(assessment, made_at=timezone.now(), evidence=evidence)
    assert [each.code for each in parts.all_of(record) if each.evidence] == ["nox", "boiler"]


def test_each_unfolded_working_holds_every_step_that_it_refers_to(desk, organisation, user):
    report = reports.report_of_case(organisation, "site-tobacco")
    report.facility.jurisdiction = "VIC"
    report.facility.save()
    referred = set()
    for fold in summary(desk, reports.submitted(report, user)).html.select(".fold"):
        page = desk.get(fold["hx-get"], headers={"HX-Request": "true"})
        shown = [number.get_text() for number in page.html.select("tbody .doc-number")]
        named = set(re.findall(r"(?:\[|step )(\d+)", page.html.get_text()))
        assert named <= set(shown), fold["id"]
        assert len(shown) == len(set(shown))
        referred |= named
    assert len(referred) > 20


def test_a_returned_versions_comments_are_answered_beside_the_same_part_of_the_next(desk, submission, user):
    comment(part(desk, submission, "Toluene"), MARKUP)
    comment(part(desk, submission, "Boiler"), "Is it still there?")
    assert "Returned to the facility" in text_of(decide(summary(desk, submission), "return"))
    boiler = reports.source_named(submission.report, "Boiler")
    assert list(Comment.objects.values_list("substance", "source", "is_sent")) == [
        ("toluene", "", True),
        ("", boiler.key, True),
    ]

    Comment.objects.update(answer="An answer.", answered_by="Plant engineer")
    assert "An answer." not in summary(desk, submission).text + part(desk, submission, "Toluene").text
    boiler.delete()
    second = reports.submitted(submission.report, user)
    toluene = text_of(part(desk, second, "Toluene"), ".comment")
    assert toluene.endswith(f"{MARKUP} Answered by Plant engineer An answer.")
    assert "Is it still there?" not in toluene
    assert "On Boiler, which this version does not have" in text_of(summary(desk, second), ".comment")
    assert "It has been replaced by version 2" in text_of(summary(desk, submission))


def test_a_double_click_makes_one_comment_and_removing_it_keeps_what_is_being_typed(desk, submission):
    page = part(desk, submission, "Toluene")
    assert "Write a comment first." in text_of(comment(page, " "))
    comment(page, "Why?")
    form = form_with(comment(page, "Why?"), "text")
    assert Comment.objects.count() == 1
    form["text"] = "Half typed"
    assert form_with(form.submit("remove", index=0), "text")["text"].value == "Half typed"
    assert not Comment.objects.exists()


def test_comments_cannot_change_after_the_decision_and_a_late_one_is_not_lost(desk, submission, regulator):
    page = comment(part(desk, submission, "Toluene"), "Why?")
    workflow.review(submission, Action.RETURN, regulator)
    late = comment(page, "One more thing.")
    assert "is returned, so its comments can no longer change" in text_of(late)
    assert form_with(late, "text")["text"].value == "One more thing."
    form_with(page, "text").submit("remove", index=0)
    assert [each.text for each in Comment.objects.all()] == ["Why?"]


@pytest.mark.django_db(transaction=True)
def test_a_comment_waits_for_a_decision_that_is_being_made(submission, regulator):
    refusals = []

    def add():
        try:
            comments.add(submission, parts.all_of(submission.record)[0], regulator, "Why?")
        except workflow.Refused as refusal:
            refusals.append(refusal)
        connection.close()

    def is_waiting():
        with connection.cursor() as cursor:
            cursor.execute("SELECT FROM pg_locks WHERE NOT granted")
            return cursor.rowcount > 0

    thread = threading.Thread(target=add)
    with transaction.atomic():
        workflow.review(submission, Action.ACCEPT, regulator)
        thread.start()
        while thread.is_alive() and not is_waiting():
            thread.join(0.01)
    thread.join()
    assert len(refusals) == 1
    assert not Comment.objects.exists()


def test_accepting_with_comments_says_that_they_are_not_sent_even_on_a_page_opened_before_them(desk, submission):
    page = summary(desk, submission)
    comment(part(desk, submission, "Toluene"), "Why?")
    refused = decide(page, "accept", note="Thank you.")
    assert "Comments reach the facility only if a version is returned" in text_of(refused, ".notice-error")
    assert state_of(submission) == State.SUBMITTED
    accepted = decide(refused, "accept", leave_comments=True)
    assert "1 comment , never sent to the facility" in text_of(accepted, "#decision")
    assert submission.events.get(action=Action.ACCEPT).note == "Thank you."


def test_a_return_needs_a_reason(desk, submission):
    assert "Say why it is returned" in text_of(decide(summary(desk, submission), "return"), ".notice-error")
    assert state_of(submission) == State.SUBMITTED


def test_a_double_click_decides_once_and_a_stale_decision_keeps_its_note(desk, submission):
    page = summary(desk, submission)
    decide(page, "accept")
    assert not decide(page, "accept").html.select(".notice-error")
    stale = decide(page, "return", note="It is wrong.")
    assert "is already accepted" in text_of(stale, ".notice-error")
    assert "It is wrong." in text_of(stale, "#decision")
    assert [event.action for event in submission.events.all()] == ["accept", "start-review", "certify"]


def test_a_review_is_assigned_started_and_followed_by_the_next(desk, submission, listed, regulator):
    other = User.objects.create_user("second@example.com", name="Second regulator", jurisdictions=["VIC"])
    listed("Theirs", attention=9, assignee=other)
    listed("Free", attention=5)
    listed("Mine", assignee=regulator)
    form = form_with(summary(desk, submission), "assignee")
    form["assignee"] = str(other.pk)
    form["note"] = "Half written"
    form = form_with(form.submit("action", value="assign"), "action")
    page = form.submit("action", value="start-review")
    assert form_with(page, "note")["note"].value == "Half written"
    assert not submission.events.filter(note="Half written").exists()
    review = Review.objects.get(submission=submission)
    assert (review.state, review.assignee) == (State.IN_REVIEW, other)
    assert "Next in the queue: Mine" in text_of(decide(page, "accept"))


def test_a_regulator_learns_nothing_of_an_amendment_until_it_is_submitted(desk, submission, user, regulator):
    def everything():
        lists = [reverse("review:queue", query={"state": "any"}), reverse("review:board", query={"year": 2024})]
        pages = [reverse(f"review:{name}", args=[submission.pk]) for name in ("submission", "compare")]
        return [text_of(desk.get(address)) for address in lists + pages]

    comment(part(desk, submission, "Toluene"), "Never sent.")
    workflow.review(submission, Action.ACCEPT, regulator)
    before = everything()
    workflow.amend(submission.report, user, "A bill was missed.")
    workflow.mark_ready(reports.made_ready(submission.report), user, "Ready for you.")
    assert everything() == before
    page = summary(desk, reports.submitted(submission.report, user))
    assert "Why this version was made A bill was missed." in text_of(page)
    assert "Amendment started" in text_of(page, ".timeline")
    assert "Ready for you." not in page.text
    assert "Never sent." not in page.text


def test_a_withdrawn_edition_is_named(desk, submission, edition):
    edition.withdrawn_at = timezone.now()
    edition.save()
    assert f"“{edition}”, which was withdrawn" in text_of(summary(desk, submission), ".notice-warning")


def test_a_below_threshold_record_is_reviewed_like_a_report(desk, report, user):
    report.energy = {"peak_fuel_rate": "<1 t/h", "electricity": "5000 MWh", "max_power": "2 MW"}
    report.save()
    submission = reports.submitted(report, user)
    assert "under every threshold" in text_of(summary(desk, submission))
    assert "5000 MWh" in text_of(part(desk, submission, "the working"))
    decide(summary(desk, submission), "accept")
    assert state_of(submission) == State.ACCEPTED


def test_only_the_jurisdictions_regulators_open_a_review(client, submission, user, library_admin, regulator):
    outsider = User.objects.create_user("nsw@example.com", name="NSW regulator", jurisdictions=["NSW"])
    operator = User.objects.create_superuser("operator@example.com", name="Operator")
    key = reports.source_named(submission.report, "Boiler").key
    routes = [("submission",), ("thresholds",), ("substance", "toluene"), ("source", key), ("void",)]
    addresses = [reverse(f"review:{name}", args=[submission.pk, *rest]) for name, *rest in routes]
    lists = [reverse(f"review:{name}") for name in ("queue", "board", "totals")]
    for person in (user, library_admin, operator, outsider):
        client.force_login(person)
        for address in addresses + (lists if person != outsider else []):
            answers = client.get(address), client.post(address, {"action": "accept", "text": "Why?"})
            assert {answer.status_code for answer in answers} <= {404, 405}, (person, address)
    assert state_of(submission) == State.SUBMITTED
    client.force_login(regulator)
    assert client.get(reverse("review:substance", args=[submission.pk, "ammonia"])).status_code == 404


def test_the_summary_makes_as_many_queries_however_much_it_holds(desk, submission, next_version, regulator):
    def queries(of):
        summary(desk, of)  # A process reads each record once.
        with CaptureQueriesContext(connection) as made:
            summary(desk, of)
        return len(made)

    second = next_version(submission)
    few = queries(second)
    for each in parts.all_of(second.record):
        comments.add(second, each, regulator, "Why?")
    assert queries(next_version(second)) == few
