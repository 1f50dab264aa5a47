"""Which doubts are asked, what is withheld meanwhile, and what a lost figure does to the thresholds."""

import pytest

from estimation.results.outcome import outcome_of
from tests.estimation.reports import (
    OVER_2A,
    answered,
    assessed,
    device,
    estimate,
    faults,
    found,
    fuel,
    gas,
    kg,
    lost,
    material,
    measured,
    questions,
    sent,
    source,
    steps,
    use,
)

TOLUENE = [material("toluene", "12 t")]


def states(assessment):
    return {category.code: category.state for category in assessment.screening.categories if category.state != "under"}


def two_tests(key, size):
    return source(measured("toluene", size), measured("toluene", size), key=key)


class TestMateriality:
    MAIN = source(measured("toluene", 1000), key="main")

    def test_a_doubt_under_one_percent_takes_the_higher_reading_and_says_so(self):
        assessment = assessed(self.MAIN, two_tests("vent", 9), materials=TOLUENE)
        assert questions(assessment) == []
        assert assessment.substances["toluene"].air_point == 1018
        (note,) = found(assessment, "higher-reading")
        assert any(note.message in step.notes for step in steps(assessment))

    def test_small_doubts_are_asked_once_they_come_to_one_percent_together(self):
        assessment = assessed(self.MAIN, two_tests("a", 6), two_tests("b", 7), materials=TOLUENE)
        assert [finding.place.source for finding in found(assessment, "unanswered")] == ["b"]

    def test_nothing_is_asked_about_a_substance_that_could_not_be_reportable(self):
        assert questions(assessed(two_tests("vent", 4000))) == []

    def test_a_doubt_that_decides_a_threshold_leaves_it_unknown(self):
        assessment = assessed(two_tests("vent", 6000))
        assert (states(assessment), outcome_of(assessment).use["toluene"]) == ({"1": "unknown"}, None)


def test_every_amount_of_a_substance_in_doubt_is_withheld_and_no_other():
    drum = source(sent("toluene", 500, "off-site-landfill"), measured("nox", 70), key="store")
    outcome = outcome_of(assessed(two_tests("vent", 100), drum, materials=TOLUENE, energy=OVER_2A))
    toluene = outcome.substances["toluene"]
    assert (toluene.amounts, toluene.waits_for.source, outcome.transfers) == ({}, "vent", [])
    assert {cell.kind for cell in toluene.cells} == {"withheld"}
    assert (outcome.substances["tvoc"].amounts, outcome.substances["nox"].air_point) == ({}, 70)
    (account,) = (account for account in outcome.accounts if account.substance == "toluene")
    assert (account.totals, account.contributions[0].lines) == ([], [])


def test_a_question_says_what_each_answer_gives():
    (question,) = found(assessed(two_tests("vent", 100), materials=TOLUENE), "unanswered")
    assert [answer.gives for answer in question.answers[:2]] == [
        "Toluene: 200 kg from a stack",
        "Toluene: 100 kg from a stack",
    ]
    assert all(answer.gives in question.message for answer in question.answers)


@pytest.mark.parametrize(
    ("parts", "unknown"),
    [
        ({"sources": [source(estimate("ammonia", "waste", amount="5 kL", to="water"))]}, ["1"]),
        ({"sources": [source(estimate("total-nitrogen", "waste", amount="5 kL", to="water"))]}, ["3"]),
        ({"sources": [source(fuels=[fuel("wood", "900 m3")])]}, ["2a", "2b"]),
        ({"materials": [material("toluene", "5 kL")]}, ["1", "1a"]),
        ({"materials": [material("toluene", "5 t")], "draft": True}, ["1", "1a"]),
        (
            {"materials": [{"key": "a", "amount": "1 t", "contents": [{"name": "Resin"}]}], "draft": True},
            ["1", "1a", "1b"],
        ),
    ],
)
def test_a_lost_figure_is_an_error_and_leaves_its_categories_unknown(parts, unknown):
    assessment = assessed(
        *parts.get("sources", []), **{name: part for name, part in parts.items() if name != "sources"}
    )
    assert states(assessment) == dict.fromkeys(unknown, "unknown")
    assert found(assessment, "missing-input") or found(assessment, "incomplete")


