import pytest

from reporting.documents import pdf
from reporting.submissions.models import Document, Submission
from tests import reports
from tests.browser.reporter import Reporter
from tests.jobs import run_jobs
from tests.pages import session_cookie


@pytest.fixture
def person(new_context, live_server):
    """Someone signed in, in a browser of their own."""

    def at_keyboard(user):
        page = new_context(base_url=live_server.url).new_page()
        page.context.add_cookies([{**session_cookie(user), "url": live_server.url}])
        return Reporter(page)

    return at_keyboard


def test_a_report_is_prepared_certified_returned_corrected_accepted_and_amended_twice(
    person, organisation, edition, regulator, monkeypatch
):
    # Other walks read real PDFs. This one asks only that each version keeps its own.
    monkeypatch.setattr(pdf, "render", lambda record, public=False: f"%PDF {record.digest}".encode())
    report = reports.made_ready(reports.report_of_case(organisation, "basic-kiln-layers"))
    preparer, certifier = (person(reports.member(organisation, role)) for role in ("preparer", "certifier"))
    reviewer = person(regulator)
    first_seen = {}

    def certify():
        preparer.page.goto(reports.url(report, "declare"))
        preparer.press("Mark it ready to certify")
        certifier.page.goto(report.get_absolute_url())
        certifier.follow("Read the report, and sign")
        certifier.sign()
        run_jobs()
        latest = Document.objects.latest("pk")
        first_seen[latest.submission_id] = bytes(latest.content)
        reviewer.page.goto("/review/")
        reviewer.follow("Example Works")

    def change_gas(amount):
        preparer.follow("Fuel and energy")
        preparer.follow("Change Natural gas")
        preparer.type("Amount burnt", amount)
        preparer.press("Save")

    certify()
    reviewer.page.locator("summary", has_text="Oxides of Nitrogen").click()
    reviewer.page.locator("details[open] textarea").fill("The gas looks low for this much barley.")
    reviewer.page.get_by_role("button", name="Add the comment").click()
    reviewer.sees("The gas looks low", "details[open] .comment")
    reviewer.press("Return")

    preparer.page.goto(report.get_absolute_url())
    preparer.follow("Comment on Oxides of Nitrogen")
    preparer.sees("The gas looks low for this much barley.")
    preparer.type("Your answer", "A bill was missing.")
    preparer.press("Save the answer")
    preparer.page.goto(report.get_absolute_url())
    change_gas("66000")
    certify()
    reviewer.sees("A bill was missing.")
    reviewer.press("Accept")

    for reason, amount in [("A credit came in.", "65000"), ("And another.", "64000")]:
        preparer.page.goto(report.get_absolute_url())
        preparer.follow("Amend the report")
        preparer.type("Why?", reason)
        preparer.press("Start the amendment")
        change_gas(amount)
        certify()
        reviewer.sees(reason)
        reviewer.press("Accept")

    submissions = Submission.objects.order_by("version")
    assert [each.review.state for each in submissions] == ["returned", "accepted", "accepted", "accepted"]
    assert [float(each.record.outcome.substances["nox"].air_point) for each in submissions] == [
        2529,
        2781.9,
        2739.75,
        2697.6,
    ]
    downloaded = {each.pk: reviewer.page.request.get(f"{each.get_absolute_url()}pdf/").body() for each in submissions}
    assert downloaded == first_seen
    assert len(set(downloaded.values())) == 4
