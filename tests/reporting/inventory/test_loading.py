import gzip
import re
from io import BytesIO, StringIO

import pytest
import xlsxwriter
from django.core.management import CommandError, call_command

from estimation.core.problems import Refusal
from estimation.readers.tables import blocks
from reporting.documents import national
from reporting.inventory import directory, published
from reporting.inventory.models import Emission, Listing, Load
from tests import reports
from tests.reporting.inventory.files import EMISSIONS, EXTRACT, EXTRACT_FIGURES, FACILITIES, figures, load

pytestmark = pytest.mark.usefixtures("edition")

HEADING, *ROWS = EXTRACT.splitlines(keepends=True)


def workbook(text):
    def typed(cell):
        return float(cell) if re.fullmatch(r"-?[\d.]+", cell) else cell

    with xlsxwriter.Workbook(content := BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(text.splitlines()):
            sheet.write_row(number, 0, map(typed, line.split(",")))
    return content.getvalue()


SAVED = {
    "with a mark and CRLF": EXTRACT.replace("\n", "\r\n").encode("utf-8-sig"),
    "by an old Mac": EXTRACT.replace("\n", "\r"),
    "by Excel as ANSI": EXTRACT.replace(",0143", ",143").replace(",0850", ",850").encode("cp1252", "replace"),
    "as Unicode text": EXTRACT.replace(",", "\t").encode("utf-16"),
    "with decimal commas": re.sub(r"(?<=\d)\.(?=\d+[;\n])", ",", EXTRACT.replace(",", ";")),
    "with formatted numbers": EXTRACT.replace("13536.2982", '"13,536.2982"').replace("1200", "1.2E+03"),
    "by pandas": EXTRACT.replace(",501,", ",501.0,").replace(",0143,", ",143.0,"),
    "with guarded codes": EXTRACT.replace("0143", '="0143"').replace("0850", "'0850"),
    "with titles and notes": f"NPI data\n\n{EXTRACT}{HEADING},,,,\nTotal,,,,,,14736.5,,,,\nSource: the NPI",
    "with other headings": HEADING.upper().replace("_", " ") + "".join(reversed(ROWS)),
    "with rows twice": EXTRACT + "".join(ROWS).replace(",501,", ",0501,"),
    "as a workbook": workbook(EXTRACT),
}


def test_a_file_gives_the_same_rows_however_it_was_saved():
    for how, content in SAVED.items():
        first = load(content, 2017)
        assert (first.added, first.unmatched, figures()) == (3, [], EXTRACT_FIGURES), how
        feedlot = Listing.objects.values_list("name", "anzsic", "postcode", "latitude", "year").get(number="502")
        assert feedlot == ("Café Feedlot", "0143", "0850", -14.46, 2017), how
        again = load(EXTRACT, 2017)
        assert (again.added, again.notes, Listing.objects.count()) == (0, ["Rows that were already loaded: 3."], 2), how
        first.remove()


def test_a_blank_is_no_figure_and_a_zero_is_one():
    loaded = load(EMISSIONS)
    assert (loaded.added, loaded.notes) == (4, ["Rows with no figure: 1."])
    assert figures(listing__year=2016) == {("501", "nox", "air"): 1000}
    assert figures(listing__year=2017) == {
        ("501", "nox", "air"): 13536.2982,
        ("501", "nox", "water"): 7,
        ("501", "total-nitrogen", "water"): 3100,
        ("501", "total-nitrogen", "land"): 0,
        ("501", "ethanol", "air"): 5,
    }
    assert load(EXTRACT.replace("0.25", "NA").replace("1200", "-"), 2020).added == 1


def test_the_full_file_adds_only_what_an_extract_lacked_and_each_takes_its_own_away():
    extract, full = load(EXTRACT, 2017), load(EMISSIONS)
    assert figures(listing__year=2017)["501", "nox", "water"] == 7
    full.remove()
    assert figures() == EXTRACT_FIGURES
    extract.remove()
    assert [model.objects.count() for model in (Emission, Listing, Load)] == [0, 0, 0]


def test_a_year_picks_the_rows_of_a_file_that_has_years():
    loaded = load(EMISSIONS, 2016)
    assert (loaded.added, loaded.notes) == (1, ["Rows of other years than 2016–17: 4."])
    with pytest.raises(Refusal, match="has no rows of 2019–20"):
        load(EMISSIONS, 2019)


@pytest.mark.parametrize("order", [(0, 2017), (2017, 0)])
def test_a_report_with_and_without_its_year_is_one_report(order):
    assert [load(EXTRACT, year).added for year in order] == [3, 0]
    assert set(Listing.objects.values_list("year", flat=True)) == {2017}


def test_a_file_with_no_year_says_so():
    assert "unstated year" in load(EXTRACT).notes[0]
    assert load(EXTRACT).added == 0
    assert load(EXTRACT, 2017).notes[-1] == "Facilities that were loaded with no year, and now have this one: 2."


def test_a_revised_figure_is_named_and_a_rounded_one_is_not():
    load(EXTRACT, 2017)
    again = load(EXTRACT.replace("13536.2982", "13536.3").replace("1200", "1300"), 2017)
    assert "differ from a figure already loaded: 1, the first on line 4" in again.notes[-1]
    assert figures() == EXTRACT_FIGURES


def test_names_that_match_no_substance_are_counted():
    loaded = load(re.sub("Oxides of Nitrogen|Sulphur dioxide", "Soot", EXTRACT) + ROWS[0].replace("Oxides of ", ""))
    assert (loaded.added, loaded.unmatched) == (1, [("Soot", 2), ("Nitrogen", 1)])
    assert load(HEADING + ROWS[0].replace("Oxides of ", "")).added == 0


BAD = {
    EXTRACT.replace("1200", "lots"): "line 4, column “air_total_emission_kg”: “lots” is not a number",
    EXTRACT.replace("1200", "-3"): "line 4, column “air_total_emission_kg”: “-3” is negative",
    EXTRACT.replace("1200", "inf"): "“inf” is not a number",
    EXTRACT.replace("1200", "1e99"): "“1e99” is out of range",
    EXTRACT.replace("1200", "12 t"): "“12 t” is not a number",
    EXTRACT.replace("0143", "14"): "line 4, column “primary_anzsic_class_code”: “14” is not an ANZSIC class",
    EXTRACT.replace(",502,", ",,"): "line 4, column “facility_id”: This is blank",
    EXTRACT.replace("Café Feedlot", ""): "line 4, column “facility_name”: This is blank",
    EXTRACT.replace("Sulphur dioxide", ""): "line 4, column “substance_name”: This is blank",
    EXTRACT.replace("Café Feedlot", "Feedlot, north"): "line 4: there are more cells than columns",
    EXTRACT.replace("Example Maltings", '"Example', 1): "line 2: a quotation mark is not closed",
    EXTRACT.replace("Example Maltings", '"Example\nMaltings"').replace("1200", "?"): "line 6, column",
    EXTRACT[: EXTRACT.index("00,Katherine")]: "ends in the middle of its last row",
    EXTRACT + ROWS[0].replace("13536", "1"): "line 5: line 2 gives the same facility another figure",
    EXTRACT + ROWS[0].replace("1161", "1199"): "line 5: line 2 gives the same facility another ANZSIC class",
    EXTRACT.replace("air_total", "air_point"): "line 1: no column is headed “air_total_emission_kg”",
    EXTRACT.replace("air_total_emission", "transfer_amount"): "holds transfers",
    EMISSIONS.replace("2016/2017", "2017"): "line 2, column “report_year”: “2017” is not a reporting year",
    EMISSIONS.replace("2016/2017", ""): "line 2, column “report_year”: This is blank",
    EMISSIONS.replace(",", ";").replace("13536.2982", "13,536"): "“13,536” could mean 13536 or 13.536",
    HEADING: "has no rows",
    "": "is empty",
    gzip.compress(EXTRACT.encode(), mtime=0): "is not a text file",
}


def test_a_bad_file_is_refused_at_its_line_and_nothing_is_loaded():
    for content, message in BAD.items():
        with pytest.raises(Refusal, match=re.escape(message)):
            load(content)
    assert (Load.objects.count(), Listing.objects.count()) == (0, 0)


@pytest.fixture
def long_file(monkeypatch):
    """Many blocks, in which each facility's rows are too far apart for it to be remembered."""
    monkeypatch.setattr(blocks, "BLOCK", 2000)
    monkeypatch.setattr(blocks, "LARGEST", 4000)  # The limit on a logger's file is not ours.
    monkeypatch.setattr(published, "REMEMBERED", 20)
    return HEADING + "".join(row.replace(",501,", f",{number},") for row in ROWS[:2] for number in range(1, 101))


def test_a_long_file_counts_each_facility_once(long_file):
    assert (load(long_file).added, Listing.objects.count(), len(figures())) == (200, 100, 200)


def test_a_fault_at_the_end_of_a_long_file_leaves_nothing(long_file, monkeypatch):
    with pytest.raises(Refusal, match="line 202,"):
        load(long_file + ROWS[2].replace("1200", "?"))
    monkeypatch.setattr(published, "MOST_ROWS", 199)
    with pytest.raises(Refusal, match="over the limit of 199 rows"):
        load(long_file)
    assert not Listing.objects.exists()


def test_the_facilities_file_adds_addresses_once():
    load(EXTRACT, 2017)
    assert [load(FACILITIES).added for _ in range(2)] == [2, 0]
    maltings = directory.details_of("501")
    assert (maltings["street_address"], maltings["main_activities"]) == ("1 Example Road", "Malting barley")
    assert (maltings["business_number"], maltings["latitude"]) == ("99000000000", -37.56)
    assert directory.details_of("503")["business_number"] == "000000019"


def test_our_own_national_export_loads(organisation, user):
    report = reports.report_of_case(organisation, "site-malt")
    report.facility.name = "=Maltings"
    report.facility.save()
    record = reports.submitted(report, user).record
    filing = national.filing_of(record, report_id=1, facility_id=9, year=2025)
    for table in ("emissions", "facilities"):
        assert load("".join(national.render(table, [filing]))).unmatched == []
    nox = record.outcome.substances["nox"]
    assert figures(listing__year=2025)["9", "nox", "air"] == pytest.approx(
        float(nox.air_point + (nox.air_fugitive or 0))
    )
    details = directory.details_of("9")
    assert (details["name"], details["street_address"]) == ("=Maltings", report.facility.street_address)


def test_the_command_ends_with_the_rows_added(tmp_path):
    def run(*options):
        call_command("load_inventory", file, *options, stdout=(printed := StringIO()))
        return printed.getvalue().splitlines()

    (file := tmp_path / "npi.csv").write_text(EXTRACT.replace("Sulphur dioxide", "Soot"))
    assert run("--year", "2017/2018")[-2:] == ["  Soot: 1", "2 rows added"]
    assert run("--year", "2017-18")[-1] == "0 rows added"
    assert Load.objects.count() == 1
    with pytest.raises(CommandError, match="“2017/2019” is not a reporting year"):
        run("--year", "2017/2019")
    file.write_text(EXTRACT.replace("1200", "?"))
    with pytest.raises(CommandError, match=r"line 4.*\nNothing was loaded"):
        run()
    file.unlink()
    with pytest.raises(CommandError, match="cannot be read: No such file"):
        run()