def test_a_lost_voc_is_an_error_though_another_substance_has_tripped_its_category():
    assessment = assessed(source(estimate("xylenes", "total-loss", amount="5 kL")), materials=TOLUENE)
    assert [finding.substance for finding in found(assessment, "missing-input")] == ["xylenes"]


def test_a_source_that_emits_what_is_not_estimated_makes_the_total_partial():
    yard = source(key="yard", not_estimated=[{"substance": "toluene", "reason": "No data."}])
    assessment = assessed(source(measured("toluene", 5)), yard, materials=[material("toluene", "30 t")])
    for code in ("toluene", "tvoc"):
        assert (assessment.substances[code].is_partial, assessment.substances[code].not_estimated) == (
            True,
            [("yard", "No data.")],
        )
    assert not found(assessed(yard, materials=TOLUENE), "not-estimated")


class TestFloors:
    def test_nitrogen_that_is_entered_answers_for_the_ammonia(self):
        ammonia = sent("ammonia", 24_000, "off-site-sewerage")
        assert states(assessed(source(ammonia)))["3"] == "unknown"
        assert questions(assessed(source(ammonia, sent("total-nitrogen", 20_000, "off-site-sewerage")))) == []

    @pytest.mark.parametrize(
        ("acid", "over", "under"), [("nitric-acid", 68_000, 67_000), ("phosphoric-acid", 9600, 9400)]
    )
    def test_an_acid_carries_its_nutrient(self, acid, over, under):
        assert ["3" in states(assessed(source(sent(acid, kg, "water")))) for kg in (over, under)] == [True, False]

    def test_a_gas_is_asked_its_voc_only_where_total_voc_is_not_reportable_anyway(self):
        boiler, ethanol = source(fuels=[gas("15000 GJ")]), [material("ethanol", "22 t")]
        assert questions(assessed(boiler, materials=ethanol)) == ["voc_percent"]
        assert questions(assessed(boiler, materials=ethanol, energy=OVER_2A)) == []

    def test_a_rows_mean_rate_is_a_floor_for_the_peak(self):
        assessment = assessed(source(fuels=[fuel("solid-waste", "300 t", hours="200 h")]))
        assert states(answered(assessment, "The peak")) == {"2a": "over"}

    def test_an_oil_of_unknown_voc_content_says_where_it_would_trip(self):
        assessment = assessed(source(fuels=[fuel("fuel-oil", "250 t")]))
        assert "10% or more" in found(assessment, "unanswered")[0].message
        assert states(answered(assessment, "Not known")) == {"1a": "over"}
        assert questions(assessed(source(fuels=[fuel("fuel-oil", "200 t")]))) == []

    @pytest.mark.parametrize(("label", "tripped"), [("The lower", {}), ("The upper", {"1": "over"})])
    def test_a_range_whose_ends_lie_either_side_of_a_limit_is_a_question(self, label, tripped):
        assessment = assessed(materials=[material("toluene", "50 t", share="10 - <30 %")])
        assert states(assessment) == {"1": "unknown"}
        assert states(answered(assessment, label)) == tripped


