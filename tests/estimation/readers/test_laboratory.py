from decimal import Decimal

import pytest

from estimation.core.problems import Refusal
from estimation.readers.laboratory.analytes import analyte_named
from estimation.readers.laboratory.results import LaboratoryChoice, read_results
from estimation.readers.tables.sheets import read_sheets
from factors.shipped import shipped_library
from tests.estimation.files import SAVED, YEAR

ACROSS = "Date,Total N (mg/L),Zinc (µg/L),pH\n01/08/2025,40.5,<5,7.1\n01/02/2026,60,12,n/a\n"
COLUMNS = {"results": ["Total N (mg/L)", "Zinc (µg/L)", "pH"], "date": "Date"}
READ = {"total-nitrogen": ["40.5 mg/L", "60 mg/L"], "zinc": ["12 ug/L", "<5 ug/L"]}


def read(content, columns=COLUMNS, **choice):
    sheets = read_sheets(content if isinstance(content, bytes) else content.encode(), "lab.csv")
    choice = LaboratoryChoice(columns=columns, **(choice or {"volume": "10 ML"}))
    return read_results(sheets, choice, YEAR, shipped_library())


def concentrations(results):
    return {a.substance: sorted(s["concentration"] for s in a.samples) for a in results.analytes if a.samples}


@pytest.mark.parametrize("way", SAVED)
def test_results_are_the_same_however_they_were_saved(way):
    columns = COLUMNS | {"results": ["Total N (mg/L)", "Zinc (ug/L)"]}
    assert concentrations(read(SAVED[way](ACROSS.replace("µ", "u")), columns)) == READ


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (ACROSS + "Average,50,7,7\nLicence limit,100,50,9\n30/06/2025,1,1,1\n", COLUMNS),
        ("Sample,TN,Zn\n,mg/L,ug/L\nA,40.5,< 5\nB,60,12\nC,-,\n", {"results": ["TN", "Zn"]}),
        (
            "Analyte,Result,Unit,LOR\nTotal Nitrogen as N,40.5,mg/L,1\nZinc,ND,ppb,5\n"
            "total nitrogen as N,60,mg/L,1\nZinc,12,µg/L,5\n",
            {"results": ["Result"], "analyte": "Analyte", "unit": "Unit", "limit": "LOR"},
        ),
        (
            "Compound,Unit,Aug,Feb\nNutrients,,,\nTN,mg/L,40.5,60\nTotal Zinc,ug/L,<5,12\nBOD,mg/L,>900,1\n",
            {"results": ["Aug", "Feb"], "analyte": "Compound", "unit": "Unit"},
        ),
        ("Id,TN (ppm),Zn (ppb)\nA,40.5,<5\nB,60,12\n", {"results": ["TN (ppm)", "Zn (ppb)"]}),
        ("Id,TN,Zn\n,ppm,ppb\nA,40.5,<5\nB,60,12\n", {"results": ["TN", "Zn"]}),
        (
            "Id,TN,Zn,Comment\n,mg/L,ug/L,\n1/8/25,40.5,<5,Max flow day\nB,60,12,Exceeds limit\n30/6/26,50,7,Mean\n",
            {"results": ["TN", "Zn"]},
        ),
    ],
    ids=["across", "a row of units", "a row for each result", "down the side", "ppb", "a row of ppb", "comments"],
)
def test_each_layout_gives_the_same_results(text, columns):
    assert concentrations(read(text, columns)) == READ


def test_what_is_not_matched_is_listed_and_can_be_named():
    assert [analyte.name for analyte in read(ACROSS).analytes if not analyte.substance] == ["pH"]
    named = read("Id,TKN\nA,5", {"results": ["TKN"]}, volume="1 ML", unit="mg/L", known={"TKN": "total-nitrogen"})
    assert concentrations(named) == {"total-nitrogen": ["5 mg/L"]}


@pytest.mark.parametrize(
    "name", ["Total Kjeldahl Nitrogen as N", "Dissolved Total Nitrogen", "Reactive Phosphorus", "Nitrate"]
)
def test_a_part_of_a_substance_is_not_taken_for_it(name):
    assert analyte_named(name, shipped_library()) is None


@pytest.mark.parametrize("name", ["Co", "NOx", "NOx as N", "Oxides of Nitrogen"])
def test_a_name_that_means_something_else_in_water_is_not_taken_for_a_gas(name):
    assert getattr(analyte_named(name, shipped_library()), "code", "") not in ("co", "nox")


def test_the_periods_volume_is_shared_out_exactly():
    (analyte,) = read("Id,TN (mg/L)\nA,1\nB,2\nC,3", {"results": ["TN (mg/L)"]}).analytes
    assert sum(Decimal(sample["volume"].split()[0]) for sample in analyte.samples) == 10


def test_water_with_no_result_is_kept_so_that_it_is_not_taken_as_clean():
    results = read("kL,TN (mg/L)\n5,1\n7,\n", {"results": ["TN (mg/L)"], "volume": "kL"}, volume_unit="kL")
    assert results.analytes[0].samples == [{"volume": "5 kL", "concentration": "1 mg/L"}, {"volume": "7 kL"}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("TN (mg/L),TP (mg/L)\nND,1", "line 2, column “TN .*does not give the detection limit"),
        ("TN (mg/L),TP (mg/L)\n>50,1", "only a lower limit"),
        ("TN (mg/L),TP (mg/L)\n-1,1", "negative"),
        ("TN (mg/L),TP (mg/L)\n1,1\nabout 5,lost", "line 3, column “TN .*not a number"),
        ("TN,TP\n1,1", "has no unit"),
        ("TN (mg/L),Total N (mg/L)\n1,1", "cannot both count as Total Nitrogen"),
    ],
)
def test_a_bad_result_is_named(text, cause):
    with pytest.raises(Refusal, match=cause):
        read(text, {"results": text.partition("\n")[0].split(",")})
