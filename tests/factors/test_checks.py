import pytest

from factors import samples
from factors.checks import faults_in
from factors.shipped import shipped_library
from tests.factors.library import row_in, with_row

SHIPPED = shipped_library().cells
KILN, BOILER = "malt-kiln pm10", "boiler-gas nox"


def faults(cells):
    return [(fault.table, fault.identity, fault.column, fault.message) for fault in faults_in(cells, SHIPPED)]


def test_the_shipped_data_has_no_fault():
    assert faults(SHIPPED) == []


@pytest.mark.parametrize(
    ("table", "identity", "column", "text", "message"),
    [
        ("factors", KILN, "document", "", "needed"),
        ("factors", KILN, "table", "", "needed"),
        ("factors", KILN, "rating", "", "needed"),
        ("factors", KILN, "unit", "kg/GJ", "The barley processed is measured as mass"),
        ("factors", BOILER, "unit", "kg/h", "for a mass, a volume or an energy of fuel"),
        ("factors", BOILER, "value", "1,165", "could mean 1.165 or 1165"),
        ("factors", BOILER, "value", "2 * ash", "“ash” is not a variable"),
        ("factors", BOILER, "value", "0.1 - load_factor", "With load_factor = 0.5, this does not come to"),
        ("factors", BOILER, "note", "a\x07b", "Character 2"),
        ("factors", BOILER, "note", "x" * 2001, "limit of 2,000"),
        ("processes", "boiler-gas", "industry", "mault", "The nearest is “malt”"),
        ("processes", "malt-kiln", "covers", "kiln-*", "matches no process"),
        ("processes", "malt-kiln", "defaults", "load_factor=50", "over 1"),
        ("processes", "malt-kiln", "name", "Two\nlines", "one line"),
        ("likely-sources", "malt Kilns", "techniques", "stack-tset", "The nearest is “stack-test”"),
        ("likely-sources", "malt Kilns", "processes", "pvc", "another industry"),
        ("substances", "ethanol", "cas", "64-17-6", "check digit"),
        ("industries", "malt", "anzsic", "161", "four digits"),
        ("vapour-pressure", "ethanol", "max_k", "200", "above the lowest"),
        ("climate-stations", "Adelaide", "latitude", "34.9", "negative"),
        ("climates", "Adelaide 1", "max_temperature", "12", "below the minimum"),
        ("climates", "Adelaide 1", "pressure", "1012.9", "hPa"),
        ("climates", "Adelaide 1", "rain_days", "39", "31 days"),
        ("compounds", "1314-60-9", "formula", "ZnO", "has no Sb"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_cell_is_the_one_fault(table, identity, column, text, message):
    (fault,) = faults(with_row(SHIPPED, table, identity, **{column: text}))

    assert fault[:3] == (table, identity, column)
    assert message in fault[3]


def test_codes_must_suit_an_address_and_mean_nothing_else():
    cells = with_row(SHIPPED, "fuels", "Spent/grain", name="Spent grain")
    cells = with_row(cells, "transfer-destinations", "water", name="Water", mandatory="no", standing="npi")

    assert [fault[:3] for fault in faults(cells)] == [
        ("fuels", "Spent/grain", "code"),
        ("transfer-destinations", "water", "code"),
    ]


def test_the_method_keeps_the_rows_that_it_needs():
    cells = with_row(with_row(SHIPPED, "thresholds", "2a fuel_burnt"), "substances", "pm25")
    cells = with_row(cells, "thresholds", "1 electricity", limit="5 MWh", document="A guide")

    assert {
        "The method’s rules name the substance “pm25”, so it must be there.",
        "Category 2a needs a limit on “fuel_burnt”.",
        "Category 1 is measured by use.",
    } <= {fault[3] for fault in faults(cells)}


def test_a_unit_may_change_within_its_kind_and_a_reworded_activity_may_change_kind():
    assert faults(with_row(SHIPPED, "factors", KILN, value="85", unit="g/t")) == []
    reworded = with_row(SHIPPED, "processes", "malt-kiln", activity="heat supplied")
    cells = with_row(reworded, "factors", KILN, unit="kg/GJ")
    assert faults(cells) == []
    mixed = with_row(cells, "factors", "malt-kiln co", **row_in(SHIPPED, "factors", KILN) | {"substance": "co"})
    assert [fault[:3] for fault in faults(mixed)] == [("factors", "malt-kiln co", "unit")]


@pytest.mark.parametrize(
    ("value", "unit", "sentence"),
    [
        ("85", "g/t", "1,000 t gives 85 kg."),
        (
            "20 * sulfur_percent ^ 2",
            "kg/kL",
            "With sulfur_percent = 0.8, the factor is 12.8 kg/kL, and 1,000 kL gives 12,800 kg.",
        ),
        ("ND", "kg/t", "There is no data, so a report has no figure from this factor."),
        ("2 *", "kg/t", ""),
    ],
)
def test_a_sample(value, unit, sentence):
    assert samples.sample({"value": value, "unit": unit}) == sentence


@pytest.mark.parametrize(
    ("old", "new", "how"),
    [
        ("0.085 kg/t", "0.849 kg/t", None),
        ("0.085 kg/t", "0.00851 kg/t", None),
        ("0 kg/t", "0 g/t", None),
        ("0.085 kg/t", "85 g/t", None),
        ("ND kg/t", "5 kg/t", None),
        ("0.085 kg/t", "0.85 kg/t", "is 10 times"),
        ("0.085 kg/t", "8.5 g/t", "is 1/10 of"),
        ("0.085 kg/t", "0.085 g/t", "is 1/1,000 of"),
        ("0.085 kg/t", "negligible kg/t", "counts as zero"),
        ("0.085 kg/t", "ND kg/t", "gives no figure"),
        ("0 kg/t", "1 kg/t", "is more than zero"),
        ("2*load_factor kg/L", "200*load_factor kg/L", "is 100 times"),
        ("1 kg/t", "1 kg/GJ", "cannot be compared"),
    ],
)
def test_a_factor_jumps_if_it_moves_tenfold_or_more(old, new, how):
    rows = [dict(zip(("value", "unit"), text.split(), strict=True)) for text in (old, new)]

    assert [how in jump.message for jump in samples.jumps("factors", *rows)] == ([True] if how else [])


@pytest.mark.parametrize(
    ("table", "identity", "column", "text"),
    [
        ("thresholds", "1 use", "limit", "10 kg"),
        ("fuels", "diesel", "density", "900 kg/L"),
        ("processes", "forklift-diesel", "defaults", "load_factor=0.002"),
    ],
)
def test_other_figures_jump_too(table, identity, column, text):
    old = row_in(SHIPPED, table, identity)

    assert [jump.column for jump in samples.jumps(table, old, old | {column: text})] == [column]


def test_a_profile_cannot_add_to_more_than_the_whole():
    (fault,) = faults(with_row(SHIPPED, "liquid-profiles", "2446 benzene", share="99 %"))
    assert "“2446” add to over 100%" in fault[3]


def test_a_condensable_part_that_is_left_behind_by_a_new_unit_must_be_confirmed():
    old = row_in(SHIPPED, "factors", KILN) | {"value": "0.5", "unit": "kg/t", "condensable": "0.2"}
    (jump,) = samples.jumps("factors", old, old | {"value": "500", "unit": "g/t"})
    assert (jump.column, jump.message) == ("condensable", "“0.2 g/t” is 1/1,000 of “0.2 kg/t”.")
    assert not list(samples.jumps("factors", old, old | {"value": "500", "unit": "g/t", "condensable": "200"}))