class TestFuels:
    @pytest.mark.parametrize(
        ("fields", "tonnes"),
        [
            ({"state": "liquid"}, 508),
            ({"state": "vapour"}, 1.87),
            ({"density": "2 kg/m3"}, 2),
            ({"energy_content": "96 MJ/m3"}, 1.87),
        ],
    )
    def test_lpg_by_the_cubic_metre_has_a_state(self, fields, tonnes):
        assessment = assessed(source(fuels=[fuel("lpg", "1000 m3", "boiler-lpg", **fields)]))
        assert float(assessment.screening.fuel_burnt.value) == pytest.approx(tonnes)
        assert kg(assessment, "co") == {"air_point": tonnes / 0.508 * 0.8987}

    def test_the_fuel_burnt_is_withheld_with_the_state(self):
        outcome = outcome_of(assessed(source(fuels=[fuel("lpg", "1000 m3")])))
        assert (outcome.fuel_burnt_t, outcome.fuels[0].tonnes) == (None, None)

    def test_a_sour_gas_in_bare_ppm_is_a_question(self):
        sour = fuel("biogas", "1e6 m3", density="1.15 kg/m3", hydrogen_sulfide="2000 ppm")
        assessment = assessed(source(fuels=[sour]))
        assert kg(answered(assessment, "By volume"), "so2") == {"air_point": 2000 * 273.15 / 288.15 * 64 / 22.4}
        assert kg(answered(assessment, "By mass"), "so2") == {"air_point": 2300 * 64 / 34}

    def test_a_gas_in_normal_cubic_metres_reaches_a_factor_for_each_metered_one(self):
        own = estimate("nox", "own-factor", factor="0.001 kg/m3", citation="Maker's data")
        assessment = assessed(source(own, fuels=[fuel("biogas", "1000 Nm3", density="1.15 kg/Nm3")]))
        assert kg(assessment, "nox") == {"air_point": 288.15 / 273.15}

    def test_a_standard_cubic_metre_is_asked_its_temperature(self):
        assessment = assessed(source(fuels=[gas("1e6 Sm3")]))
        assert float(answered(assessment, "At 0").screening.fuel_burnt.value) == pytest.approx(755 * 288.15 / 273.15)

    @pytest.mark.parametrize(
        "rows",
        [
            {"bills": [{"start": "2025-07-01", "end": "2025-12-30", "amount": "183 t"}]},
            {"deliveries": [{"date": "2025-08-01", "amount": "91.5 t"}, {"date": "2025-11-01", "amount": "91.5 t"}]},
        ],
    )
    def test_half_a_year_is_not_the_year(self, rows):
        assessment = assessed(source(fuels=[{"fuel": "solid-waste", **rows}]))
        assert questions(assessment) == ["uncovered"]
        assert answered(assessment, "The source was idle").screening.fuel_burnt.value == 183
        assert answered(assessment, "It ran as usual").screening.fuel_burnt.value == (365 if "bills" in rows else 366)

    def test_a_count_of_cylinders_goes_with_a_size(self):
        assert use(assessed(source(fuels=[fuel("lpg", "120 cylinders of 45 kg")])), "tvoc") == 5400
        assert "120 x 45 kg" in faults(source(fuels=[fuel("lpg", "120 cylinders")]))["sources.0.fuels.0.amount"]

    def test_a_wrong_unit_is_told_of_the_units_on_a_gas_bill(self):
        assert "GJ, MJ" in faults(source(fuels=[gas("5 h")]))["sources.0.fuels.0.amount"]


@pytest.mark.parametrize(
    ("share", "percent"),
    [
        (">99 %", 99.5),
        ("<10", 5),
        ("10 - <30", 20),
        (">= 90 - <= 100", 95),
        (">60", 80),
        ("1 ≤ x < 3 %", 2),
        ("to 100", 85),
    ],
)
def test_a_share_is_read_as_it_is_printed(share, percent):
    contents = [{"substance": "ammonia", "share": share}, {"substance": "not-listed", "share": "10-20 %"}]
    assert use(assessed(materials=[{"key": "a", "amount": "100 kg", "contents": contents}]), "ammonia") == percent


