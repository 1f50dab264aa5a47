"""Small invented files in the layouts that laboratories, retailers and loggers use, through the real pages.

Each is given only the answers that are listed with it, so a reader that asks anything else fails.
"""

from pathlib import Path

import pytest
from django.urls import reverse

from reporting.reports.models import Fuel
from reporting.uploads import tasks
from reporting.uploads.models import Upload
from tests import reports
from tests.pages import errors, text_of
from tests.reporting.uploads.materials import use

FILES = Path(__file__).parents[2] / "files"


def volume(megalitres):
    return {"total": str(megalitres), "total.unit": "ML"}


def sent(sender, kind, name, url=None, **answers):
    page = sender.send(kind, (FILES / name).read_bytes(), name, url)
    for field in answers.keys() & {"over", "decimal", "capital_ml", "unit"}:
        assert sender.form(page, "previewed")[field].value == ""
    return sender.choose(page, **answers) if answers else page


def total(report, code):
    assessment = reports.draft_of(report).assessment
    results = [result for source in assessment.sources for result in source.results if result.origin.estimate]
    return float(sum(result.kg.value for result in results if result.substance == code))


@pytest.mark.parametrize(
    ("name", "answers", "code", "kg"),
    [
        ("lab-esdat-prefix.csv", volume(10) | {"over": "unfinished"}, "zinc", 1),
        ("lab-qc-rows.csv", volume(400), "total-nitrogen", 16_000),
        ("lab-crosstab-dates.csv", volume(100), "total-nitrogen", 1500),
        ("lab-als-crosstab.csv", volume(100), "total-nitrogen", 1500),
        ("lab-spreadsheetml.xls", volume(1), "total-nitrogen", 15),
        ("lab-text-thousands-point.xlsx", {"decimal": ","}, "total-nitrogen", 120),
    ],
)
def test_a_laboratorys_table(sender, plant, name, answers, code, kg):
    sender.confirm(sent(sender, "wastewater", name, **answers))
    assert total(plant, code) == kg


@pytest.mark.parametrize(
    ("name", "answers", "code", "kg"),
    [
        ("purchases-dotted-dates.csv", {}, "toluene", 6000),
        ("purchases-pack-size.csv", {}, "ethanol", 12_288),
        ("purchases-capital-ML.csv", {"capital_ml": "mL"}, "methanol", 0.395),
        ("purchases-resin-plant.csv", {}, "toluene", 2_400_000 * 0.867 * 0.995),
    ],
)
def test_a_purchase_list(sender, plant, name, answers, code, kg):
    sender.confirm(sent(sender, "materials", name, **answers))
    assert float(use(plant)[code]) == pytest.approx(kg)


@pytest.mark.parametrize(
    ("name", "answers", "amount"),
    [
        ("bills-meter-reads.csv", {}, "7,700,000 MJ"),
        ("bills-read-date-and-days.csv", {}, "19,000,000 MJ"),
        ("bills-interval-steady.csv", {"unit": "MJ"}, "3,600 MJ"),
        ("bills-interval.csv", {"unit": "MJ"}, "2,600 MJ"),
        ("bills-dotted-dates.csv", {}, "1,000 MJ"),
        ("deliveries-fuel-card.csv", {}, "1,000 L"),
    ],
)
def test_a_fuels_statement(sender, plant, name, answers, amount):
    if name.startswith("deliveries"):
        Fuel.objects.update(fuel="diesel", equipment="", answers={"amount": "1 t"})
    page = sent(sender, "bills", name, **answers)
    if "uncovered" in sender.form(page, "previewed").fields:
        page = sender.choose(page, uncovered="idle")
    sender.confirm(page)
    (burnt,) = reports.draft_of(plant).assessment.sources[0].fuels
    assert (str(burnt.row.quantity), burnt.is_withheld) == (amount, False)


@pytest.mark.parametrize(
    ("name", "code", "kg"),
    [
        ("logger-panel-temperature.dat", "nox", 4.368),
        ("logger-operating-time.csv", "nox", 210 * 0.45359237),
        ("logger-minus-9.csv", "so2", 40),
        ("logger-clock-change.csv", "nox", 40),
    ],
)
def test_a_logger_file(sender, plant, name, code, kg):
    url = reverse("uploads:logger", args=[plant.pk, reports.source_named(plant, "Boiler").key, code])
    page, upload = sent(sender, "logger", name, url), Upload.objects.get()
    tasks.read_logger_file(upload.pk, upload.reading)
    page = sender.site.get(page.request.url)
    assert sender.form(page, "previewed")["uncovered"].value == ""
    sender.confirm(sender.choose(page, uncovered="idle"))
    assert total(plant, code) == pytest.approx(kg)


@pytest.mark.parametrize(
    ("kind", "name", "answers", "field", "question"),
    [
        ("wastewater", "lab-esdat-prefix.csv", volume(10), "over", "line 4, column “Result”: “>50” is only a lower"),
        ("wastewater", "lab-text-thousands-point.xlsx", {}, "decimal", "“1.200” could mean 1.2 or 1200"),
        ("materials", "purchases-capital-ML.csv", {}, "capital_ml", "Is “ML” millilitres, or megalitres?"),
    ],
)
def test_what_can_be_read_two_ways_is_asked(sender, kind, name, answers, field, question):
    page = sent(sender, kind, name, **answers)
    assert (list(errors(page)), question in errors(page)[field]) == ([field], True)


def test_an_error_cell_is_named_and_refused(sender):
    page = sent(sender, "materials", "purchases-error-cell.xlsx")
    assert "row 3, column “Qty (kg)”: “#N/A” is a spreadsheet's error" in text_of(page, ".preview")
    assert not page.html.select("#confirm")


def test_the_preview_accounts_for_every_row_and_column(sender):
    shown = text_of(sent(sender, "wastewater", "lab-crosstab-dates.csv", **volume(1)), "#uses")
    assert (
        "Guideline Left out. A limit or a guideline 12/03/2024 Left out. Outside the period 10/09/2024 Results" in shown
    )
    assert "Method Blank · Total Nitrogen as N · <0.1 · mg/L A blank, duplicate or spike" in text_of(
        sent(sender, "wastewater", "lab-qc-rows.csv", **volume(1))
    )
    assert "Previous Read (m3) Left out. A meter reading" in text_of(sent(sender, "bills", "bills-meter-reads.csv"))


def test_the_preview_names_the_columns_that_were_read_without_being_chosen(sender):
    table = "Product,Ingredient,Min %,Max %,Quantity (kg),FY\nThinner,Toluene,70,90,1000,2024-25\n"
    shown = text_of(sender.send("materials", table), "#uses")
    assert ("Max % An end of the share's range" in shown, "FY Whether it is in the period" in shown) == (True, True)


def test_a_column_of_ranges_that_is_headed_only_by_a_per_cent_sign_is_the_share(sender, plant):
    sender.confirm(sender.send("materials", "Product,Ingredient,%,Quantity (kg)\nThinner,Toluene,70-90,1000\n"))
    assert use(plant)["toluene"] == 800
