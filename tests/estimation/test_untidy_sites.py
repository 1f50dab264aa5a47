"""What holds for generated sites of several sources, estimates and controls."""

import copy
import random
from collections import defaultdict
from decimal import Decimal
from functools import cache

import pytest

from estimation.assessment import assess
from estimation.calculation.trace import Fate
from estimation.inputs.validation import read_inputs, rows_in
from estimation.results.outcome import outcome_of
from factors.shipped import shipped_library
from tests.estimation.reports import (
    DRIERS,
    GERMINATION,
    OVER_2A,
    STORAGE,
    UNDER,
    activity,
    device,
    estimate,
    found,
    fuel,
    gas,
    lost,
    material,
    measured,
    report,
    sent,
    share_of,
    source,
    with_answer,
)

every_site = pytest.mark.parametrize("seed", range(20))
VOCS = ("toluene", "ethanol")


def generated(seed):
    draw = random.Random(seed)

    def some(options, most):
        return [copy.deepcopy(row) for row in draw.sample(options, draw.randint(0, most))]

    def size():
        return draw.choice([30, 700, 4100, 9300]) + draw.randint(1, 29)

    def percent():
        return f"{draw.randint(5, 99)} %"

    def plant(key):
        fuels = [
            gas(f"{size()} GJ"),
            fuel("diesel", f"{size()} L", "forklift-diesel"),
            fuel("wood", "90 t", "boiler-wood"),
        ]
        estimates = [
            *(measured(code, size(), upstream=draw.random() < 0.3) for code in (*VOCS, "tvoc", "pm10", "nox", "zinc")),
            *(lost(code, size(), to=draw.choice(["air_point", "air_fugitive"])) for code in (*VOCS, "tvoc")),
            estimate("toluene", "spill", amount="900 kg", evaporated="300 kg"),
            sent("ethanol", size(), "off-site-sewerage"),
            share_of("tvoc", "styrene", percent()),
        ]
        controls = [
            device(code, removal=percent(), **extra) | {name: percent() for name in some(["capture", "uptime"], 2)}
            for code, extra in (
                ("fabric-filter", {"residue_to": "off-site-landfill"}),
                ("cyclone", {}),
                ("activated-carbon", {"residue_to": "off-site-landfill"}),
                ("thermal-oxidiser", {}),
                ("wet-scrubber", {"substances": ["ethanol"], "residue_to": "off-site-sewerage"}),
            )
        ]
        parts = {
            "fuels": some(fuels, 2),
            "activities": some([DRIERS, STORAGE, GERMINATION, activity("malt-kiln")], 2),
            "estimates": some(estimates, 4),
            "controls": some(controls, 2),
        }
        return {"key": key} | {
            part: [row | {"key": f"{part} {n}"} for n, row in enumerate(rows)] for part, rows in parts.items()
        }

    materials = [material(code, "40 t", element_share="100 %") for code in (*VOCS, "zinc")]
    return report(*map(plant, "abc"), materials=materials, energy=OVER_2A)


def assessment_of(data, **options):
    return assess(read_inputs(data, shipped_library(), **options), shipped_library())


@cache
def settled(seed):
    """The site with each question answered at random, and its assessment. Each answer must end its question."""
    data, draw = generated(seed), random.Random(seed)
    for _ in range(40):
        assessment = assessment_of(data)
        asked = [question for question in found(assessment, "unanswered") if any(a.edits for a in question.answers)]
        if not asked:
            return data, assessment
        data = with_answer(data, draw.choice([answer for answer in asked[0].answers if answer.edits]))
    pytest.fail(f"It still asks: {asked[0].message}")


def amounts(assessment):
    return {(code, to): kg for code, total in assessment.substances.items() for to, kg in total.amounts.items() if kg}


def about(figures):
    return pytest.approx(figures, rel=Decimal("1e-18"), abs=Decimal("1e-18"))


@every_site
def test_mass_is_conserved_and_every_result_that_is_lost_or_replaced_is_in_the_ledger(seed):
    for emissions in settled(seed)[1].sources:
        formed, gone = defaultdict(Decimal), defaultdict(Decimal)
        for entry in emissions.ledger:
            if entry.kg and entry.fate is not Fate.CAPTURED:
                (formed if entry.fate is Fate.FORMED else gone)[entry.substance] += entry.kg.value
        assert formed == about(gone)
        noted = {(entry.substance, entry.fate, entry.origin) for entry in emissions.ledger}
        assert {(entry.result.substance, Fate.REPLACED, entry.by) for entry in emissions.replaced} <= noted
        assert {(gap.substance, Fate.LOST, gap.origin) for gap in emissions.gaps} <= noted
    for account in outcome_of(settled(seed)[1]).accounts:
        for part in (part for part in account.contributions if part.ledger and part.emitted is not None):
            assert sum(line.kg for line in part.ledger if line.fate is Fate.EMITTED) == about(part.emitted)


