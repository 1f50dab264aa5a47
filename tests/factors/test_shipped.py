"""The shipped factors: where each came from, and what an ordinary site gets from them."""

import re

import pytest

from estimation.core.codes import DUSTS
from estimation.core.figures import constant
from estimation.library.formulas import VARIABLES, formula
from estimation.library.tables import Factor
from estimation.readers.library_folder import read_library
from factors.shipped import FOLDER, shipped_library
from scripts import library_tables
from tests.estimation.reports import assessed, fuel, source
from tests.libraries import first_edition

LIBRARY = shipped_library()
FACTORS = list(LIBRARY.table(Factor).values())

POUND, US_GALLON, CUBIC_FOOT, MILLION_BTU = 0.45359237, 3.785411784, 0.028316846592, 1.05505585262  # kg, L, m3, GJ
RATIOS = {
    ("lb/million Btu", "kg/GJ"): POUND / MILLION_BTU,
    ("lb/million scf at 1020 Btu/scf", "kg/GJ"): POUND / MILLION_BTU / 1020,
    ("lb/million Btu at 138700 Btu/US gal", "kg/kL"): 138.7 * POUND / US_GALLON,
    ("lb/million scf", "kg/m3"): POUND / CUBIC_FOOT / 1e6,
    ("lb/short ton", "kg/t"): 1000 / 2000,
    ("lb/1000 US gal", "kg/kL"): POUND / US_GALLON,
    ("lb/1000 US gal at 550 kg/m3", "kg/t"): POUND / US_GALLON / 0.55,
    ("lb/1000 US gal at 945 kg/m3", "kg/t"): POUND / US_GALLON / 0.945,
    ("ng I-TEQ/GJ", "ng/GJ"): 1,
    ("ug I-TEQ/TJ", "ng/GJ"): 1,
    ("kg/kg", "kg/t"): 1000,
}
CATEGORY_2 = "co nox so2 pm10 pm25 tvoc pah dioxins arsenic beryllium cadmium chromium-iii copper lead mercury nickel"


def ratio(factor):
    if per_litre := re.fullmatch(r"kg/kWh at (\S+) kWh/L", factor.original_unit):
        return float(per_litre[1])
    return 1 if factor.original_unit == factor.unit else RATIOS[factor.original_unit, factor.unit]


def worked_out(text, variable):
    return float(formula(text).evaluate(dict.fromkeys(VARIABLES, constant(variable))).value)


def test_the_files_read_as_any_other_folder_would():
    assert read_library(FOLDER, "Checked").cells == LIBRARY.cells


def test_the_docs_list_every_table():
    page = library_tables.PAGE.read_text("utf-8")
    assert page == library_tables.refreshed(page), "Run .venv/bin/python scripts/library_tables.py"


def test_each_original_converts_to_its_factor():
    """To 0.5%, within which a figure of the first edition was left as it was."""
    converted = [factor for factor in FACTORS if factor.original_value]
    assert len(converted) > 800
    for factor in converted:
        for variable in ("0.3", "2"):
            expected = worked_out(factor.original_value, variable) * ratio(factor)
            assert worked_out(factor.value, variable) == pytest.approx(expected, rel=0.005, abs=0), factor.identity
        if factor.condensable:
            original = float(re.search(r"(\S+) is condensable", factor.note)[1])
            assert float(factor.condensable.value) == pytest.approx(original * ratio(factor), rel=0.001)


def test_each_figure_from_outside_the_manuals_has_its_id_and_original_or_is_the_first_editions():
    released = {(f.substance, f.value, f.unit) for f in first_edition().table(Factor).values()}
    for factor in FACTORS:
        if factor.is_outside_npi_manuals and not (factor.document_id and factor.original_value):
            assert (factor.substance, factor.value, factor.unit) in released, factor.identity


def test_doubted_figures_are_not_used():
    used = {word for factor in FACTORS for word in factor.document_id.split()}
    assert used.isdisjoint(["13922", "22539", "22544", "8003"])
    assert "Table 3-24" not in {factor.table for factor in FACTORS}


def test_only_a_stand_in_or_a_doubted_npi_figure_has_a_caution():
    assert not [factor.identity for factor in FACTORS if factor.caution and factor.standing == "us-epa"]
    assert not any(factor.caution for factor in LIBRARY.factors("boiler-gas"))
    assert "European figure" in LIBRARY.table(Factor)["boiler-gas cadmium"].note


def test_no_boilers_metal_is_after_control_so_a_filter_can_be_added():
    assert not [f.identity for f in FACTORS if f.process.startswith("boiler") and f.substance in DUSTS and f.controlled]


def test_the_first_editions_processes_keep_their_meaning():
    for code, old in first_edition().processes.items():
        new = LIBRARY.processes[code]
        assert (new.fuels, new.activity, new.to) == (old.fuels, old.activity, old.to)
        assert {f.substance for f in first_edition().factors(code)} <= {f.substance for f in LIBRARY.factors(code)}


@pytest.mark.parametrize(
    ("code", "equipment", "given", "acid_gases"),
    [
        ("natural-gas", "boiler-gas", {}, ""),
        ("diesel", "boiler-diesel", {"density": "836 kg/m3"}, "hydrochloric-acid"),
        ("fuel-oil", "boiler-fuel-oil", {"sulfur_percent": 1}, "hydrochloric-acid"),
        (
            "black-coal",
            "boiler-coal-stoker",
            {"sulfur_percent": 0.5, "energy_content": "27 MJ/kg"},
            "hydrochloric-acid fluoride",
        ),
        ("wood", "boiler-wood", {"energy_content": "16.2 MJ/kg"}, "hydrochloric-acid"),
    ],
)
def test_an_ordinary_boiler_at_a_category_2b_site_has_its_figures(code, equipment, given, acid_gases):
    totals = assessed(source(fuels=[fuel(code, "5000 t", equipment) | given])).substances

    assert [code for code in f"{CATEGORY_2} {acid_gases}".split() if not totals[code].air_point] == []
