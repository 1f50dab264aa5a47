import copy
import json

import pytest

from estimation.assessment import assess
from estimation.core.problems import Refusal
from estimation.inputs.report import MOST_CONTROLS
from estimation.inputs.validation import read_inputs
from estimation.readers.report_file import parse
from factors.shipped import shipped_library
from tests.estimation.reports import (
    OVER_2A,
    activity,
    assessed,
    device,
    estimate,
    faults,
    faults_in,
    found,
    fuel,
    gas,
    kg,
    lost,
    material,
    measured,
    report,
    source,
)


@pytest.mark.parametrize(
    ("part", "row", "field", "message"),
    [
        ("fuels", gas("-5 GJ"), "amount", "negative"),
        ("fuels", gas("1,25 GJ"), "amount", "could mean"),
        ("fuels", gas("5 h"), "amount", "wrong kind of unit"),
        ("fuels", gas(""), "amount", "a blank is not zero"),
        ("fuels", {"fuel": "diesel"}, "amount", "A blank is not zero"),
        ("fuels", {"fuel": "diesel", "rate": "5 L/h"}, "hours", "needs the hours"),
        ("fuels", gas(rate="5 GJ/h", hours="5 h"), "rate", "not both"),
        ("fuels", fuel("diesel", "5 t", "boiler-gas"), "equipment", "does not burn"),
        ("fuels", fuel("deisel", "5 t"), "fuel", "The nearest is “diesel”"),
        ("fuels", gas(sulfur_percent=101), "sulfur_percent", "over 100"),
        ("fuels", gas(load_factor=55), "load_factor", "over 1"),
        ("activities", activity("malt-kiln", "5 MJ"), "amount", "barley processed in a unit such as t"),
        ("activities", activity("boiler-gas"), "process", "burns fuel"),
        ("activities", activity("pvc", pm10_share="120 %"), "pm10_share", "over 100%"),
        ("controls", device("cyclone", removal="0.9"), "removal", "needs a unit"),
        ("controls", device("cyclone", residue_to="air_point"), "residue_to", "cannot go to air"),
        ("controls", device("other", removal="9 %"), "substances", "which substances"),
        ("estimates", estimate("nox", "stack_test"), "technique", "The nearest is “stack-test”"),
        ("estimates", measured("NOX", 5), "substance", "The nearest is “nox”"),
        ("estimates", measured("nox", 5, to="water"), "to", "cannot give a figure for “Water”"),
    ],
)
def test_a_bad_row_gets_a_message_at_its_field(part, row, field, message):
    (fault,) = faults_in(row, part).items()
    assert fault[0] == field
    assert message in fault[1]


@pytest.mark.parametrize(
    ("parts", "path", "message"),
    [
        ({"format": 2}, "format", "reads format 1"),
        ({"facility": {"name": "A", "jurisdiction": "sa"}}, "facility.jurisdiction", "The nearest is “SA”"),
        ({"period": {"start": "01/07/2025", "end": "2026-06-30"}}, "period.start", "written as 2025-07-01"),
        ({"period": {"start": 2025, "end": "2026-06-30"}}, "period.start", "written as 2025-07-01"),
        ({"period": {"start": "2025-07-01", "end": "2025-06-30"}}, "period.end", "ends before it starts"),
        ({"period": {"start": "2025-07-01", "end": "2027-06-30"}}, "period.end", "a year at most"),
        ({"energy": {"max_power": "3 MWh"}}, "energy.max_power", "wrong kind of unit"),
        ({"sources": [source(), source()]}, "sources.1.key", "repeated"),
        ({"materials": [material("zinc", "1 t")] * 2}, "materials.1.key", "repeated"),
        ({"sources": [source(controls=[device("cyclone")] * (MOST_CONTROLS + 1))]}, "sources.0.controls", "limit of"),
    ],
)
def test_a_bad_report_gets_a_message_at_its_field(parts, path, message):
    assert message in faults(**parts)[path]


def test_a_refusal_names_every_fault_by_its_place_and_offers_the_nearest_field():
    with pytest.raises(Refusal) as refusal:
        assessed(source(measured("nox", 5, upstrem=True), key="kiln", fuels=[gas(), gas("-1 GJ")]))
    assert refusal.value.reasons == (
        "sources[kiln].fuels[2].amount: “-1 GJ” is negative. Give zero or more.",
        "sources[kiln].estimates[1].upstrem: There is no such field. The nearest is “upstream”.",
    )


