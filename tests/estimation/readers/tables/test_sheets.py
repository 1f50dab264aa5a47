import io
import zipfile
from datetime import date, datetime, time

import pytest
import xlsxwriter

from estimation.core.problems import Refusal
from estimation.readers.laboratory import analytes
from estimation.readers.tables import guesses, sheets, workbooks
from estimation.readers.tables.sheets import find_table, read_sheets
from factors.shipped import shipped_library
from tests.estimation.files import workbook
from trials.fuzz import cases

ODS = """<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
><office:body><office:spreadsheet><table:table table:name="Gas">%s</table:table></office:spreadsheet></office:body
></office:document-content>"""
ODS_CELL = '<table:table-cell office:value-type="float" office:value="1.5" table:number-columns-repeated="%d"/>'


def ods(*rows):
    """Each row is how many times it is repeated, and its cells."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        row = '<table:table-row table:number-rows-repeated="%d">%s</table:table-row>'
        archive.writestr("content.xml", ODS % "".join(row % pair for pair in rows))
    return content.getvalue()


def rows(content):
    return [tuple(row) for row in read_sheets(content, "file")[0].rows]


def test_a_row_has_the_number_that_an_editor_shows():
    assert rows(b'Title\n\na,b\n"two\nlines",1\n,\nx,="007"') == [
        (1, ("Title",)),
        (3, ("a", "b")),
        (4, ("two\nlines", "1")),
        (7, ("x", "007")),
    ]


def test_a_workbook_gives_short_numbers_and_iso_dates_at_their_own_rows():
    moment = datetime.fromisoformat("2025-07-01 13:00")
    content = workbook(Gas=[[], ["", 1800000.0, 0.1, 1e-7, date(2025, 7, 1), moment, time(1, 30), True]])
    assert rows(content) == [
        (2, ("", "1800000", "0.1", "0.0000001", "2025-07-01", "2025-07-01 13:00:00", "01:30:00", "true"))
    ]


def test_an_opendocument_sheet_is_read_despite_its_million_empty_rows():
    content = ods((2, "<table:table-cell/>"), (1, ODS_CELL % 2), (1_048_000, "<table:table-cell/>"))
    assert rows(content) == [(3, ("1.5", "1.5"))]


@pytest.mark.parametrize(
    ("text", "cells"),
    [("a;b\n1,5;2,5", ("1,5", "2,5")), ("a,b\nx;y;z,2", ("x;y;z", "2")), ("a\tb\n1,000\t2,000", ("1,000", "2,000"))],
)
def test_the_delimiter_is_the_one_that_splits_every_line_alike(text, cells):
    assert rows(text.encode())[1] == (2, cells)


def test_the_heading_is_found_under_titles_whatever_its_case_and_spacing():
    table = find_table(read_sheets(b"Usage,,\n FROM ,to,Usage(MJ)\n1,2,3", "gas.csv"), ["From", "Usage (MJ)"])
    assert table.place(table.rows[0], table.column("usage_mj")) == "gas.csv, line 3, column “Usage(MJ)”"


def stray_cell():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "a")
        sheet.write(1_000_000, 16_000, "stray")
    return content.getvalue()


def xls_with_a_far_cell():
    """Its cell lies outside any sheet, where a careless parser would ask for 1.6 GB."""
    sound = (cases.OWN / "bills-gas.xls").read_bytes()
    at = sound.rindex(b"\xfd\0\x0a\0") + 4
    return sound[:at] + b"\xff\xff\xff\x02" + sound[at + 4 :]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b'a,b\n"x,1\n2,3\n', "line 2: a quotation mark is not closed"),
        (b"a,b\n1,800,000\n", "line 2: there are more cells than columns"),
        (b"a,b,B\n1,2,3", "no column is headed “c”"),
        (b"x,y\n1,2", "none of its first 50 rows is a heading"),
        (b"%PDF-1.7", "is a document or a web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\x01", "is not a text file"),
        (workbook(One=[["a", "c"]])[:-200], "is damaged"),
        (workbook(One=[["a", "c"]], Two=[["a", "c"]]), "“One” and “Two” both have these columns"),
        (workbook(One=[["a", "c", "c"]]), "2 columns are headed “c”"),
        (b"a,c" + b"," * 2000 + b"x", "row 1: this is over the limit of 2,000 columns"),
        (ods((1_000_000, "<table:table-cell/>"), (1, ODS_CELL % 11)), "more than the limit of 10,000,000 cells"),
        (stray_cell(), "more than the limit of 10,000,000 cells"),
        (xls_with_a_far_cell(), "is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_is_refused_with_its_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        find_table(read_sheets(content, "file"), ["a", "c"]).column("c")


def test_the_limits_on_size_hold_for_a_file_and_for_what_it_unpacks_to(monkeypatch):
    with pytest.raises(Refusal, match="over the limit of 25 MB"):
        read_sheets(b"a" * (sheets.LARGEST + 1), "file")
    monkeypatch.setattr(workbooks, "LARGEST_UNPACKED", 1_000_000)
    with pytest.raises(Refusal, match="unpacks to more than the limit of 1 MB"):
        read_sheets(workbook(One=[[f"{n} " + "a" * 30_000] for n in range(40)]), "file")


def test_empty_cells_past_the_limit_on_columns_are_dropped():
    assert rows(b"a,b" + b"," * 16_000) == [(1, ("a", "b", *[""] * 1998))]


def test_a_very_long_cell_holds_up_no_pattern():
    (sheet,) = read_sheets(b"a,b\n" + b"1" * 130_000 + b"x,2", "file")
    assert guesses.likely_heading(sheet).cells == ("a", "b")
    assert analytes.analyte_named("(" * 130_000 + "x", shipped_library()) is None


def test_a_parser_that_stalls_is_stopped(monkeypatch, tmp_path):
    (tmp_path / "stalls.py").write_text("import signal; signal.pause()")
    monkeypatch.setattr(workbooks.parser, "__file__", str(tmp_path / "stalls.py"))
    monkeypatch.setattr(workbooks.parser, "MOST_SECONDS", 0.1)
    with pytest.raises(Refusal, match="needs more than the limit"):
        read_sheets(stray_cell(), "book.xlsx")


def test_a_workbook_gives_its_errors_percentages_months_and_merged_cells():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:D1", "Title")
        sheet.write_formula("A2", "=1/0", None, "#DIV/0!")
        sheet.write("B2", 0.35, book.add_format({"num_format": "0%"}))
        sheet.write("C2", 35, book.add_format({"num_format": '0"%"'}))
        sheet.write("D2", date(2025, 7, 1), book.add_format({"num_format": "mmm-yy"}))
        sheet.merge_range("B3:C4", "µg/L")
        sheet.write("A4", "x")
    assert [cells for _, cells in rows(content.getvalue())] == [
        ("Title",),
        ("#DIV/0!", "35%", "35", "Jul 2025"),
        ("", "µg/L", "µg/L"),
        ("x", "µg/L", "µg/L"),
    ]
    last = read_sheets(content.getvalue(), "file")[0].rows[-1]
    assert (last.own(0), last.own(1)) == ("x", "")


def test_xls_and_ods_give_the_same_cells():
    xls, ods = (rows((cases.OWN / f"bills-gas.{kind}").read_bytes()) for kind in ("xls", "ods"))
    assert (xls == ods, len(xls) > 3) == (True, True)


def test_a_table_of_commas_is_refused_before_it_is_split():
    with pytest.raises(Refusal, match="over the limit of 5,000,000 cells"):
        read_sheets(b"," * 5_000_001, "file")
