from datetime import date
from io import BytesIO

import openpyxl
import pytest
from django.urls import reverse

from estimation.core.problems import Refusal
from estimation.readers.data_request import FilledRequest
from reporting.reports.models import Material
from reporting.reports.starting.rollover import roll_forward
from tests import reports
from tests.pages import text_of
from tests.reporting.uploads.conftest import Sender

WORKS = """
[[materials]]
key = "thinner"
name = "=1+1"
opening = "2 t"
purchased = "20 t"
closing = "3 t"
contents = [{ substance = "toluene" }]
[[sources]]
key = "Boiler"
fuels = [{ fuel = "natural-gas", amount = "30000 GJ", equipment = "boiler-gas" }]
[[sources]]
key = "Line"
activities = [
  { process = "eps-in-situ-driers", amount = "900 t" },
  { process = "eps-in-situ-storage", amount = "900 t" },
]
[[sources]]
key = "Drums"
to = "off-site-recycling"
estimates = [{ technique = "waste-stream", material = "thinner", amount = "4 t" }]
"""
OPENING, PURCHASED, CLOSING, GAS, MADE, WASTE, POWER = range(7)
FIGURE, UNIT = 4, 5


class Request(Sender):
    def __init__(self, site, report):
        super().__init__(site, report)
        self.book = openpyxl.load_workbook(BytesIO(site.get(self.url("request")).click("Download the request").body))
        self.heading = next(row[0].row for row in self.book.active if row[0].value == "Where")
        self.rows = list(self.book.active.iter_rows(min_row=self.heading + 1))

    def url(self, kind):
        return reverse("uploads:request", args=[self.report.pk])

    def fill(self, figures):
        for row, figure in figures.items():
            self.rows[row][FIGURE].value = figure
        return self

    def sent(self, to=None):
        self.book.save(file := BytesIO())
        return (to or self).send("request", file.getvalue(), "request.xlsx")

    def reverse_rows(self, columns):
        for column in columns:
            for row, value in zip(self.rows, [row[column].value for row in reversed(self.rows)], strict=True):
                row[column].value = value


@pytest.fixture
def first_year(organisation, edition):
    return reports.report_of(organisation, WORKS)


@pytest.fixture
def asked(site, first_year):
    dates = {"start": date(2025, 7, 1), "end": date(2026, 6, 30)}
    roll_forward(first_year, report := first_year.facility.reports.create(edition=first_year.edition, **dates))
    return Request(site, report)


def amounts(report):
    draft = reports.draft_of(report)
    rows = (row for part in ("fuels", "activities", "estimates") for row in draft.tables[part])
    return [*(row.answers.get("amount") for row in rows), draft.report.energy.get("electricity")]


def test_it_lists_the_years_figures_and_comes_back_with_a_preview_of_each_change(asked):
    assert [[cell.value for cell in row[2:6]] for row in asked.rows] == [
        ["2 t", "3 t", None, "t"],
        *([last, None, None, last.split()[1]] for last in ("20 t", "3 t", "30,000 GJ", "900 t", "4 t", "5,000 MWh")),
    ]
    assert (asked.rows[OPENING][1].value, asked.rows[OPENING][1].data_type) == ("=1+1: opening stock", "s")

    asked.fill({OPENING: 3, PURCHASED: 21.5, CLOSING: 0, GAS: "31 000", MADE: 950, WASTE: 4100, POWER: 5100})
    asked.rows[GAS][UNIT].value, asked.rows[WASTE][UNIT].value = "MJ", "kg"
    page = asked.sent()
    assert "6 changes" in text_of(page)
    assert "1 figure is the same" in text_of(page)
    assert [each.get_text() for each in page.html.select(".caution")] == [
        "0.00103 times last year’s. Is the unit right?"
    ]
    assert amounts(asked.report) == [None] * 5

    assert "Saved 6 figures" in asked.confirm(page)
    assert amounts(asked.report) == ["31,000 MJ", "950 t", "950 t", "4,100 kg", "5,100 MWh"]
    assert not reports.draft_of(asked.report).assessment.inputs.incomplete
    assert asked.report.edits.count() == 1


def test_a_first_year_asks_for_what_its_rows_have_or_lack(site, first_year):
    Material.objects.create(
        report=first_year, name="Resin", answers={"contents": [{"substance": "styrene", "share": "5 %"}]}
    )
    asked = Request(site, first_year)
    resin = next(row for row in asked.rows if row[1].value == "Resin: amount used")
    resin[FIGURE].value = 12
    assert "column “This year”: “12” needs a unit" in text_of(asked.sent())
    resin[UNIT].value = "t"
    asked.confirm(asked.sent())
    assert Material.objects.get(name="Resin").answers["amount"] == "12 t"
    assert len(asked.rows) == 8


def test_rows_that_are_sorted_removed_or_added_are_recognised(asked):
    asked.fill({GAS: 31_000, MADE: 950, WASTE: 5}).reverse_rows(range(7))
    asked.book.active.append(["Yard", "Diesel", None, None, 70, "L"])
    asked.book.active.delete_rows(asked.heading + 1)
    page = asked.sent()
    assert "Diesel, 70 L. It was added" in text_of(page)
    assert "Energy: Electricity used" in text_of(page).split("Not in the file")[1]
    asked.confirm(page)
    assert amounts(asked.report) == ["31,000 GJ", "950 t", "950 t", "5 t", None]


def test_figures_that_were_sorted_without_their_references_are_not_used(asked):
    asked.fill({MADE: 950, WASTE: 5}).reverse_rows(range(6))
    page = asked.sent()
    assert "2 figures are not used" in text_of(page)
    assert not page.html.select("[name=confirm]")


def test_the_request_of_another_site_or_year_is_refused_with_or_without_its_heading(site, asked, first_year):
    other = Request(site, reports.report_of(first_year.facility.organisation, WORKS))
    other.book.active["B2"] = "Other Works"
    assert "is the request for Other Works" in text_of(other.fill({GAS: 1}).sent(to=asked))
    last = Request(site, first_year).fill({GAS: 1})
    assert f"is the request for {first_year.dates}" in text_of(last.sent(to=asked))
    last.book.active["B4"] = None
    assert "No row of request.xlsx is one that this report asks for" in text_of(last.sent(to=asked))


def test_each_bad_cell_is_named_and_nothing_is_saved(asked):
    for figures, row, message in [
        ({GAS: "n/a"}, GAS, "“n/a” is not a number"),
        ({GAS: "31 TJ"}, GAS, "“31 TJ” has its own unit"),
        ({GAS: -4}, GAS, "“-4 GJ”"),
        ({GAS: 4, PURCHASED: 1, CLOSING: 9}, CLOSING, "The closing stock is more than"),
    ]:
        page = asked.fill({MADE: 950} | figures).sent()
        assert f"row {asked.heading + 1 + row}, column “This year”: {message}" in text_of(page)
        assert not page.html.select("[name=confirm]")


def test_a_decimal_mark_that_could_be_either_is_asked():
    file = FilledRequest(b"Where;What;This year;Unit;Reference\nA;B;1.234;t;r1 a\nA;C;<2;mg/L;r2 b\n", "a.csv")
    with pytest.raises(Refusal, match=r"line 2, column “This year”: “1\.234” could mean"):
        file.rows()
    assert [row.figure for row in file.rows(",")] == ["1,234", "<2"]