@pytest.mark.parametrize(("within", "total"), [(False, 100), (True, 90)])
def test_a_materials_total_voc_is_never_more_than_its_mass(within, total):
    contents = [{"substance": "tvoc", "share": ">80"}, {"substance": "toluene", "share": "10-30 %", "within": within}]
    assert use(assessed(materials=[{"key": "a", "amount": "100 kg", "contents": contents}]), "tvoc") == total


@pytest.mark.parametrize(
    ("sources", "materials", "field"),
    [
        (
            [source(measured("so2", 9000), fuels=[fuel("fuel-oil", "100 t", sulfur_percent=1)])],
            [],
            "runs.0.concentration",
        ),
        (
            [
                source(
                    estimate(
                        "total-nitrogen",
                        "wastewater",
                        to="water",
                        samples=[{"volume": "5 kL", "concentration": "40 g/L"}],
                    )
                )
            ],
            [],
            "samples.0.concentration",
        ),
        (
            [
                source(
                    estimate(
                        "ammonia", "wastewater", to="water", samples=[{"volume": "200 L", "concentration": "4 mg/L"}]
                    )
                )
            ],
            [],
            "samples.0.volume",
        ),
        ([], [material("ethanol", "20 t", key="Ethanol 96%", share="0.96 %")], "contents.0.share"),
        ([], [material("ethanol", "20 kL") | {"density": "0.79 kg/m3"}], "density"),
        ([source(lost("toluene", 5, to="air_point"), controls=[device("condenser", removal="0.9 %")])], [], "removal"),
    ],
)
def test_what_can_be_typed_and_cannot_be_is_implausible(sources, materials, field):
    assert [finding.place.field for finding in found(assessed(*sources, materials=materials), "implausible")] == [field]


def test_a_source_of_many_fuels_cannot_have_many_devices():
    plant = source(fuels=[gas()] * 200, controls=[device("cyclone")] * 50)
    assert "Split it" in faults(plant)["sources.0.controls.1.device"]


@pytest.mark.parametrize(
    ("amount", "shares", "state"),
    [
        ("30 t", ("60-80 %", "35-55 %"), "over"),
        ("24 t", ("60-80 %", "20-40 %"), None),
        ("26 t", ("10-30 %", "to 100"), "over"),
        ("26 t", ("60-80 %", "20-40 %"), "unknown"),
    ],
)
def test_the_ends_of_a_materials_ranges_are_held_to_its_whole_mass(amount, shares, state):
    contents = [{"substance": "tvoc", "share": share} for share in shares]
    assert states(assessed(materials=[{"key": "a", "amount": amount, "contents": contents}])).get("1a") == state


@pytest.mark.parametrize("petroleum", [{"name": "Solvent naphtha"}, {"liquid": "petrol-rvp-10"}])
def test_a_petroleum_liquid_includes_the_vocs_that_are_listed_with_it(petroleum):
    contents = [{"substance": "tvoc", **petroleum}, {"substance": "xylenes", "share": "5 %"}]
    assessment = assessed(materials=[{"key": "a", "amount": "100 kg", "contents": contents}])
    assert (use(assessment, "tvoc"), use(assessment, "xylenes")) == (100, 5)


def test_a_doubt_about_a_material_that_is_too_small_at_one_source_is_still_asked_at_another():
    def draw(key, part):
        return source(estimate("zinc", "total-loss", material="zinc", part=part, to="land", separate=True), key=key)

    settled = source(fuels=[fuel("lpg", "1 m3")], key="heater")
    assessment = assessed(draw("small", "0.01 %"), draw("large", "99 %"), settled, materials=[material("zinc", "12 t")])
    assert (questions(assessment), assessment.substances["zinc"].land) == (["contents.0.element_share"], None)


def test_a_test_that_replaces_a_fuels_own_analysis_counts_as_use():
    boiler = source(measured("so2", 6000), fuels=[fuel("fuel-oil", "300 t", sulfur_percent=1)])
    assert use(assessed(boiler, materials=[material("so2", "6 t")]), "so2") == 12_000
