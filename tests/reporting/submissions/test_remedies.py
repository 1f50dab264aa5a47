from datetime import date
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection
from django.urls import reverse

from reporting.accounts.models import Organisation
from reporting.api.models import Token
from reporting.facilities.models import Facility
from reporting.reports import evidence, history
from reporting.reports.comparison.warnings import Comparison
from reporting.reports.models import Fuel, Report, Source, State
from reporting.submissions import workflow
from reporting.submissions.models import Action, Contributor, Review, Submission, Subtotal
from tests import reports
from tests.pages import errors, fill, signed_in, text_of

KILN = """
[[sources]]
key = "Boiler"
fuels = [{ fuel = "natural-gas", amount = "30000 GJ", equipment = "boiler-gas" }]
[[sources]]
key = "Stove"
estimates = [{ substance = "so2", technique = "worked-elsewhere", code = 2, basis = "Log", amount = "90 kg" }]
"""


@pytest.fixture
def first(organisation, edition, user):
    """Version 1 of a 2024–25 report, with evidence, waiting for a decision."""
    report = reports.report_of(organisation, KILN)
    (estimate,) = reports.draft_of(report).estimates
    evidence.attach("log.txt", b"A log", estimate.source, estimate)
    Source.objects.filter(name="Stove").update(likely="chosen by hand")
    return reports.submitted(report, user)


@pytest.fixture
def accepted(first, regulator):
    workflow.review(first, Action.ACCEPT, regulator)
    return first


def give_reason(page, reason="It was the wrong year."):
    form = page.forms[1]
    form["reason"] = reason
    return form.submit().maybe_follow()


def amend_gas(submission, user):
    report = submission.report
    workflow.amend(report, user, "A bill was missed.")
    Fuel.objects.update(answers={"amount": "60000 GJ"})
    return report


def nox_in_totals():
    return list(Subtotal.objects.filter(substance="nox", anzsic="").values_list("air_point", flat=True))


def states():
    return list(Review.objects.order_by("pk").values_list("state", "is_latest"))


def assert_counts_nowhere(site, submission, user, regulator, state):
    desk = signed_in(regulator)
    assert (nox_in_totals(), Facility.objects.get().years_submitted) == ([], [])
    assert "Test Works" not in desk.get(reverse("review:queue")).text
    assert "Test Works" in desk.get(reverse("review:queue", query={"state": state})).text
    assert "2024–25 report" not in desk.get(reverse("review:board", query={"year": 2024})).text
    assert b"Test Works" not in b"".join(desk.get(reverse("exports:national-year", args=[2024, "facilities"])))
    assert "No report is counted" in text_of(site.get("/totals/?year=2025"))
    assert f"but it is {state}" in text_of(site.get("/check/", {"hash": submission.digest[:16]}))
    bearer = {"Authorization": f"Bearer {Token.objects.issue(user, 'A script')}"}
    listed = site.get(reverse("api:v1:submission", args=[submission.pk]), headers=bearer).json
    assert (listed["state"], listed["is_latest"]) == (state, False)
    for name, *table in [("key-in",), ("national-report", "emissions")]:
        address = reverse(f"exports:{name}", args=[submission.pk, *table])
        assert address not in site.get(address).follow()
    assert Submission.objects.get(pk=submission.pk).text == submission.text


def test_a_withdrawn_report_counts_nowhere_and_its_answers_start_the_right_one(site, first, user, regulator):
    signed = history.sheet(reports.draft_of(first.report))
    asking = site.get(first.get_absolute_url()).click("Withdraw this version")
    assert errors(give_reason(asking, "")) == {"reason": "Give a reason."}
    give_reason(asking)
    page = give_reason(asking)  # A double click.
    assert "Withdrawn by Facility reporter on" in text_of(page, ".notice-warning")
    assert first.events.filter(action=Action.WITHDRAW).get().note == "It was the wrong year."
    assert_counts_nowhere(site, first, user, regulator, "withdrawn")

    page.click("Start the right report").forms[1].submit().follow()  # The same period is free again.
    assert set(history.sheet(reports.draft_of(Report.objects.get())).values()) == set(signed.values())
    assert reports.blockers(Report.objects.get()) == []


def test_answers_go_only_to_a_free_period_of_a_facility_that_one_prepares_for(site, first, user, organisation):
    other = reports.new_report(organisation, name="Other Works").facility
    foreign = reports.new_report(Organisation.objects.create(name="A stranger")).facility
    workflow.remedy(first, Action.WITHDRAW, user, "Wrong site.")
    form = fill(site.get(reverse("submissions:reuse", args=[first.pk])), {})
    form["facility"].force_value(str(foreign.pk))
    assert "facility" in errors(form.submit())
    form["facility"] = str(other.pk)
    assert "overlaps" in errors(form.submit())["year"]
    form["year"] = "financial-2023"
    first.report.contributors.create(user=(colleague := reports.member(organisation, "preparer")))
    form.submit().follow()
    again = reports.submitted(other.reports.get(start=date(2023, 7, 1)), user)
    assert workflow.is_own_work(again, colleague)
    assert (again.facility_name, again.version, again.record.evidence) == ("Other Works", 1, first.record.evidence)
    assert [total.amounts for total in again.record.totals] == [total.amounts for total in first.record.totals]


