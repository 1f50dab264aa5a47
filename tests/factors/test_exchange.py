import csv
import io
import shutil
import subprocess
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from factors.cells import cells_of
from factors.drafts import Workspace
from factors.exchange import exporting, uploads
from factors.models import Change, Edition
from factors.shipped import shipped_library
from tests.factors.library import change, form_with, held, submit, with_row
from tests.pages import text_of

SHIPPED = shipped_library().cells
AWKWARD = ["=1+1", "'=1+1", "+61 2", "-x", "@SUM(A1)", '="0143"', "'tis", "<r>x</r>", "_x0041_", "007", "1-2", "1e5"]
AWKWARD += ["TRUE", 'a "b", c; d', "two\nlines", "µg/m³ – é", "http://example.com"]


@pytest.fixture
def awkward(edition):
    """A draft whose notes are all that a spreadsheet likes to change."""
    cells = SHIPPED
    for number, note in enumerate(AWKWARD):
        cells = with_row(cells, "fuels", f"fuel-{number}", name="A fuel", note=note)
    Workspace().save(cells, "An admin")
    return Edition.objects.draft()


def exported(editor, edition, name):
    return editor.get(f"/admin/factors/edition/{edition.pk}/{name}").body


def upload(editor, files, **fields):
    form = form_with(editor.get("/admin/factors/edition/import/"), "upload")
    fields["csrfmiddlewaretoken"] = form["csrfmiddlewaretoken"].value
    files = [("upload", name, content) for name, content in files.items()]
    return editor.post("/admin/factors/edition/import/", fields, upload_files=files).maybe_follow()


def bad_rows(page):
    return [[cell.get_text() for cell in row.select("td")] for row in page.html.select("#bad-rows tbody tr")]


def test_export_then_import_changes_nothing(editor, awkward):
    for name in ("library.xlsx", "library.zip", "fuels.csv"):
        assert "This would change nothing" in text_of(upload(editor, {name: exported(editor, awkward, name)}))


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_nor_after_libreoffice_has_saved_the_workbook(editor, awkward, tmp_path):
    (tmp_path / "library.xlsx").write_bytes(exported(editor, awkward, "library.xlsx"))
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless", "--convert-to"]
    subprocess.run([*command, "xlsx", "--outdir", "saved", "library.xlsx"], cwd=tmp_path, check=True, timeout=120)
    saved = (tmp_path / "saved" / "library.xlsx").read_bytes()

    assert b"LibreOffice" in zipfile.ZipFile(io.BytesIO(saved)).read("docProps/app.xml")
    assert "This would change nothing" in text_of(upload(editor, {"library.xlsx": saved}))


def test_a_formula_is_text_in_every_export():
    cells = with_row(SHIPPED, "fuels", "tallow", name="=1+1", note="-2+3")
    book = exporting.workbook(cells)

    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(book)).read("xl/worksheets/sheet3.xml")
    assert CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_name("fuels").to_python()[-1][1] == "=1+1"
    *_, row = csv.reader(io.StringIO(exporting.csv_file(cells, "fuels").decode()))
    assert (row[1], row[-1]) == ("'=1+1", "'-2+3")
    assert b",-42.232," in exporting.csv_file(cells, "vapour-pressure")


def test_one_table_shows_what_it_would_do_and_then_does_it(editor, edition):
    cells = with_row(with_row(SHIPPED, "fuels", "tallow", name="Tallow"), "fuels", "explosives")
    cells = with_row(cells, "fuels", "wood", energy_content="16.2 MJ/t")

    page = upload(editor, {"Our list.csv": exporting.csv_file(cells, "fuels")})
    assert "1 row changed, 1 row removed and 1 row added" in text_of(page)
    page = form_with(page, "digest").submit()
    assert "“16.2 MJ/t” is 1/1,000 of “16.2 MJ/kg”" in text_of(page)
    assert Edition.objects.draft() is None

    submit(form_with(page, "digest"), None, confirm=True)
    assert cells_of(Edition.objects.draft()) == cells
    assert {change.made_by for change in Change.objects.all()} == {"Library admin, from Our list.csv"}


