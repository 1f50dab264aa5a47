import pytest

from reporting.reports.models import Estimate, Source
from reporting.reports.readiness import Readiness
from tests import reports
from tests.pages import errors, main_form, save, text_of

PLANT = """
[[materials]]
key = "Thinner"
amount = "80 t"
contents = [{ substance = "toluene", share = "50 %" }, { substance = "xylenes", share = "50 %" }]
[[materials]]
key = "Acid"
amount = "20 t"
contents = [{ substance = "nitric-acid", share = "100 %" }]
[[sources]]
key = "Mixer"
kind = "mixer"
materials = ["Thinner"]
[[sources]]
key = "Filler"
kind = "filler"
materials = ["Thinner"]
[[sources]]
key = "Cleaning"
kind = "top-up"
estimates = [{ technique = "material-loss", material = "Thinner", part = "1 %" }]
[[sources]]
key = "Forklift"
kind = "vehicle"
fuels = [{ fuel = "lpg", amount = "5 t", equipment = "forklift-lpg" }]
"""
SEALED = {"answer": "none", "reason": "It is sealed."}


@pytest.fixture
def plant(organisation, edition):
    return reports.report_of(organisation, PLANT, "chemical-products")


@pytest.fixture
def grid(site, plant):
    return lambda: site.get(reports.url(plant, "grid"))


def cells(page, name):
    row = next(row for row in page.html.select(".grid tbody tr") if row.th.get_text().startswith(name))
    return [cell.get_text() for cell in row.select("td")]


def opened(page, source, substance):
    key = Source.objects.get(name=source).key
    return page.click(href=rf"cell/\?source={key}&(amp;)?substance={substance}$", index=0).follow()


def gaps(plant):
    errors = Readiness(reports.draft_of(plant)).errors
    return [error.code for error in errors if error.code in ("source-unanswered", "not-estimated")]


def test_it_shows_figures_and_gaps_and_asks_nothing_of_a_forklift(grid):
    page = grid()  # Its columns are Total VOC, nitric acid, toluene and xylenes.
    assert cells(page, "Cleaning") == ["800", "", "400", "400"]
    assert cells(page, "Mixer") == ["To do", "", "To do", "To do"]
    assert [bool(cell) for cell in cells(page, "Forklift")] == [True, False, False, False]
    assert "No source accounts for Nitric acid" in text_of(page)


def test_each_cell_opens_its_form(grid):
    assert text_of(opened(grid(), "Cleaning", "xylenes"), "h1") == "Total loss of a material"
    assert text_of(opened(grid(), "Forklift", "tvoc"), "h1") == "LPG"
    assert text_of(opened(grid(), "Mixer", "toluene"), "h1") == "Choose a technique"


def test_a_row_a_column_and_the_rest_are_each_answered_at_once(grid, plant):
    page = grid().click("None, or not estimated", index=0)
    assert "regulator can follow" in errors(save(page, SEALED | {"reason": "x"}))["reason"]
    assert save(page, SEALED).status_code == save(page, SEALED).status_code == 302
    column = grid().click(href=r"answer/\?substance=toluene")
    page = save(column, {"answer": "not-estimated", "reason": "No data yet."}).follow()
    assert cells(page, "Mixer") == ["None", "", "None", "None"]
    assert cells(page, "Filler") == ["To do", "", "Not estimated", "To do"]
    assert "Partial" in cells(page, "Total emitted")[2]
    assert "None. It is sealed." in text_of(page, ".grid-reasons")

    save(page.click("None, or not estimated"), SEALED)
    assert gaps(plant) == ["not-estimated"]
    page = save(grid().click("Say why there is no figure"), SEALED | {"cells": ["/nitric-acid"]}).follow()
    assert (gaps(plant), cells(page, "Total emitted")[1]) == ([], "0")


def test_an_answer_is_withdrawn_by_hand_or_by_an_estimate(site, grid, plant):
    save(grid().click("None, or not estimated", index=0), {"answer": "not-estimated", "reason": "No data yet."})
    page = opened(grid(), "Mixer", "toluene")
    assert main_form(page)["reason"].value.strip() == "No data yet."
    assert cells(main_form(page).submit("withdraw").follow(), "Mixer")[2:] == ["To do", "Not estimated"]
    save(opened(grid(), "Mixer", "toluene").click("Total loss of a material"), {"part": "2"})
    assert (Estimate.objects.count(), Source.objects.get(name="Mixer").not_estimated) == (2, {})
    assert cells(grid(), "Mixer") == ["1,600", "", "800", "800"]


def test_one_question_stands_for_all_of_a_rows_substances(site, grid, plant):
    page = opened(grid(), "Mixer", "toluene").click("Total loss of a material")
    page = save(page).maybe_follow()
    assert len(page.html.select(".question")) == 2  # One for each of the two sources that draw on it.
    assert cells(grid(), "Mixer")[2] == "Question"
