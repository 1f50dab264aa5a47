from datetime import date

import pytest

from estimation.core.problems import Refusal
from estimation.readers.bills import BillsChoice, read_bills
from estimation.readers.tables.sheets import read_sheets
from tests.estimation.files import SAVED, workbook

HEADING = "Invoice,From,To,Usage (MJ)\n"
BILLS = HEADING + '1,01/07/2025,30/09/2025,"1,000.5"\n2,01/10/2025,31/12/2025,"2,000"\n'
READ = [
    {"start": "2025-07-01", "end": "2025-09-30", "amount": "1,000.5 MJ"},
    {"start": "2025-10-01", "end": "2025-12-31", "amount": "2,000 MJ"},
]
COLUMNS = {"from": "From", "to": "To", "amount": "Usage (MJ)"}


def read(content, columns=COLUMNS, **choice):
    sheets = read_sheets(content if isinstance(content, bytes) else content.encode(), "gas.csv")
    return sorted(read_bills(sheets, BillsChoice(columns=columns, unit="MJ", **choice)).rows, key=str)


@pytest.mark.parametrize("way", SAVED)
def test_bills_are_the_same_however_they_were_saved(way):
    assert read(SAVED[way](BILLS)) == READ


def test_a_workbooks_own_dates_and_numbers_are_read():
    rows = [[1, date(2025, 7, 1), date(2025, 9, 30), 1000.5], [2, 45931, 46022, 2000]]
    assert read(workbook(Gas=[HEADING.strip().split(","), *rows])) == READ


@pytest.mark.parametrize(
    "row",
    [
        "Total,,,9",
        ",Grand total,,9",
        ",,,3000.5",
        "Total,01/07/2025,31/12/2025,3000.5",
        "Second half,,,",
        ",July 2025,,",
        ",,,MJ",
        "Printed on 5/1/2026",
    ],
)
def test_titles_and_totals_are_skipped(row):
    assert read(f"{BILLS}{row}\n") == READ


def quantities(rows):
    """What is counted of these deliveries, each a date, a remark and a quantity."""
    counted = read("Date,Docket,Qty\n" + rows.replace("; ", "\n"), {"date": "Date", "amount": "Qty"})
    return sorted(float(row["amount"].split()[0]) for row in counted)


@pytest.mark.parametrize(
    "rows",
    [
        "5/8/25,A,60.4; 5/9/25,B,70; 31/12/25,Subtotal,130.4; 5/2/26,C,50; 30/6/26,Subtotal,50",
        "5/8/25,A,60.4; 5/9/25,B,70; 31/12/25,Tank 1 total,130.4; 5/2/26,C,50; 30/6/26,Tank 2 total,50",
        "30/6/26,Total,180.4; 5/8/25,A,60.4; 5/9/25,B,70; 5/2/26,C,50",
        "5/8/25,A,60.4; 5/9/25,B,70; 5/2/26,C,50; 30/6/26,Total,180",
        "5/8/25,A,60.4; 5/9/25,B,70; 5/2/26,C,50; 30/6/26,Total delivered,180.4",
        "5/8/25,A,60.4; 5/9/25,B,70; ,,130.4; 5/2/26,C,50; ,Average,60.1; ,Minimum,50; ,Year,180.4",
        "5/8/25,Shell,60.4; 5/9/25,Total Energies,70; 5/2/26,Minimum order,50",
    ],
)
def test_totals_with_or_without_dates_are_skipped_and_deliveries_are_not(rows):
    assert quantities(rows) == [50, 60.4, 70]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("5/8/25,A,100; 5/9/25,B,100; ,C,200; 5/2/26,D,100", "line 4, column “Date”: The date is blank"),
        ("5/8/25,A,300; ,Minimum order,70; 5/2/26,D,50", "line 3, column “Date”: The date is blank"),
        ("5/8/25,Shell,300; 5/9/25,Total,70; 5/2/26,Shell,50", "line 3: This row is labelled as a total"),
    ],
)
def test_a_row_that_may_be_a_total_or_a_delivery_is_refused(rows, cause):
    with pytest.raises(Refusal, match=cause):
        quantities(rows)


def test_a_supplier_called_total_is_not_a_total():
    text = "Supplier,Date,Used\nTotal,1/7/25,5\nTotal,2/7/25,5\nTotal,3/7/25,10\nTotal,4/7/25,7\n"
    assert len(read(text, {"date": "Date", "amount": "Used"})) == 4


def test_rows_with_no_heading_have_lettered_columns_and_may_hold_both_dates_and_a_unit():
    text = "1/7/25 - 30/9/25\t1,000.5 MJ\n1 Oct 2025 to 31 Dec 2025\t2,000\n"
    assert read(text, {"from": "Column A", "to": "Column A", "amount": "Column B"}) == READ


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("3,01/01/2026,31/02/2026,5", "line 4, column “To”: “31/02/2026” is not a date"),
        ("3,01/01/2026,31/03/2026,", r"line 4, column “Usage \(MJ\)”: This is blank"),
        ("3,01/01/2026,31/03/2026,$5", "is a sum of money"),
        ("3,01/01/2026,31/03/2026,5 est", "“est” is not a known unit"),
        ("3,01/01/2026,31/03/2026,5 L", "line 4: “5 L” is in another kind of unit"),
        ("3,,,5", "line 4, column “From”: The date is blank"),
        ("3,31/03/2026,01/01/2026,5", "before it starts"),
        ("3,01/01/2026,03/31/2026,5", "no date with the day first"),
        ("3,01/12/2025,31/03/2026,5", "line 3 and line 4: The bills for 01/10/2025 to 31/12/2025 .* overlap"),
    ],
)
def test_a_bad_row_is_named_by_its_line(row, cause):
    with pytest.raises(Refusal, match=cause):
        read(f"{BILLS}{row}\n")


def test_a_doubtful_decimal_mark_is_asked_for_and_then_obeyed():
    text = "From;To;Usage (MJ)\n1/7/25;30/6/26;1.800\n"
    with pytest.raises(Refusal, match=r"line 2, column .*could mean 1\.8 or 1800"):
        read(text)
    assert [read(text, decimal=mark)[0]["amount"] for mark in ".,"] == ["1.8 MJ", "1,800 MJ"]