def test_every_bad_row_is_listed_with_its_sheet_row_and_column_and_nothing_is_applied(editor):
    cells = with_row(SHIPPED, "factors", "malt-kiln pm10", unit="kg/GJ", rating="Z")
    cells = with_row(cells, "factors", "malt-fabric-filter pm10", substance="pm11")
    cells = with_row(with_row(cells, "fuels", "lpg", density="508"), "fuels", "tallow", name="Tallow")

    page = upload(editor, {"new.xlsx": exporting.workbook(cells)})

    assert [row[:2] for row in bad_rows(page)] == [
        ["new.xlsx, sheet “fuels”, row 5", "density"],
        ["new.xlsx, sheet “factors”, row 3", "substance"],
        ["new.xlsx, sheet “factors”, row 4", "rating"],
        ["new.xlsx, sheet “factors”, row 4", "unit"],
    ]
    token = page.form["csrfmiddlewaretoken"].value
    editor.post(page.request.path, {"csrfmiddlewaretoken": token, "digest": Workspace().digest})
    assert Edition.objects.draft() is None


def test_a_row_that_another_table_needs_cannot_be_imported_away(editor):
    page = upload(editor, {"fuels.csv": exporting.csv_file(with_row(SHIPPED, "fuels", "butane"), "fuels")})

    assert "Processes, “Butane boiler, oven, kiln or dryer”, which is in the library" in bad_rows(page)[0][0]


def test_rows_can_be_added_alone_in_a_spreadsheets_spelling(editor):
    heading = "Substance;A;B;C;Min K;Max K;Checked by\n"
    styrene, pah = "styrene;9.33183;1597.003;-49.03;285;418;me\n", "pah;9;1500;-50;280;400;me\n"
    flags = b"code,name,mandatory,standing\noff-site-compost,Compost,TRUE,NPI\n"
    files = {"a.csv": (heading + styrene + pah).encode(), "b.csv": flags, "notes.txt": b"Read me"}

    page = upload(editor, files, keeps_other_rows="on")
    assert "The draft would have 2 rows added" in text_of(page)
    assert "no place for “Checked by”" in text_of(page)
    assert "notes.txt is none of the library’s tables" in text_of(page)
    form_with(page, "digest").submit()
    assert list(held("transfer-destinations", "off-site-compost").values())[2:] == ["yes", "npi"]

    page = upload(editor, {"a.csv": (heading + styrene * 2).encode()}, keeps_other_rows="on")
    assert bad_rows(page) == [["a.csv, line 3", "substance", "“styrene” is there twice."]]


def test_an_import_never_replaces_another_admins_work_unseen(editor):
    cells = with_row(SHIPPED, "fuels", "tallow", name="Tallow")
    form = form_with(upload(editor, {"fuels.csv": exporting.csv_file(cells, "fuels")}), "digest")
    change("fuels", "wood", by="Another admin", note="Checked.")

    page = form.submit()

    assert held("fuels", "tallow") is None
    assert "Replaces the work of Another admin" in text_of(page)


def test_a_file_that_cannot_be_read_says_why(editor, monkeypatch):
    fuels = exporting.csv_file(SHIPPED, "fuels")
    for files, message in [
        (
            {"a.csv": fuels.replace(b"voc_percent", b"voc")},
            "a.csv, line 1: the heading must name each of these columns once: voc_percent",
        ),
        ({"a.csv": fuels, "b.csv": fuels}, "a.csv and b.csv both hold fuels"),
        ({"a.csv": b"date,amount\n1,2"}, "no heading has the columns of a table"),
        ({"a.zip": fuels}, "a.zip is damaged"),
    ]:
        assert message in text_of(upload(editor, files))
    monkeypatch.setattr(uploads, "MOST_ROWS", 10)
    assert "over the limit of 10 rows" in text_of(upload(editor, {"a.csv": fuels}))