def test_a_facility_asks_and_the_regulator_declines_and_then_voids(site, accepted, user, regulator):
    def ask_then_open_as_regulator():
        site.set_user(user)
        give_reason(site.get(accepted.get_absolute_url()).click("Ask for it to be voided"))
        assert nox_in_totals()
        site.set_user(regulator)
        page = site.get(reverse("review:queue")).click("Test Works")
        assert "It was the wrong year." in text_of(page, ".notice-warning")
        return page

    give_reason(ask_then_open_as_regulator().click("Decline to void it"), "The year is right.")
    assert (states(), Review.objects.undecided().count()) == ([("accepted", True)], 0)
    page = give_reason(ask_then_open_as_regulator().click("Void the report"), "As asked.")
    assert "Voided by Regulator" in text_of(page, ".timeline")
    site.set_user(user)
    assert_counts_nowhere(site, accepted, user, regulator, "void")
    assert "Start the right report" in site.get("/").click("2024–25 report")


def test_only_a_certifier_withdraws_and_only_before_the_decision(site, first, organisation, user, regulator):
    with pytest.raises(workflow.Refused, match="role"):
        workflow.remedy(first, Action.WITHDRAW, reports.member(organisation, "preparer"), "Wrong.")
    with pytest.raises(workflow.Refused, match="role"):
        workflow.remedy(first, Action.VOID, user, "Wrong.")
    left_open = site.get(reverse("submissions:withdraw", args=[first.pk]))
    workflow.review(first, Action.ACCEPT, regulator)
    page = give_reason(left_open)
    assert ("moved on" in text_of(page), page.forms[1]["reason"].value) == (True, "It was the wrong year.")
    assert states() == [("accepted", True)]


def test_when_a_later_version_is_withdrawn_the_earlier_counts_again(site, accepted, user, regulator, edition):
    before = nox_in_totals()
    second = reports.submitted(amend_gas(accepted, user), user)
    assert nox_in_totals() != before
    page = give_reason(site.get(second.get_absolute_url()).click("Withdraw this version"))
    assert "This will be version 3. A bill was missed." in text_of(page)
    assert (states(), nox_in_totals()) == ([("accepted", True), ("withdrawn", False)], before)
    following = Facility.objects.get().reports.create(edition=edition, start=date(2025, 7, 1), end=date(2026, 6, 30))
    assert Comparison(reports.draft_of(following)).last_year.substances["nox"] == {"emitted": before[0]}
    with pytest.raises(workflow.Refused, match="withdrawn"):
        workflow.review(second, Action.ACCEPT, regulator)
    assert reports.submitted(accepted.report, user).version == 3


def test_the_regulators_comments_return_when_the_correction_is_withdrawn(first, user, regulator):
    first.report.comments.create(version=1, substance="nox", about="NOx", author="Regulator", text="Why?", answer="So.")
    workflow.review(first, Action.RETURN, regulator)
    workflow.remedy(reports.submitted(first.report, user), Action.WITHDRAW, user, "Too soon.")
    assert [comment.text for comment in reports.draft_of(Report.objects.get()).comments] == ["Why?"]
    workbook = signed_in(user).get(reverse("exports:workbook", args=[Submission.objects.latest("version").pk]))
    assert workbook["Content-Disposition"].endswith('-withdrawn.xlsx"')


@pytest.mark.parametrize("was_signed_by_an_earlier_release", [False, True])
def test_cancelling_an_amendment_puts_back_the_accepted_answers(
    site, accepted, user, regulator, was_signed_by_an_earlier_release
):
    def answers():
        draft = reports.draft_of(accepted.report)
        attached = [(file.name, file.source.key, file.estimate.key) for file in draft.evidence]
        return (
            draft.data,
            draft.report.absent_sources,
            attached,
            [total.amounts for total in draft.assessment.substances.values()],
        )

    before = answers()
    report = amend_gas(accepted, user)
    Source.objects.filter(name="Stove").delete()
    Source.objects.create(report=report, name="Added")
    if was_signed_by_an_earlier_release:
        accepted.wizard_answers = {}
        workflow.restore(accepted, report)
    else:
        give_reason(site.get(accepted.get_absolute_url()).click("Cancel the amendment"), "The bill was counted.")
        assert Report.objects.values_list("state", "amendment_reason").get() == ("accepted", "")
        assert Source.objects.get(name="Stove").likely == "chosen by hand"
        assert "60000 GJ" in str(report.edits.first().differences).replace(",", "")
        assert "Amendment" not in signed_in(regulator).get(reverse("review:submission", args=[accepted.pk])).text
    assert answers() == before