@every_site
def test_the_order_of_rows_changes_nothing_but_for_controls(seed):
    for data in (generated(seed), copy.deepcopy(settled(seed)[0])):
        before = assessment_of(data)
        data["sources"].reverse()
        for plant in data["sources"]:
            for part in ("fuels", "activities", "estimates"):
                plant[part].reverse()
        assert amounts(assessment_of(data)) == about(amounts(before))


@every_site
def test_a_separate_stream_never_lowers_a_total(seed):
    data, before = settled(seed)
    further = source(measured("toluene", 50), measured("pm10", 50), fuels=[gas()], key="further")
    after = assessment_of(data | {"sources": [*data["sources"], further]})
    for (code, to), kg in amounts(before).items():
        assert after.substances[code].waits_for or after.substances[code].amounts[to] >= kg


@every_site
def test_a_control_never_raises_an_emission_that_was_estimated_before_control(seed):
    data = copy.deepcopy(settled(seed)[0])
    data["sources"] = [
        plant for plant in data["sources"] if all(row["technique"] != "stack-test" for row in plant["estimates"])
    ]
    before = assessment_of(data)
    for plant in data["sources"]:
        plant["controls"].append(device("other", removal="50 %", substances=["dust", "toluene"], no_effect=True))
    for code, total in assessment_of(data).substances.items():
        if "emitted" in total.flows and "emitted" in before.substances[code].flows:
            assert total.flows["emitted"] <= before.substances[code].flows["emitted"] * Decimal("1.000000001")


@every_site
def test_splitting_a_fuel_row_changes_nothing_once_each_estimate_names_both_halves(seed):
    data, before = settled(seed)
    data = copy.deepcopy(data)
    for plant, emissions in zip(data["sources"], before.sources, strict=True):
        if not plant["fuels"] or emissions.withheld:
            continue
        whole = plant["fuels"][0]
        number, unit = whole["amount"].split()
        whole["amount"] = f"{Decimal(number) / 2} {unit}"
        plant["fuels"].append(whole | {"key": "half"})
        for estimated in filter(lambda estimated: estimated.to_air, emissions.estimates):
            row = next(row for row in plant["estimates"] if row["key"] == estimated.reference)
            named = {*row.get("replaces", []), *(entry.origin.place.row for entry in estimated.displaced)}
            row.pop("adds", None)
            if named or row["technique"] != "spill":
                row["replaces"] = sorted(named | ({"half"} if whole["key"] in named else set()))
    after = assessment_of(data)
    for (code, to), kg in amounts(before).items():
        assert after.substances[code].waits_for or after.substances[code].amounts[to] == pytest.approx(
            kg, rel=Decimal("0.01")
        )


@every_site
def test_a_whole_is_never_below_its_parts(seed):
    assessment = settled(seed)[1]
    for emissions in (emissions for emissions in assessment.sources if not emissions.withheld):
        kg = defaultdict(Decimal)
        for result in emissions.results:
            kg["named" if result.substance in assessment.library.named_vocs else result.substance, result.to] += (
                result.kg.value
            )
        for to in ("air_point", "air_fugitive", "water", "land"):
            assert kg["tvoc", to] >= kg["named", to] * Decimal("0.999999999")
            assert kg["pm10", to] >= kg["pm25", to] * Decimal("0.999999999")


@pytest.mark.parametrize(
    "parts",
    [
        {"materials": [material("toluene", "20 kL", share="90 %") | {"density": "0.87 kg/L"}]},
        {"sources": [source(fuels=[fuel("wood", "2000 m3", density="0.5 kg/L")])]},
        {"sources": [source(activities=[GERMINATION | {"amount": "50000 t"}])]},
        {
            "sources": [
                source(
                    estimate(
                        "tvoc",
                        "stack-test",
                        hours="8000 h",
                        molar_mass=44,
                        runs=[{"concentration": "900 ppm", "flow": "20 Nm3/s"}],
                    )
                )
            ]
        },
        {"sources": [source(estimate("so2", "fuel-analysis", share="2 %"), fuels=[fuel("black-coal", "300 t")])]},
        {
            "sources": [
                source(measured("ethanol", 1500), forms_emissions=True, controls=[device("biofilter", removal="90 %")])
            ]
        },
        {
            "sources": [
                source(estimate("total-nitrogen", "waste", amount="900 kL", density="1 kg/L", share="2 %", to="water"))
            ]
        },
    ],
)
def test_blanking_a_field_that_a_figure_needs_never_clears_the_site_without_an_error(parts):
    data = report(energy=UNDER) | parts
    assert assessment_of(data, draft=True).substances
    for path, row in rows_in(data):
        for name in row.keys() - {"key"}:
            blanked = copy.deepcopy(data)
            del dict(rows_in(blanked))[path][name]
            assessment = assessment_of(blanked, draft=True)
            assert assessment.substances or any(finding.severity == "error" for finding in assessment.findings), name
