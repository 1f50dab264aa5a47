"""Tables read with no answer but the guesses. The period is 1 July 2025 to 30 June 2026."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from estimation.core.problems import Refusal
from estimation.readers import products
from estimation.readers.bills import BillsChoice, read_bills
from estimation.readers.guessing import bills, laboratory, logger, purchases
from estimation.readers.ingredients import Matcher
from estimation.readers.laboratory.analytes import analyte_named
from estimation.readers.laboratory.crosstabs import with_whole_heading
from estimation.readers.laboratory.results import LaboratoryChoice, read_results
from estimation.readers.purchases import PurchasesChoice, read_purchases
from estimation.readers.tables import guesses
from estimation.readers.tables.sheets import read_sheets
from factors.shipped import shipped_library
from tests.estimation.files import YEAR


def sheet_of(text):
    return read_sheets(text.replace(" | ", "\n").encode(), "file.csv")[0]


def picker(sheet):
    return guesses.ColumnPicker(guesses.table_under(sheet, guesses.likely_heading(sheet)))


def given(guessed, *roles):
    named = {role: guessed[role] for role in roles if guessed[role]}
    return named | ({"unit": guessed["units"]} if guessed["units"] else {})


def billed(text):
    guessed = bills.guess(picker(sheet := sheet_of(text)))
    columns = given(guessed, "amount", "from", "to", "days", "meter", "previous")
    if not columns.keys() & {"to", "days"}:
        columns["date"] = columns.pop("from")
    rows = read_bills([sheet], BillsChoice(columns=columns, unit=guessed["unit"] or "MJ")).rows
    return [" ".join(row.values()) for row in rows]


JULY = ["2025-07-01 2025-07-31 310 MJ"]


@pytest.mark.parametrize(
    "text",
    [
        "Month,Usage (MJ) | Jul-25,310",
        "Billing period,Avg daily use (MJ),Usage (MJ),Same period last year (MJ) | July 2025,10,310,5",
        "Period,MJ | 2025-07,310 | Total,310",
        "Start,Days,Daily usage (MJ),Total usage (MJ) | 1/7/25,31,10,310",
        "Invoice date,Due date,Read date,Days,Consumption (MJ) | 3/8/25,20/8/25,31/7/25,31,310",
        "Previous read date,Current read date,Previous read,Current read,Volume (m3),Energy (MJ) | "
        "1.7.25,31.7.25,1,9,8,310",
        "From,To,Peak (MJ),Off peak (MJ),All (MJ) | 1/7/25,31/7/25,300,10,310",
        "From,To,Start read (MJ),End read (MJ) | 1/7/25,31/7/25,1000,1310",
        "Read date,Usage (MJ) | 30/6/25,999 | 31/7/25,310",
        "Month,Budget (MJ),Actual (MJ),Variance (MJ) | Jul-25,300,310,10",
        "Month,Gas (MJ),Electricity (MJ),Total energy (MJ) | Jul-25,310,500,810",
        "Month,MJ,Status | Jul-25,900,Cancelled | Jul-25,310,Paid",
    ],
)
def test_a_months_bill_is_the_same_in_each_layout(text):
    assert billed(text) == JULY


@pytest.mark.parametrize(
    "text",
    [
        "Time,MJ | 1/7/25 00:00,5 | 1/7/25 06:00,5 | 1/7/25 12:00,5 | 1/7/25 18:00,5",
        "Start date,Start time,End date,MJ | 1/7/25,0:00,1/7/25,10 | 1/7/25,12:00,2/7/25,10 | 1/7/25,12:00,2/7/25,10",
    ],
)
def test_intervals_are_added_up_by_day_and_a_repeated_row_counts_once(text):
    assert billed(text) == ["2025-07-01 2025-07-01 20 MJ"]


@pytest.mark.parametrize(
    "text",
    [
        "From,To,Boiler (MJ),Kiln (MJ) | 1/7/25,31/7/25,5,6",
        "Date,Meter reading (m3) | 1/7/25,500",
        "From,To,Average daily usage (MJ) | 1/7/25,31/7/25,5",
        "Date,Unleaded (L),Diesel (L),Total (L) | 1/7/25,5,50,55",
        "Month,Electricity (kWh) | Jul-25,5",
    ],
)
def test_no_column_is_taken_for_the_usage_without_good_evidence(text):
    assert bills.guess(picker(sheet_of(text)))["amount"] == ""


@pytest.mark.parametrize(
    "rows",
    [
        "Delivery,500 | 2/7/25,Dispense,30 | 3/7/25,Dip,470",
        "Posted,500 | 2/7/25,Void,30",
        "Posted,500 | 2/7/25,Cancelled,30 | 3/7/25,Reversal,-30",
        "Posted,500 | 2/7/25,Posted,30 | 3/7/25,Cancelled,-30",
        "Posted,500 | 2/7/25,Cancelled,30 | 3/7/25,Cancelled,-30",
        "Issue,200 | 2/7/25,Issue,300",
    ],
)
def test_a_ledger_counts_each_litre_once(rows):
    assert sum(int(row.split()[1]) for row in billed(f"Date,Type,Litres | 1/7/25,{rows}")) == 500


def test_a_credit_with_no_minus_sign_is_refused():
    with pytest.raises(Refusal, match=r"line 3.*“Credit Note”, but its amount is not negative"):
        billed("Date,Type,Litres | 1/7/25,Invoice,500 | 2/7/25,Credit Note,30")


def test_a_sheet_of_electricity_is_not_opened_first():
    gas, power = sheet_of("From,To,Usage | 1/7/25,31/7/25,5"), sheet_of("From,To,Usage" + " | 1/7/25,31/7/25,5" * 2)
    assert guesses.likely_sheets([replace(power, name="Electricity"), gas]) == [gas]


def test_a_statement_of_several_products_is_not_counted_whole():
    with pytest.raises(Refusal, match="column “Item” names more than one product"):
        read_bills(
            [sheet_of("Date,Item,L | 1/7/25,Diesel,5 | 2/7/25,ULP,5")],
            BillsChoice(columns={"date": "Date", "amount": "L"}, unit="L"),
        )
    names = ["Premium Diesel", "Diesel Exhaust Fluid", "Vortex 98", "Card fee", "Blend X"]
    assert [products.is_fuel(name, "diesel") for name in names] == [True, False, False, False, None]


def bought(text, **answers):
    guessed = purchases.guess(picker(sheet := sheet_of(text)))
    columns = given(guessed, "name", "amount", "pack", "date")
    choice = PurchasesChoice(columns=columns, unit=guessed["unit"] or None, **answers)
    (product,) = read_purchases([sheet], choice, YEAR, Matcher(shipped_library())).products
    return product.ingredients[0].substance, product.amount


@pytest.mark.parametrize(
    "text",
    [
        "Product,Pack size,Qty | Acetone,20 L,10",
        "Product,Drum size (L),No of drums,Stock on hand (L) | Acetone,20,10,7",
        "Product,Pack size (L),Qty,Total (L) | Acetone,20,10,200",
        "Product,Pack,Qty,UOM | Acetone,4 x 5L,10,CTN",
        "Product,Pack size,Qty,UOM | Acetone,20 L,200,LTR",
        "Product,Qty,UOM | Acetone,10,20L DRUM",
        "Description,Qty,UOM,Amount | ACETONE 20L DRUM,10,EA,900",
        "Product,Qty | Acetone,10 x 20 L",
        "Product,Litres,Status | Acetone,200,Received | Acetone,50,Cancelled",
        "Product,Movement,Litres | Acetone,Goods receipt,200 | Acetone,Goods issue,-150",
        "Product,Litres | Acetone,150 | Acetone,50 | Acetone Total,200 | Grand Total,200",
        "Year,Product,Litres | 2024-25,Acetone,70 | 2025-26,Acetone,200",
        "FY,Product,Litres | 2025,Acetone,70 | 2026,Acetone,200",
        "Product,Expiry date,Month,Litres | Acetone,1/1/30,Aug-25,200 | Acetone,1/1/26,Aug-26,5",
    ],
)
def test_a_purchase_is_the_same_in_each_layout(text):
    assert bought(text) == ("acetone", "200 L")


@pytest.mark.parametrize(
    ("heading", "cells", "share"),
    [
        ("Min %,Max %", "30,50", "30 - 50 %"),
        ("Max %,Min %", "50,30", "30 - 50 %"),
        ("Min %,Max %", "90,", ">90 %"),
        ("VOC content (%),Solids %,Weight %", "55,45,30", "30 %"),
        ("% by volume", "30", "30 %v/v"),
    ],
)
def test_an_ingredients_share(heading, cells, share):
    guessed = purchases.guess(picker(sheet := sheet_of(f"Product,Qty (L),Ingredient,{heading} | A,5,Toluene,{cells}")))
    columns = given(guessed, "name", "amount", "ingredient", "share")
    choice = PurchasesChoice(columns=columns, unit="L", share_unit=guessed["share_unit"])
    (product,) = read_purchases([sheet], choice, YEAR, Matcher(shipped_library())).products
    assert product.ingredients[0].share == share


def test_a_months_use_is_not_taken_for_the_years():
    assert purchases.guess(picker(sheet_of("Product,Monthly usage (kg) | Acetone,5")))["amount"] == ""


def test_a_count_that_may_be_of_packs_is_asked_about():
    text = "Product,Pack size,Qty,UOM | Acetone,20,10,L"
    with pytest.raises(Refusal, match="10 packs of 20 L, or 10 L in all"):
        bought(text)
    assert [bought(text, counts=counts)[1] for counts in ("packs", "amounts")] == ["200 L", "10 L"]


def analysed(text):
    guessed = laboratory.guess(picker(sheet := with_whole_heading(sheet_of(text))), YEAR)
    choice = LaboratoryChoice(columns=given(guessed, "results", "analyte", "limit", "date"), volume="1 ML")
    return {a.substance: a for a in read_results([sheet], choice, YEAR, shipped_library()).analytes if a.samples}


def concentrations(text):
    return {code: [sample.get("concentration") for sample in a.samples] for code, a in analysed(text).items()}


@pytest.mark.parametrize(
    "text",
    [
        "Analyte,Unit,Licence limit,Q1,Q2,Average,Max,2024-25,FY24 | Zinc,mg/L,9,<1,2,1.5,2,7,7",
        "Analyte,Unit,Jun-25,Jul-25,Aug-25,Aug-25 DUP | Zinc - Total,mg/L,7,<1,2,7",
        "Analyte,Unit,Site A,Discharge | Zinc,mg/L,<1,2 | BOD,mg/L,5,6",
        "Date:,,1/8/26 | Sample,Analyte,Result,Unit | Outfall,Zinc,<1,mg/L | North_Outfall,Zinc,2,mg/L",
        "Analyte,Unit,08/25/2025,09/25/2025 | Zinc,mg/L,<1,2",
        "Analyte,Unit,Inlet,Outlet 1,Outlet 2 | Zinc (Zn),mg/L,7,<1,2",
        "Parameter,Units,PQL,A,B,C | Date sampled,,,1/6/25,1/8/25,1/9/25 | Zinc,mg/L,1,7,<1,2",
        "Sample type:,,,REG,DUP,REG | Sample date:,,,1/8/25,1/8/25,1/9/25 | Analyte,Unit,LOR | Zinc,mg/L,1,<1,7,2 | "
        "QC - Sample type:,,,MB,REG | Analyte,Unit,LOR | Zinc,mg/L,1,7,7",
        "Analyte,Unit,A,B | Dissolved Metals by ICP-MS | Zinc,mg/L,7,7 | Total Metals by ICP-MS | Zinc,mg/L,<1,2",
        "SampleCode,ChemName,Prefix,Result,Result_Unit,Total_or_Filtered | JOB1234001,Zinc,<,1,mg/L,T | "
        "JOB1234001,Zinc,,7,mg/L,F | JOB1234002,Zinc,,2,mg/L,T | JOB9999001_JOB1234,Zinc,,7,mg/L,T | X,Zinc,,98,%,T",
        "Sample,Analyte,Value,Units,Qualifier | MB1,Zn,1,mg/L,U | MB2,Zn,2,mg/L,J | Trip blank,Zn,7,mg/L,",
        "Analyte,Unit,A,B,% Removal,Difference,Charge ($),Previous result | Zinc,mg/L,<1,2,7,7,7,7",
        "Sample,Zinc (mg/L) | Licence point 1,<1 | Grab samples,2 | Avg,7 | Std dev,7 | Acceptance standard,7",
        "Sample,Analyte,Result,Unit | A,Zinc,<1,mg/L | B,Zinc,2,mg/L | Maximum,Zinc,2,mg/L | Licence limit,Zinc,7,mg/L",
        "Year,Month,Influent Zn (mg/L),Effluent Zn (mg/L) | 2025,June,7,7 | 2025,July,7,<1 | 2026,1,7,2",
        "Date,,Zn (mg/L),Zn limit (mg/L) | 1/8/25,<,1,9 | 1/9/25,,2,9",
        ",,,Zinc | ,,,mg/L | EQL,,,1 | Location,Date,Sample type, | A,1/8/25,Normal,<1 | A,1/8/25,Field_D,7 | "
        "A,1/9/25,Normal,2",
    ],
)
def test_two_samples_are_the_same_in_each_layout(text):
    assert concentrations(text) == {"zinc": ["<1 mg/L", "2 mg/L"]}


@pytest.mark.parametrize(
    ("code", "names"),
    [
        (
            "total-nitrogen",
            "Nitrogen (Total); Total N; Nitrogen, total as N; Total Nitrogen (TN); Total Nitrogen in water",
        ),
        ("total-phosphorus", "Phosphorus - Total; Phosphorus (Total) as P; TP mg/L; Total P; Phosphate total (as P)"),
        ("ammonia", "Ammonia as N; NH3-N; Ammoniacal nitrogen; Ammonium as N; Nitrogen - Ammonia; Ammonia (as N)"),
        ("chromium-vi", "Hexavalent Chromium; Chromium (VI); Cr6+"),
        ("copper", "Copper-Total; Total recoverable copper; Cu (total); Copper as Cu; Copper (filtered)"),
        (None, "Chromium; Chloride; Toluene-D8; Nitrate as N; Filterable Reactive Phosphorus; Total Organic Nitrogen"),
    ],
)
def test_analytes_as_laboratories_name_them(code, names):
    found = {name: getattr(analyte_named(name, shipped_library()), "code", None) for name in names.split("; ")}
    assert found == dict.fromkeys(found, code)


def test_it_is_asked_which_of_several_waters_is_this_stream():
    across = laboratory.guess(picker(sheet_of("Analyte,Unit,Trade waste,Stormwater | Zinc,mg/L,1,2")), YEAR)
    down = laboratory.guess(picker(sheet_of("Sample,Zinc (mg/L) | Trade waste,1 | Bore 2,2")), YEAR)
    assert (across["results"], down["point"]) == ([], "Sample")


def test_the_xylenes_are_the_sum_of_their_isomers():
    assert concentrations("Analyte,Unit,Result | m+p-xylene,mg/L,2 | o-xylene,mg/L,1") == {"xylenes": ["3 mg/L"]}


@pytest.mark.parametrize("text", ["Date,Ammonia | ,mg/L as N | 1/8/25,14.01", "Date,NH3 (mg N/L) | 1/8/25,14.01"])
def test_a_columns_unit_may_say_that_it_is_as_nitrogen(text):
    assert concentrations(text) == {"ammonia": ["17.03 mg/L"]}


def test_total_nitrogen_is_kjeldahl_plus_oxidised_unless_the_laboratory_gives_it():
    text = "Analyte,Unit,A,B | Total Kjeldahl Nitrogen as N,mg/L,10,<1 | Nitrite + Nitrate as N,µg/L,<200,<500"
    assert concentrations(text) == {"total-nitrogen": ["10.1 mg/L", "<1.5 mg/L"]}
    assert "10 mg/L + half of <200 ug/L = 10.1 mg/L" in analysed(text)["total-nitrogen"].working
    assert concentrations(f"{text} | Total Nitrogen,mg/L,3,4") == {"total-nitrogen": ["3 mg/L", "4 mg/L"]}
    assert concentrations("Id,TKN (mg/L),NO3-N (mg/L),NO2-N (mg/L) | A,1,2,3") == {"total-nitrogen": ["6 mg/L"]}


@pytest.mark.parametrize(
    ("name", "unit", "mg"),
    [("Ammonia as N", "mg/L", "17.03"), ("NH3", "mg N/L", "17.03"), ("Ammonia", "mg/L", "14.01")],
)
def test_ammonia_as_nitrogen_is_converted_with_its_working(name, unit, mg):
    ammonia = analysed(f"Analyte,Unit,Result | {name},{unit},14.01")["ammonia"]
    assert Decimal(ammonia.samples[0]["concentration"].split()[0]) == Decimal(mg)
    assert ("17.03 ÷ 14.01: 14.01 mg/L is 17.03 mg/L" in ammonia.working) == (mg == "17.03")


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("NOx_Max (ppm),NOx_Avg (ppm),Fuel flow,Stack flow,Probe temp,Flue temp", "NOx_Avg (ppm),Stack flow,Flue temp"),
        ("NOx @ 3% O2 (ppm),NOx (ppm),Flow (m3/min),Ambient temp", "NOx (ppm),Flow (m3/min),"),
        ("NOx A (ppm),NOx B (ppm),Flow 1,Flow 2,Temp 1,Temp 2", ",,"),
        ("NOx (ppm),NOx (kg/h)", "NOx (kg/h),,"),
        ("NOx (ppm),Wet flow (Nm3/s)", "NOx (ppm),,"),
    ],
)
def test_a_loggers_columns(heading, expected):
    rows = [
        f"{datetime.fromisoformat('2025-07-01') + timedelta(hours=n)}{',5' * len(heading.split(','))}" for n in (0, 1)
    ]
    guessed = logger.guess(picker(sheet_of(" | ".join([f"Time,{heading}", *rows]))), "nox", shipped_library())
    assert ",".join(guessed[role] for role in ("reading", "flow", "temperature")) == expected


@pytest.mark.parametrize(
    ("heading", "values", "role", "expected"),
    [
        ("Flow (Am3/s)", "5", "flow_unit", "m3/s"),
        ("Normalised flow (m3/s)", "5", "flow_unit", "Nm3/s"),
        ("Flow (m3/s STP dry)", "5", "flow_unit", "Nm3/s"),
        ("Standard flow (m3/s)", "5", "flow_unit", ""),
        ("Flow x1000 (Nm3/h)", "5", "flow_unit", ""),
        ("Flow Nm3/h ('000s)", "5", "flow_unit", ""),
        ("NOx (mg/Nm3 dry)", "5", "reading_unit", "mg/Nm3"),
        ("Stack temp degK", "450", "temperature_unit", "K"),
        ("NOx total (kg)", "10 20 30 40", "reading", ""),
        ("NOx total (kg)", "10 20 30 25", "reading", "NOx total (kg)"),
        ("Boiler running", "1 0", "operating", "Boiler running"),
        ("Analyser online", "1 0", "operating", ""),
        ("Plant status,Analyser status", "On,OK On,Cal", "status", "Analyser status"),
    ],
)
def test_what_a_loggers_heading_and_values_show(heading, values, role, expected):
    rows = [f"1/7/25 {hour}:00,{value}" for hour, value in enumerate(values.split())]
    assert (
        logger.guess(picker(sheet_of(" | ".join([f"Time,{heading}", *rows]))), "nox", shipped_library())[role]
        == expected
    )
