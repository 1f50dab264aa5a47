from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from factors.models import Edition
from reporting.accounts.models import User
from reporting.reports.models import State
from reporting.review.paging import PAGE_SIZE
from reporting.submissions.models import Action, Event, Review
from tests import reports
from tests.pages import text_of


def queue(desk, **query):
    return desk.get(reverse("review:queue", query=query))


def names(page):
    return [link.get_text() for link in page.html.select(".queue a")]


def assignments():
    return {review.submission.facility_name: review.assignee for review in Review.objects.all()}


def assign(desk, submissions, to, **query):
    token = queue(desk).html.select_one("[name=csrfmiddlewaretoken]")["value"]
    data = {"submissions": [each.pk for each in submissions], "assignee": to, "csrfmiddlewaretoken": token}
    return desk.post(reverse("review:queue", query=query), data).maybe_follow()


@pytest.fixture
def colleague(db):
    return User.objects.create_user("second@example.com", name="Second regulator", jurisdictions=["VIC", "TAS"])


def test_the_queue_goes_by_attention_and_then_by_age_and_says_why(desk, listed):
    listed("Old and plain")
    listed("New and plain", state=State.IN_REVIEW)
    listed("Doubtful", attention=5, concerns=["Warning: a <b>doubtful</b> factor"])
    listed("Accepted", attention=9, state=State.ACCEPTED)
    listed("Interstate", attention=9, jurisdiction="NSW")
    page = queue(desk)
    assert names(page) == ["Doubtful", "Old and plain", "New and plain"]
    assert text_of(page, ".concerns") == "Warning: a <b>doubtful</b> factor"
    assert text_of(page, ".counts") == "3 to decide 0 assigned to you 3 assigned to no one"


def test_a_withdrawn_edition_is_flagged_and_comes_first_and_accepted_ones_can_be_found(desk, listed):
    withdrawn = Edition.objects.create(name="Faulty", published_at=timezone.now(), withdrawn_at=timezone.now())
    listed("Doubtful", attention=20)
    listed("Waiting", edition=withdrawn)
    listed("Accepted", edition=withdrawn, state=State.ACCEPTED)
    listed("Mended", edition=withdrawn, state=State.RETURNED)
    listed("Mended", state=State.ACCEPTED)
    page = queue(desk)
    assert names(page) == ["Waiting", "Doubtful"]
    assert ["Withdrawn edition" in row.get_text() for row in page.html.select(".queue > li")] == [True, False]
    assert "2 under a withdrawn edition" in text_of(page, ".counts")
    assert names(page.click(href="withdrawn-edition")) == ["Accepted", "Waiting"]


def test_each_filter_narrows_the_queue(desk, listed, regulator):
    regulator.jurisdictions = ["VIC", "TAS"]
    regulator.save()
    listed("North Maltings", assignee=regulator, state=State.IN_REVIEW, digest="ab" * 32)
    listed("South Maltings", date(2022, 7, 1), date(2023, 6, 30), is_confidential=True)
    listed("100% Coffee", anzsic="1199", jurisdiction="TAS", is_below_thresholds=True)
    listed("Resins", state=State.RETURNED)
    listed("Resins", state=State.ACCEPTED)
    for query, expected in [
        ({"q": "malt NORTH"}, ["North Maltings"]),
        ({"q": "%"}, ["100% Coffee"]),
        ({"q": "1199"}, ["100% Coffee"]),
        ({"q": "AB" * 8}, ["North Maltings"]),
        ({"state": "in-review"}, ["North Maltings"]),
        ({"state": "returned"}, []),
        ({"state": "accepted"}, ["Resins"]),
        ({"state": "any", "kind": "later-version"}, ["Resins"]),
        ({"assignee": regulator.pk}, ["North Maltings"]),
        ({"assignee": "none"}, ["South Maltings", "100% Coffee"]),
        ({"kind": "confidential"}, ["South Maltings"]),
        ({"kind": "below-thresholds"}, ["100% Coffee"]),
        ({"year": 2022}, ["South Maltings"]),
        ({"jurisdiction": "TAS"}, ["100% Coffee"]),
    ]:
        assert names(queue(desk, **query)) == expected, query


