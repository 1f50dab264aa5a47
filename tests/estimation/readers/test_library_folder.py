import csv
import io
import shutil

import pytest

from estimation.core.problems import MOST_REASONS, Refusal
from estimation.readers.library_folder import read_library
from factors.shipped import FOLDER, shipped_library
from tests.libraries import FIRST_EDITION

FUELS = (FOLDER / "fuels.csv").read_text()
HEADING, *ROWS = csv.reader(io.StringIO(FUELS))


def written(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@pytest.fixture
def read(tmp_path):
    """Read the shipped library, with other content in its fuels.csv."""
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)

    def read(content):
        (tmp_path / "fuels.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_library(tmp_path, "Changed")

    return read


SAVED = {
    "byte order mark": FUELS.encode("utf-8-sig"),
    "Unicode text": written([HEADING, *ROWS], delimiter="\t").encode("utf-16"),
    "semicolons": "sep=;\n" + written([HEADING, *ROWS], delimiter=";"),
    "all quoted": written([HEADING, *ROWS], quoting=csv.QUOTE_ALL),
    "title and blank rows": written([["Our fuels"], [], HEADING, [""] * len(HEADING), *ROWS, []]),
    "heading in words": written([[name.replace("_", " ").title() for name in HEADING], *ROWS]),
    "heading repeated": written([HEADING, *ROWS[:5], HEADING, *ROWS[5:]]),
    "columns moved and added": written([["remarks", *row[::-1]] for row in [HEADING, *ROWS]]),
    "padded cells": written([[f" {cell} " for cell in row] for row in [HEADING, *ROWS]]),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_a_spreadsheet_saved_it(read, way):
    assert read(SAVED[way]).cells == shipped_library().cells


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FUELS.replace("voc_percent", "voc_pecrent"), "must name each of these columns once: voc_percent"),
        (FUELS.replace("0.755 kg/m3,", "0.755,", 1), "fuels.csv, line 2, column “density”: “0.755” needs a unit"),
        (FUELS.replace("0.001", '"0,001"'), "line 8, column “sulfur_percent”: “0,001” could mean"),
        (FUELS.replace('"Coal, black"', "Coal, black,x,y"), "line 12: there are more cells than columns"),
        (FUELS + written(ROWS[:1]), "line 22, column “code”: “natural-gas” is there twice"),
        (FUELS.replace("\nwood,", "\ntimber,"), r"processes.csv, line \d+, column “fuels”: “wood” is not in"),
        ("", "fuels.csv is empty"),
        ("Our fuels", "the heading must name"),
    ],
    ids=range(8),
)
def test_a_bad_table_is_refused_at_its_file_line_and_column(read, content, message):
    with pytest.raises(Refusal, match=message):
        read(content)


def test_a_flood_of_faults_is_cut_short(read):
    with pytest.raises(Refusal) as refusal:
        read(written([HEADING]))
    assert len(refusal.value.reasons) == MOST_REASONS


def test_a_missing_table_is_named(tmp_path):
    with pytest.raises(Refusal, match=r"substances\.csv cannot be opened"):
        read_library(tmp_path, "Empty")


def test_a_factor_whose_comma_may_be_a_decimal_mark_is_refused(read, tmp_path):
    factors = tmp_path / "factors.csv"
    factors.write_text(factors.read_text().replace("malt-kiln,pm10,0.085", 'malt-kiln,pm10,"1,085"'))
    with pytest.raises(Refusal, match=r"factors\.csv, line \d+, column “value”: “1,085” could mean 1\.085 or 1085"):
        read(FUELS)


def test_a_folder_of_the_first_edition_lacks_later_columns_but_a_misspelt_one_is_refused(tmp_path):
    shutil.copytree(FIRST_EDITION, tmp_path, dirs_exist_ok=True)
    assert read_library(tmp_path, "Old").factors("boiler-gas")[2].condensable is None

    (tmp_path / "factors.csv").write_text((FOLDER / "factors.csv").read_text().replace("condensable", "condensible", 1))
    with pytest.raises(Refusal, match="each of these columns once: condensable"):
        read_library(tmp_path, "Misspelt")
