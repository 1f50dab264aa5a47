import json
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfWriter

from config.commands import read_sds
from estimation.readers.sds import reader
from estimation.readers.sds.limits import SheetFault
from estimation.readers.sds.reader import SheetRefusal, page_picture, read_sheet
from tests.estimation.readers.sds.printing import printed, sheet

SHEET = sheet(
    "Name       CAS No      % v/v\nAcetone    67-64-1     30 - 60\nResin      -           Balance", "Density   0.8"
)


def locked(password):
    writer = PdfWriter(clone_from=BytesIO(SHEET))
    writer.encrypt(password, "owner")
    writer.write(file := BytesIO())
    return file.getvalue()


def scanned():
    Image.new("L", (60, 80), "grey").save(file := BytesIO(), "PDF")
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "fault", "words"),
    [
        (b"", SheetFault.NOT_A_PDF, "is not a PDF"),
        (SHEET[:200], SheetFault.DAMAGED, "is damaged"),
        (locked("secret"), SheetFault.LOCKED, "is locked"),
        (scanned(), SheetFault.SCANNED, "is scanned"),
        (
            printed("Tax invoice\nAcetone   67-64-1   20 L"),
            SheetFault.NOT_A_SHEET,
            "does not read as a safety data sheet",
        ),
    ],
    ids=lambda value: value.name if isinstance(value, SheetFault) else "",
)
def test_a_file_that_cannot_be_read_is_named_with_the_cause(content, fault, words):
    with pytest.raises(SheetRefusal, match=f"^wash.pdf {words}") as refused:
        read_sheet(content, "wash.pdf")
    assert refused.value.fault is fault


def test_a_sheet_that_is_locked_only_against_changes_is_read():
    assert read_sheet(locked(""), "wash.pdf").product == "Gun Wash"


def test_a_slow_read_is_stopped(monkeypatch):
    monkeypatch.setattr(reader, "MOST_SECONDS", 0.001)
    with pytest.raises(SheetRefusal, match="needs more than the limit"):
        read_sheet(SHEET, "wash.pdf")


def test_a_scan_has_a_picture_of_each_page_and_no_other():
    picture = Image.open(BytesIO(page_picture(scanned(), "wash.pdf", 1)))
    assert (picture.format, picture.size) == ("PNG", (1200, 1600))
    with pytest.raises(SheetRefusal, match="has no such page"):
        page_picture(scanned(), "wash.pdf", 2)


def test_the_command(tmp_path, capsys):
    (path := tmp_path / "wash.pdf").write_bytes(SHEET)
    assert read_sds.main([str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {
        "product": "Gun Wash",
        "density": "0.8",
        "ingredients": [
            {"name": "Acetone", "cas": "67-64-1", "share": "30 - 60"},
            {"name": "Resin", "cas": None, "share": "Balance"},
        ],
    }
    assert read_sds.main([str(path)]) == 0
    assert "67-64-1       30 - 60 (by volume)  Acetone" in capsys.readouterr().out
    assert read_sds.main([str(tmp_path / "absent.pdf"), "--json"]) == 2
    assert "absent.pdf cannot be opened" in capsys.readouterr().err