@pytest.mark.parametrize("query", [{"state": "draft"}, {"jurisdiction": "NSW"}, {"page": "9" * 30}, {"q": "a\0"}])
def test_a_filter_that_cannot_be_used_is_named_and_lists_nothing(desk, listed, query):
    listed("Interstate", jurisdiction="NSW")
    listed("Local")
    page = queue(desk, **query)
    assert "These filters cannot be used" in text_of(page)
    assert names(page) == []


def test_pages_keep_the_filters_and_cost_the_same_queries_and_load_no_record(desk, listed, regulator):
    def queries():
        with CaptureQueriesContext(connection) as made:
            queue(desk, q="works")
        assert not [query for query in made if '"submissions_submission"."text"' in query["sql"]]
        return len(made)

    listed("Works 0", assignee=regulator)
    queue(desk)
    few = queries()
    for number in range(1, PAGE_SIZE + 1):
        listed(f"Works {number}", assignee=regulator)
    listed("Other")
    assert queries() == few
    last = queue(desk, q="works").click("Next")
    assert names(last) == [f"Works {PAGE_SIZE}"]
    assert text_of(last, "[aria-label=Pages]") == "Previous Page 2"


def test_a_source_that_emits_a_substance_with_no_estimate_shows_as_a_partial_figure(desk, works, user):
    shop = reports.source_named(works, "Paint shop")
    shop.answers["not_estimated"] = [{"substance": "nox", "reason": "The drying oven has no meter."}]
    shop.save()
    submission = reports.submitted(works, user)
    assert "partial" in text_of(desk.get(reverse("review:queue")), ".concerns").lower()
    page = desk.get(reverse("review:substance", args=[submission.pk, "nox"]))
    assert "Paint shop emits it, but that is not estimated: The drying oven has no meter." in text_of(page)
    assert "Oxides of Nitrogen Partial" in text_of(desk.get(reverse("review:totals"), {"year": 2024}))


def test_ticked_submissions_are_assigned_together(desk, listed, colleague):
    first, second, _ = listed("First"), listed("Second"), listed("Third")
    page = assign(desk, [first, second], colleague.pk, assignee="none")
    assert "Assigned 2 submissions to Second regulator." in text_of(page)
    assert names(page) == ["Third"]
    assign(desk, [second], "")
    assert assignments() == {"First": colleague, "Second": None, "Third": None}
    assert Event.objects.filter(action=Action.ASSIGN).count() == 3


def test_nothing_is_assigned_across_jurisdictions(desk, listed, regulator, user):
    local, interstate = listed("Local"), listed("Interstate", jurisdiction="NSW")
    assert "Nothing was assigned" in text_of(assign(desk, [local, interstate], regulator.pk))
    refused = assign(desk, [local], user.pk)
    assert "no longer a regulator here" in text_of(refused)
    assert refused.html.select_one(".queue input").has_attr("checked")
    assert "Tick the submissions" in text_of(assign(desk, [], regulator.pk))
    regulator.jurisdictions = ["VIC", "NSW"]
    regulator.save()
    other = User.objects.create_user("nsw@example.com", name="NSW regulator", jurisdictions=["NSW"])
    assert "Local was not assigned." in text_of(assign(desk, [local, interstate], other.pk))
    assert assignments() == {"Local": None, "Interstate": other}


def test_what_someone_can_no_longer_open_goes_back_to_the_queue(listed, colleague):
    listed("Victorian", assignee=colleague)
    listed("Tasmanian", assignee=colleague, jurisdiction="TAS")
    listed("Decided", assignee=colleague, state=State.ACCEPTED)
    colleague.jurisdictions = ["TAS"]
    colleague.save()
    assert assignments() == {"Victorian": None, "Tasmanian": colleague, "Decided": colleague}
    colleague.is_active = False
    colleague.save(update_fields=["is_active"])
    assert assignments() == {"Victorian": None, "Tasmanian": None, "Decided": colleague}
