"""No limit, factor or list is written in the code, so a changed library changes the result."""

import pytest

from estimation.library import BadLibrary
from factors.shipped import shipped_library
from tests.estimation.reports import (
    UNDER,
    activity,
    assessed,
    device,
    factor,
    found,
    fuel,
    gas,
    kg,
    library_with,
    lost,
    material,
    process,
    sent,
    source,
    use,
)


@pytest.mark.parametrize(
    ("category", "measure", "limit", "parts"),
    [
        ("1", "use", "2000 kg", {"materials": [material("zinc", "2 t")]}),
        ("2a", "fuel_burnt", "0.1 kt", {"sources": [source(fuels=[gas("100 t")])]}),
        ("2b", "max_power", "2000 kW", {}),
        ("3", "total-phosphorus", "50 kg", {"sources": [source(sent("total-phosphorus", 50, "water"))]}),
    ],
)
def test_a_changed_limit_decides(category, measure, limit, parts):
    library = library_with(thresholds=[{"category": category, "measure": measure, "limit": limit}])
    assert assessed(**parts).screening.tripped == []
    assert assessed(library=library, **parts).screening.tripped == [category]


def test_a_figure_stated_as_under_the_old_limit_does_not_decide_a_lower_one():
    library = library_with(thresholds=[{"category": "2a", "measure": "peak_fuel_rate", "limit": "500 kg/h"}])
    assert found(assessed(library=library), "screening-incomplete")


def test_a_new_fuel_with_its_equipment():
    library = library_with(
        fuels=[
            {
                "code": "tallow",
                "name": "Tallow",
                "density": "0.9 kg/L",
                "energy_content": "40 GJ/t",
                "sulfur_percent": "0.1",
            }
        ],
        processes=[process("tallow-boiler", fuels="tallow", forms_emissions="yes")],
        factors=[factor("tallow-boiler", "nox", "50", "g/GJ"), factor("tallow-boiler", "so2", "20 * sulfur_percent")],
    )
    assessment = assessed(source(fuels=[fuel("tallow", "500 kL", "tallow-boiler")]), library=library)
    assert assessment.screening.fuel_burnt.value == 450
    assert assessment.substances["nox"].air_point == 450 * 40 * 50 / 1000
    assert assessment.substances["so2"].air_point == 450 * 2


def test_a_new_industry_with_a_new_substance_and_device():
    library = library_with(
        industries=[{"code": "brewing", "name": "Brewing"}],
        substances=[
            {"code": "diacetyl", "name": "Diacetyl", "categories": "1", "voc": "yes", "standing": "unconfirmed"}
        ],
        processes=[process("fermenter", industry="brewing", forms_emissions="yes", to="air_fugitive")],
        factors=[factor("fermenter", "diacetyl", "2", "kg/kL")],
        controls=[{"code": "trap", "name": "Trap", "applies_to": "voc", "default_removal": "75 %", "ducted": "no"}],
    )
    brewery = source(activities=[activity("fermenter", "6 ML")], controls=[device("trap")])
    assessment = assessed(brewery, library=library, facility={"name": "A brewery", "industry": "brewing"})
    assert assessment.substances["diacetyl"].air_fugitive == 3000
    assert use(assessment, "tvoc") == 12000


def test_changed_categories_and_voc_flags():
    library = library_with(substances=[{"code": "manganese", "categories": "1 2a"}, {"code": "acetone", "voc": "no"}])
    assessment = assessed(source(lost("acetone", 5)), library=library, energy=UNDER | {"max_power": "20 MW"})
    assert assessment.substances["manganese"].categories == ["2b"]
    assert kg(assessment, "tvoc") == {}


@pytest.mark.parametrize(
    ("table", "row", "column", "message"),
    [
        ("factors", factor("pvc", "pm10", "-1"), "value", "negative"),
        ("factors", factor("pvc", "pm10", "1,5"), "value", "could mean"),
        ("factors", factor("pvc", "pm10", "1 / 0"), "value", "does not come to a number"),
        ("factors", factor("pvc", "pm10", "1 - 2"), "value", "does not come to a number"),
        ("factors", factor("pvc", "pm10", ""), "value", "needed"),
        ("factors", factor("pvc", "pm10", "1", "L/t"), "unit", "wrong kind of unit"),
        ("factors", factor("pvc", "pm10", "1", "100 kg/t"), "unit", "not a known unit"),
        ("factors", factor("pvc", "pm11", "1"), "substance", "not in the library"),
        ("fuels", {"code": "wood", "energy_content_range": "5-9 MJ/L"}, "energy_content_range", "same kind of unit"),
        ("fuels", {"code": "lpg", "density_range": "0-518 kg/m3"}, "density_range", "more than zero"),
        ("processes", process("pvc", defaults="ash=3"), "defaults", "name=number"),
        ("thresholds", {"category": "1", "measure": "use", "limit": "10 MW"}, "limit", "wrong kind of unit"),
    ],
)
def test_a_row_that_could_not_be_worked_with_is_refused_at_its_column(table, row, column, message):
    with pytest.raises(BadLibrary) as error:
        library_with(**{table: [row]})
    (problem,) = error.value.problems
    assert problem.path[::2] == (table, column)
    assert message in problem.message


def test_every_fault_is_found_at_once_and_a_faulty_row_still_counts_as_there():
    with pytest.raises(BadLibrary) as error:
        library_with(factors=[factor("pvc", "pm11", "-1")], fuels=[{"code": "lpg", "density": "508"}])
    assert [problem.path[::2] for problem in error.value.problems] == [
        ("fuels", "density"),
        ("factors", "value"),
        ("factors", "substance"),
    ]


@pytest.mark.parametrize(
    ("text", "code"), [("sulphur dioxide", "so2"), ("MEK", "methyl-ethyl-ketone"), ("64-17-5", "ethanol")]
)
def test_a_substance_is_found_by_name_synonym_or_cas_number(text, code):
    assert shipped_library().find_substance(text).code == code


def test_a_cas_number_that_two_substances_share_finds_neither():
    assert shipped_library().find_substance("7440-47-3") is None
