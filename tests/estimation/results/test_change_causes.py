import copy
from decimal import Decimal, localcontext

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimation.assessment import assess
from estimation.inputs import yearly
from estimation.inputs.report import SOURCE_PARTS
from estimation.inputs.validation import read_inputs
from estimation.library import Library
from estimation.readers.report_file import parse
from estimation.results.change_causes import changes
from estimation.results.changes import EXACT
from factors.shipped import shipped_library
from tests import worked_cases

SITES = {name: parse(worked_cases.path(name).read_text()) for name in worked_cases.names("site")}
KILN = parse(worked_cases.path("basic-kiln-layers").read_text())

sites = st.sampled_from(sorted(SITES)).map(SITES.get)
scales = st.decimals("0.2", "3", places=3)
quick = settings(max_examples=25)


def assessed(data, library=None):
    library = library or shipped_library()
    return assess(read_inputs(data, library), library)


def split(before, after, library=None):
    return {(change.substance, change.flow): change for change in changes(assessed(before), assessed(after, library))}


def with_factors(scale, process=None):
    """The library, with its plain factors multiplied."""
    library = shipped_library()
    rows = [
        cells
        | {"value": f"{factor.fixed.value * scale:f}"}
        | {"condensable": f"{factor.condensable.value * scale:f}" if factor.condensable else ""}
        if factor.fixed and process in (None, factor.process)
        else cells
        for factor, cells in zip(library.rows["factors"].values(), library.cells["factors"], strict=True)
    ]
    return Library(library.cells | {"factors": rows}, "Second edition")


def rescaled(data, draw, wanted):
    """A copy, in which each wanted quantity is multiplied by a number of its own."""
    data = copy.deepcopy(data)
    rows = [("materials", row) for row in data.get("materials", []) if "amount" in row]
    rows += [(part, row) for source in data["sources"] for part in SOURCE_PARTS for row in source.get(part, [])]
    for part, row in rows:
        for entered in list(yearly.quantities(yearly.model_of(part, row), row)):
            if row.get("technique") != "spill" and wanted(entered):
                holder = row[entered.path[0]][entered.path[1]] if len(entered.path) > 1 else row
                quantity = entered.quantity
                holder[entered.path[-1]] = f"{quantity.bound}{quantity.value * draw(scales)} {quantity.unit.symbol}"
    return data


def parts_used(found):
    return {part for change in found.values() for part, kg in change.parts.items() if kg}


@quick
@given(sites, st.data())
def test_the_parts_always_sum_to_the_change(site, data):
    later = rescaled(
        site, data.draw, lambda entered: entered.is_amount or entered.path[-1] in ("concentration", "flow")
    )
    for source in later["sources"]:
        for part in ("estimates", "controls", "activities"):
            source[part] = [row for row in source.get(part, []) if data.draw(st.integers(0, 5))]
        source["controls"] += [{"device": "cyclone"}] * data.draw(st.integers(0, 1))
    later["sources"].pop(data.draw(st.integers(0, len(later["sources"]) - 1)))
    before, after = data.draw(st.permutations([site, later]))
    library = with_factors(data.draw(scales))
    totals = assessed(after, library).substances
    for (code, flow), change in split(before, after, library).items():
        with localcontext(EXACT):
            assert sum(change.parts.values()) == change.after - change.before
        assert change.after == pytest.approx(totals[code].flows.get(flow, 0), rel=Decimal("1e-24"))
        assert change.sentence.startswith(("Up", "Down", "No change"))


@quick
@given(sites, st.data())
def test_a_change_of_activity_alone_is_all_in_that_part(site, data):
    def is_free(entered):  # Any output at all could turn a balance negative.
        return entered.is_amount and entered.path[0] != "outputs"

    assert parts_used(split(site, rescaled(site, data.draw, is_free))) <= {"activity"}


@quick
@given(sites, scales.filter(lambda scale: scale != 1))
def test_a_change_of_edition_alone_is_all_in_the_factors(site, scale):
    assert parts_used(split(site, site, with_factors(scale))) == {"factors"}


def kiln(**changed):
    return KILN | {"sources": [KILN["sources"][0] | changed]}


def gas(amount):
    return [{"fuel": "natural-gas", "amount": amount, "equipment": "boiler-gas"}]


def test_activity_is_substituted_before_factors():
    change = split(KILN, kiln(fuels=gas("76200 GJ")), with_factors(Decimal("1.0315"), "boiler-gas"))["nox", "emitted"]
    assert (
        change.sentence == "Up 31%: 27 points from more natural gas at kiln, 4 from the library’s new figures for kiln."
    )


def test_a_cause_that_works_the_other_way_is_said_to():
    activities = [{"process": "malt-kiln", "amount": "36000 t"}]
    change = split(KILN, kiln(activities=activities, controls=[{"device": "cyclone", "removal": "50 %"}]))[
        "pm10", "emitted"
    ]
    assert change.parts == {"sources": 0, "technique": 0, "activity": 510, "factors": 0, "controls": -1530}
    assert change.sentence == (
        "Down 40%: 60 points from a change to the controls at kiln, less 20 from more barley processed at kiln."
    )


def test_a_new_test_is_a_change_of_technique():
    test = {"substance": "nox", "technique": "stack-test", "hours": "1000 h", "runs": [{"rate": "2 kg/h"}]}
    assert split(KILN, kiln(estimates=[test]))["nox", "emitted"].parts["technique"] == -529


def test_a_new_source_is_its_own_part():
    later = KILN | {"sources": [*KILN["sources"], {"key": "b", "name": "Boiler", "fuels": gas("6000 GJ")}]}
    assert split(KILN, later)["nox", "emitted"].sentence == "Up 10%: all from adding Boiler."


def test_a_year_that_was_typed_afresh_is_matched_by_name():
    later = kiln(key="another", name="Kiln", fuels=gas("66000 GJ"))
    assert parts_used(split(KILN, later)) == {"activity"}


def test_more_of_a_material_is_activity_and_a_stronger_one_is_a_factor():
    later = copy.deepcopy(SITES["site-tobacco"])
    later["materials"][0] |= {"purchased": "88 t", "contents": [{"substance": "ethanol", "share": "50 %"}]}
    causes = split(SITES["site-tobacco"], later)["ethanol", "emitted"].causes
    assert [(cause.part, cause.words, cause.kg) for cause in causes] == [
        ("activity", "more Flavouring", 1152),  # 48% of 10 t, of which 20% escapes and 5% of the rest is passed.
        ("factors", "a change in the make-up of Flavouring", 408),
    ]