HALF_FILLED = estimate("nox", "stack-test", runs=[{"concentration": "40 mg/Nm3"}])
MARK = {"incomplete": True}
UNFINISHED = {
    "half-filled estimate": report(source(HALF_FILLED, fuels=[gas()]), energy=OVER_2A),
    "bad quantity": report(source(fuels=[gas("1,25 GJ"), gas()]), energy=OVER_2A),
    "deleted material": report(source(estimate("zinc", "total-loss", material="gone"))),
    "unanswered share": report(materials=[material("zinc", "20 t")]),
    "loop through an unfinished share": report(
        source(estimate("toluene", "speciation"), estimate("tvoc", "speciation", of="toluene", share="5 %"))
    ),
    "unfinished material": report(
        source(estimate("zinc", "total-loss", material="zinc")), materials=[{"key": "zinc", "contents": []}]
    ),
}


class TestUnfinishedRows:
    def test_a_report_file_must_be_complete(self):
        with pytest.raises(Refusal, match=r"estimates\[1\].hours: This is needed"):
            assessed(source(HALF_FILLED))

    @pytest.mark.parametrize(("row", "draft"), [(HALF_FILLED, True), (HALF_FILLED | MARK, False)])
    def test_the_row_gives_no_figure_replaces_nothing_and_blocks_submission(self, row, draft):
        assessment = assessed(source(row, fuels=[gas()]), draft=draft)
        (finding,) = assessment.findings
        assert (finding.code, finding.severity, finding.place.field) == ("incomplete", "error", "hours")
        assert kg(assessment, "nox") == {"air_point": 421.5}

    def test_every_problem_of_the_row_is_kept(self):
        (row,) = assessed(source(HALF_FILLED), draft=True).inputs.incomplete
        assert [problem.path for problem in row.problems] == [("hours",), ("runs", 0, "flow")]

    @pytest.mark.parametrize(("mark", "expected"), [(True, {}), (False, {"air_point": 5})])
    def test_the_mark_decides_for_a_row_that_lacks_nothing(self, mark, expected):
        assert kg(assessed(source(measured("nox", 5, incomplete=mark))), "nox") == expected

    @pytest.mark.parametrize(
        ("fields", "message"), [({"incomplete": "yes"}, "true or false"), (MARK | {"huors": "5 h"}, "no such field")]
    )
    def test_the_mark_excuses_no_misspelling(self, fields, message):
        with pytest.raises(Refusal, match=message):
            assessed(source(HALF_FILLED | fields))

    def test_an_estimate_waits_for_the_material_that_it_draws_on(self):
        balance = estimate("zinc", "mass-balance", inputs=[{"material": "zinc"}])
        assessment = assessed(source(balance), materials=[material("zinc", "20 t") | MARK])
        assert [finding.place.field for finding in assessment.findings] == ["", "inputs.0.material"]

    @pytest.mark.parametrize("others", [[], [gas()]])
    def test_an_estimate_waits_for_its_fuel_and_never_takes_another(self, others):
        analysis = estimate("so2", "fuel-analysis", share="2 %")
        assessment = assessed(source(analysis, fuels=[{"fuel": "fuel-oil"} | MARK, *others]))
        assert [finding.place.part for finding in found(assessment, "incomplete")] == ["fuels", "estimates"]

    def test_later_rows_keep_their_positions(self):
        plant = source(HALF_FILLED | MARK, lost("zinc", 5), estimate("zinc", "waste", amount="5 kg"))
        assert [finding.place.row for finding in assessed(plant, draft=True).findings] == ["#1", "#3"]
        with pytest.raises(Refusal, match=r"estimates\[3\].to"):
            assessed(plant)

    @pytest.mark.parametrize("name", UNFINISHED)
    def test_an_exported_draft_imports_again_with_nothing_lost(self, name):
        library, data = shipped_library(), copy.deepcopy(UNFINISHED[name])
        draft = read_inputs(data, library, draft=True)
        exported = json.dumps(draft.as_typed)
        imported = read_inputs(parse(exported), library)

        assert data == UNFINISHED[name]
        assert json.loads(exported.replace(', "incomplete": true', "")) == data
        assert imported.as_typed == draft.as_typed
        assert len(imported.incomplete) == len(draft.incomplete) > 0
        assert assess(imported, library).substances == assess(draft, library).substances