def test_a_returned_amendment_keeps_its_reason_and_can_be_cancelled(accepted, user, regulator):
    before = nox_in_totals()
    second = reports.submitted(amend_gas(accepted, user), user)
    workflow.review(second, Action.RETURN, regulator, "Which bill?")
    reason = "A bill was missed.\nVersion 2 was returned by the regulator. Which bill?"
    assert Report.objects.get().amendment_reason == reason
    workflow.remedy(second, Action.CANCEL_AMENDMENT, user, "There was none.")
    assert (states(), nox_in_totals()) == ([("accepted", True), ("withdrawn", False)], before)
    assert "log.txt" not in str(second.report.edits.first().differences)
    assert (Report.objects.get().state, Report.objects.get().submissions.latest()) == (State.ACCEPTED, accepted)


def test_nobody_decides_what_they_prepared_or_signed(organisation, edition, regulator):
    report = reports.made_ready(reports.report_of(organisation, KILN))
    editor, signer = reports.member(organisation, "preparer"), reports.member(organisation, "preparer", "certifier")
    with history.recording(reports.draft_of(report), editor):
        Report.objects.update(reduction_activities="A new burner.")
    submission = workflow.certify(report, signer, reports.DECLARATION)
    for person in (editor, signer):
        person.name, person.jurisdictions = "Renamed", ["VIC"]
        person.save()
        for move, action in [
            (workflow.review, Action.ACCEPT),
            (workflow.review, Action.RETURN),
            (workflow.remedy, Action.VOID),
        ]:
            with pytest.raises(workflow.Refused, match="prepared or signed"):
                move(submission, action, person, "It is mine.")
        with pytest.raises(workflow.Refused, match="prepared or signed"):
            workflow.assign(submission, person, regulator)
    assert 'value="accept"' not in signed_in(signer).get(reverse("review:submission", args=[submission.pk])).text
    workflow.review(submission, Action.ACCEPT, regulator)
    assert states() == [("accepted", True)]


def test_the_start_of_a_hash_finds_any_version_in_any_state(site, accepted, user, regulator):
    reports.submitted(amend_gas(accepted, user), user)
    assert "A later version has replaced it" in text_of(site.get("/check/", {"hash": accepted.digest[:16].upper()}))
    assert "from 16 to 64" in errors(site.get("/check/", {"hash": accepted.digest[:15]}))["hash"]
    site.set_user(regulator)
    page = site.get(reverse("review:queue"), {"q": accepted.digest[:16], "state": "returned", "year": 2025})
    assert [link["href"] for link in page.html.select(".queue a")] == [f"/review/{accepted.pk}/"]


def test_the_migration_fills_in_what_submitting_now_writes(organisation, edition, user):
    def written():
        subtotals = Subtotal.objects.order_by("anzsic", "substance").values_list("substance", "reports", "incomplete")
        days = Facility.objects.values_list("unreported_days", "added_on").get()
        return list(subtotals), days, list(Contributor.objects.values_list("report", "user"))

    report = reports.report_of(organisation, KILN)
    Report.objects.update(end=date(2024, 12, 31))
    reports.submitted(report, user)
    before = written()
    assert any(incomplete for *_, incomplete in before[0])
    Subtotal.objects.filter(reports=0).delete()
    Subtotal.objects.update(incomplete=0)
    Contributor.objects.all().delete()
    Facility.objects.update(unreported_days={}, added_on=date(2090, 1, 1))

    migration = import_module("reporting.submissions.migrations.0003_fill_in_remedies")
    connection.cursor().execute(";".join(migration.Migration.operations[0].sql))
    migration.note_unreported_days(apps, None)
    assert written() == before


def test_withdrawing_a_correction_leaves_the_report_returned(site, first, user, regulator):
    workflow.review(first, Action.RETURN, regulator, "Check the gas.")
    second = reports.submitted(first.report, user)
    asking = site.get(second.get_absolute_url()).click("Withdraw this version")
    assert "The version before it counts again" in text_of(asking)
    give_reason(asking)
    assert Report.objects.get().state == State.RETURNED
    assert "Version 2 withdrawn" in text_of(site.get(reverse("submissions:history", args=[first.report_id])))

    workflow.remedy(first, Action.VOID, regulator, "A duplicate.")
    assert "A duplicate." in text_of(site.get("/").click("2024–25 report"))
    assert "has since been voided" in text_of(site.get(second.get_absolute_url()))


def test_a_request_to_void_never_lapses_unrecorded(site, accepted, user, regulator):
    workflow.remedy(accepted, Action.ASK_TO_VOID, user, "Wrong site.")
    second = reports.submitted(amend_gas(accepted, user), user)
    assert accepted.events.filter(action=Action.DROP_REQUEST).get().note == "A new version was signed."

    workflow.review(second, Action.RETURN, regulator, "Which bill?")
    workflow.remedy(second, Action.ASK_TO_VOID, user, "Wrong year.")
    workflow.remedy(second, Action.CANCEL_AMENDMENT, user, "No use.")
    assert Review.objects.undecided().get().pk == accepted.pk
    assert "Wrong year." in text_of(site.get(accepted.get_absolute_url()), ".notice-warning")
