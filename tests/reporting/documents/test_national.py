import csv
from decimal import Decimal
from io import StringIO

import pytest

from reporting.documents import national
from reporting.documents.facility import address_of


def lines(table, record):
    text = "".join(national.render(table, [national.filing_of(record, report_id=7, facility_id=3, year=2025)]))
    assert text.startswith("\ufeffreport_id,")
    return list(csv.DictReader(StringIO(text[1:], newline="")))


def emissions(record):
    return {line["substance_name"]: line for line in lines("emissions", record)}


def test_a_row_of_emissions(make_record):
    assert emissions(make_record("site-confectionery"))["Carbon monoxide"] == {
        "report_id": "7",
        "report_year": "2025/2026",
        "facility_id": "3",
        "jurisdiction_code": "VIC",
        "facility_name": "Example Chocolate Works",
        "primary_anzsic_class_code": "",
        "substance_name": "Carbon monoxide",
        "air_point_emission_kg": "836.59",
        "air_point_eet": "___4_",
        "air_fugitive_emission_kg": "672",
        "air_fugitive_eet": "___4_",
        "air_total_emission_kg": "1508.59",
        "water_emission_kg": "",
        "water_eet": "",
        "land_emission_kg": "",
        "land_eet": "",
        "partial": "N",
    }


def test_a_partial_total_is_marked(make_record):
    record = make_record("site-malt")
    marked = {name for name, row in emissions(record).items() if row["partial"] == "Y"}
    assert marked == {total.name for total in record.totals if total.is_partial} != set()


def test_each_destination_has_its_own_techniques(make_record):
    styrene = emissions(make_record("site-chemical"))["Styrene (ethenylbenzene)"]
    assert [styrene[f"{to}_eet"] for to in ("air_fugitive", "water", "land")] == ["12_4_", "", "1____"]


def test_a_replaced_factor_lends_no_technique(make_record):
    assert emissions(make_record("site-chemical"))["Oxides of Nitrogen"]["air_point_eet"] == "__3__"


def test_zero_is_written_and_no_figure_is_not(make_record):
    rows = emissions(make_record("site-confectionery"))
    stated = rows["Nitric acid"]
    assert [stated[f"air_{part}_emission_kg"] for part in ("point", "fugitive", "total")] == ["0", "", "0"]
    assert "Hydrochloric acid" not in rows


def test_air_total_is_blank_with_nothing_to_air(make_record):
    [nitrogen] = [row for name, row in emissions(make_record("eet-category-3")).items() if "Nitrogen" in name]
    assert (nitrogen["air_total_emission_kg"], nitrogen["land_emission_kg"]) == ("", "12000")


def test_a_trace_is_in_plain_digits(make_record):
    record = make_record("site-confectionery")
    written = emissions(record)[record.outcome.substances["pah"].name]["air_point_emission_kg"]
    assert (written, Decimal(written)) == ("0.000027773", record.outcome.substances["pah"].air_point)


def test_transfers(make_record):
    [transfer] = lines("transfers", make_record("site-confectionery"))
    assert list(transfer.values())[-6:] == ["Ethanol", "Off-site sewerage", "Y", "600", "1____", "N"]


@pytest.mark.parametrize("typed", ["=1+1", "+1+1", "-1+1", "@SUM(1)", "＝1+1", '=A("x",\n1)'])
def test_typed_text_is_no_formula(make_record, typed):
    fields = ["name", "business_name", "business_number", "address", "anzsic", "main_activities", "public_contact"]
    details = dict.fromkeys(fields, typed) | {"latitude": -37.5}
    record = make_record("site-confectionery", lambda data: data["facility"].update(details))
    [facility] = lines("facilities", record)
    assert list(facility.values()).count(f"'{typed}") == len(fields)
    assert facility["latitude"] == "-37.5"
    for table in ("emissions", "transfers"):
        assert {line["facility_name"] for line in lines(table, record)} == {f"'{typed}"}


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("Unit 2, 1 Example Road, Mount Example NT 0800", ("Unit 2, 1 Example Road", "Mount Example", "0800")),
        ("Behind the silo", ("Behind the silo", "", "")),
    ],
)
def test_address_parts(line, parts):
    assert address_of({"address": line}) == parts
