from decimal import Decimal

from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from reporting.accounts.models import User
from reporting.reports.models import Estimate
from reporting.review.comparison import ComparedValue, changes, totals_of
from tests import reports
from tests.pages import text_of

AMOUNTS = st.builds(lambda digits, power: Decimal(digits).scaleb(power), st.integers(0, 10**19), st.integers(-30, 0))


def compare(app, submission, other=None, **options):
    return app.get(reverse("review:compare", args=[submission.pk], query=other and {"with": other.pk}), **options)


def rows(page, heading):
    """Each row of the table under a heading: its group, its label and its cells."""
    table = page.html.find("h2", string=heading).find_next_sibling()
    return [
        (group.th.get_text(), *(cell.get_text() for cell in row.find_all(["th", "td"])))
        for group in table.select("tbody")
        for row in group.select("tr")[1:]
    ]


def edit(technique, **answers):
    def change(draft):
        estimate = next(row for row in draft.estimates if row.technique == technique)
        estimate.fill(estimate.data | answers).save()

    return change


def change_of(before, after):
    return changes(*({("key",): ComparedValue("", "", Decimal(kg))} for kg in (before, after)))


@given(AMOUNTS, st.integers(1, 3))
def test_figures_that_differ_only_in_their_last_digit_are_told_apart(kg, units):
    (change,) = change_of(kg, kg + Decimal(units).scaleb(kg.as_tuple().exponent))
    assert change.before != change.after
    assert change.difference.startswith("+")
    assert change.difference != "+0 kg"


def test_the_residue_of_a_division_is_no_change():
    assert change_of(Decimal(1000) / 3 * 3, 1000) == []


def test_the_smallest_change_shows_in_the_inputs_and_the_results(desk, submission, next_version):
    page = compare(desk, next_version(submission, edit("total-loss", amount="12.000000001 t")))
    assert [row[2:] for row in rows(page, "Inputs")] == [("12 t", "12.000000001 t")]
    assert rows(page, "Results") == [
        ("Toluene (methylbenzene)", "Air, fugitive", "12,000 kg", "12,000.000001 kg", "+0.000001 kg (+8.33e-9%)"),
        (
            "Total Volatile Organic Compounds",
            "Air, fugitive",
            "12,000 kg",
            "12,000.000001 kg",
            "+0.000001 kg (+8.33e-9%)",
        ),
    ]


def test_a_changed_destination_is_one_removed_and_one_added(desk, submission, next_version):
    second = next_version(submission, edit("waste", to="off-site-landfill"))
    assert [row[1:4] for row in rows(compare(desk, second), "Results")] == [
        ("Transferred: Off-site landfill Added", "–", "3,000 kg"),
        ("Transferred: Off-site destruction Removed", "3,000 kg", "–"),
    ]
    summary = desk.get(reverse("review:submission", args=[second.pk]))
    assert "the results have changed for Toluene (methylbenzene)." in text_of(summary)
    assert text_of(summary, ".figures").count("Changed") == 1


def test_a_removed_source_takes_its_rows_its_substances_and_its_threshold_with_it(desk, submission, next_version):
    page = compare(desk, next_version(submission, lambda draft: reports.source_named(draft.report, "Boiler").delete()))
    assert ("30000 GJ", "–") in [row[2:] for row in rows(page, "Inputs")]
    assert ("Hydrochloric acid", "Gaps Removed", "Not estimated", "–", "") in rows(page, "Results")
    assert ("Oxides of Nitrogen", "Air, from a stack or vent Removed") in [row[:2] for row in rows(page, "Results")]
    assert ("Category 2a: Fuel burnt", "Reached", "Yes", "No", "") in rows(page, "Thresholds")


def test_a_figure_that_moves_between_sources_shows_though_no_total_changes(desk, submission, next_version):
    def move(draft):
        Estimate.objects.filter(technique="waste").update(source=reports.source_named(draft.report, "Boiler"))

    page = compare(desk, next_version(submission, move))
    assert "Every reported figure is the same." in text_of(page)
    assert [row[1] for row in rows(page, "Results by source")] == [
        "Boiler: Off-site destruction Added",
        "Paint shop: Off-site destruction Removed",
    ]


def test_any_two_versions_compare_with_the_earlier_on_the_left(desk, submission, next_version):
    assert "no other version" in text_of(compare(desk, submission))
    second = next_version(submission, edit("waste", amount="4 t"))
    third = next_version(second, edit("waste", amount="5 t"))
    for page, expected in [
        (compare(desk, third), ("4 t", "5 t")),
        (compare(desk, submission), ("3 t", "4 t")),
        (compare(desk, submission, third), ("3 t", "5 t")),
        (compare(desk, third).click("^Version 1$", index=0), ("3 t", "5 t")),
    ]:
        assert [row[2:] for row in rows(page, "Inputs")] == [expected]


def test_members_compare_their_own_versions_and_no_other_report(user_client, submission, next_version, listed):
    second = next_version(submission)
    page = compare(user_client, second)
    assert "Every answer is the same." in page.text
    assert "Review queue" not in page.text
    assert compare(user_client, second, listed("Another")).status_code == 404
    assert user_client.get(page.wsgi_request.path, {"with": "last"}).status_code == 404
    user_client.force_login(User.objects.create_user("stranger@example.com"))
    assert compare(user_client, second).status_code == 404


def test_a_version_sent_to_another_jurisdiction_stays_there(desk, submission, next_version):
    def move(draft):
        draft.report.facility.jurisdiction = "NSW"
        draft.report.facility.save()

    second = next_version(submission, move)
    compare(desk, submission, second, status=404)
    assert "no other version" in text_of(compare(desk, submission))


def test_a_figure_that_is_partial_in_both_versions_says_so(organisation, edition, user):
    sources = """
    [[sources]]
    key = "Boiler"
    fuels = [{ fuel = "natural-gas", amount = "30000 GJ", equipment = "boiler-gas" }]
    [[sources]]
    key = "Stove"
    not_estimated = [{ substance = "nox", reason = "It has never been tested." }]
    """
    results = totals_of(reports.submitted(reports.report_of(organisation, sources), user).record)
    assert results["nox", "air_point"].label.endswith("(partial)")
    assert "partial" not in results["co", "air_point"].label
