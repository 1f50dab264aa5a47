from importlib import import_module

import pytest
from django.db import connection
from django.urls import reverse

from reporting.exports import values
from reporting.submissions import workflow
from reporting.submissions.models import Action
from tests import reports
from tests.pages import text_of


@pytest.fixture
def url(submission):
    return reverse("exports:key-in", args=[submission.pk])


def ticked(page):
    return [box["value"] for box in page.html.select("[name=ticked][checked]")]


def tick(page, *keys):
    form = next(form for form in page.forms.values() if "ticked" in form.fields)
    form["ticked"] = list(keys)
    return form.submit().follow()


def test_values_are_the_pdfs_in_plain_digits(submission):
    sections = values.sections(submission.record)
    shown = {value.key: value.text for groups in sections.values() for group in groups for value in group.values}
    assert shown.items() >= {
        ("name", "Example Chocolate Works"),
        ("start", "01/07/2025"),
        ("business_number", "99000000000"),
        ("postcode", "3350"),
        ("latitude", "-37.56"),
        ("ethanol:air_fugitive", "10485.5"),
        ("ethanol:off-site-sewerage", "600"),
        ("nitric-acid:air_point", "0"),
        ("pah:air_point", "0.000027773"),
    }
    assert "ethanol:air_point" not in shown
    [gap] = [group for group in sections["Emissions"] if not group.values]
    assert (gap.title, gap.note[:14]) == ("Hydrochloric acid", "Not estimated.")


def test_a_trace_has_no_exponent(organisation, edition, user):
    toml = """
    materials = [{ key = "a", amount = "20 t", contents = [{ substance = "ethanol", share = "100 %" }] }]
    [[sources]]
    key = "b"
    estimates = [{ substance = "ethanol", technique = "total-loss", amount = "1.23456789 ug" }]
    """
    record = reports.submitted(reports.report_of(organisation, toml), user).record
    assert values.sections(record)["Emissions"][0].values[0].text == "0.00000000123457"


def test_ticks_are_remembered_and_two_tabs_keep_each_others(site, submission):
    page = site.get(submission.get_absolute_url()).click("Key-in sheet")
    other_tab = tick(page, "postcode")
    assert ticked(tick(other_tab, "postcode", "co:air_point")) == ["postcode", "co:air_point"]
    page = tick(other_tab, "latitude")
    assert ticked(page) == ["latitude", "co:air_point"]
    assert "2 of " in text_of(page)


def test_a_repeated_or_unknown_tick_adds_nothing(user_client, submission, url):
    for _ in range(2):
        assert user_client.post(url, {"ticked": ["postcode", "other"], "in_background": ""}).status_code == 204
    assert [tick.value for tick in submission.ticks.all()] == ["postcode"]


def test_a_later_version_starts_unticked_and_the_earlier_one_says_so(site, submission, url, user, regulator):
    tick(site.get(url), "postcode")
    workflow.review(submission, Action.RETURN, regulator, "Check the gas.")
    second = reports.submitted(submission.report, user)
    assert "It has been replaced by version 2" in text_of(site.get(url))
    assert ticked(site.get(reverse("exports:key-in", args=[second.pk]))) == []


def test_ticks_that_were_stored_under_labels_are_kept(site, submission, url):
    for label in ("facility-name", "abn-or-acn", "suburb-or-town", "postcode"):
        submission.ticks.create(value=label)
    (rename,) = import_module("reporting.exports.migrations.0002_ticks_by_field").Migration.operations
    with connection.schema_editor() as editor:
        rename.database_forwards("exports", editor, None, None)
    assert ticked(site.get(url)) == ["name", "business_number", "suburb", "postcode"]


def test_a_regulator_has_no_sheet(client, regulator, submission, url):
    client.force_login(regulator)
    page = client.get(submission.get_absolute_url(), follow=True).text
    assert (url in page, reverse("exports:workbook", args=[submission.pk]) in page) == (False, True)
    assert {client.get(url).status_code, client.post(url, {"ticked": "postcode"}).status_code} == {404}
