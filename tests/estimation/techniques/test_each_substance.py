"""A waste, a spill, a loss or a balance that is entered once gives every substance in it."""

import pytest

from estimation.inputs.contexts import substances_of
from tests.estimation.reports import answered, assessed, estimate, faults_in, found, kg, questions, source

LANDFILL, TREATMENT = "off-site-landfill", "off-site-treatment"
SOLVENTS = [
    {"substance": "toluene", "share": "50 %"},
    {"substance": "xylenes", "share": "20 %"},
    {"substance": "tvoc", "share": "10 %"},
]
THINNER = {"key": "thinner", "amount": "100 t", "density": "0.8 kg/L", "contents": SOLVENTS}
ZINC = {"substance": "zinc", "share": "20 %", "element_share": "80 %"}
PRIMER = {"key": "primer", "amount": "100 t", "contents": [SOLVENTS[0], ZINC]}
LOSS = {"technique": "material-loss", "material": "thinner"}
BALANCE = {"technique": "material-balance", "inputs": [{"material": "thinner"}]}
ANALYSIS = [{"substance": "toluene", "share": "30 %"}, {"substance": "xylenes", "share": "10 %"}]
WASTE = {"key": "spent", "technique": "waste-stream", "amount": "10 t", "analysis": ANALYSIS, "to": TREATMENT}


def site(*sources):
    return assessed(*sources, materials=[THINNER, PRIMER])


def figures(assessment, to, codes=("toluene", "xylenes", "tvoc")):
    return [kg(assessment, code).expected.get(to) for code in codes]


def test_a_waste_gives_each_substance_of_its_analysis_and_their_total():
    assert figures(site(source(WASTE)), TREATMENT) == [3000, 1000, 4000]


def test_a_total_voc_in_an_analysis_includes_the_named_ones():
    waste = WASTE | {"analysis": [*ANALYSIS, {"substance": "tvoc", "share": "90 %"}], "to": "land"}
    assert figures(site(source(waste)), "land") == [3000, 1000, 9000]


def test_a_waste_made_of_a_material_counts_only_the_metal_and_draws_nothing():
    waste = {"technique": "waste-stream", "material": "primer", "amount": "2 t", "to": LANDFILL}
    assessment = site(source(waste), source(LOSS | {"material": "primer", "to": "land"}, key="other"))
    assert questions(assessment) == ["counts"]
    assessment = answered(assessment, "No")
    assert figures(assessment, LANDFILL, ["toluene", "zinc"]) == [1000, 320]
    assert questions(assessment) == []


def test_a_spill_leaves_its_metal_behind_when_it_dries():
    spill = {"technique": "material-spill", "material": "primer", "amount": "1 t", "evaporated": "500 kg"}
    assessment = site(source(spill | {"recovered": "400 kg", "recovered_to": LANDFILL}))
    assert kg(assessment, "toluene") == {"land": 50, "air_fugitive": 250, LANDFILL: 200}
    assert kg(assessment, "zinc") == {"land": 96, LANDFILL: 64}


def test_named_vocs_are_parts_of_their_rows_total():
    assessment = site(source(LOSS | {"part": "50 %"}))
    assert figures(assessment, "air_fugitive") == [25000, 10000, 40000]
    assert questions(assessment) == []


def test_a_material_cannot_be_lost_twice():
    assessment = site(source(LOSS), source(estimate("toluene", "total-loss", material="thinner"), key="other"))
    assert set(questions(assessment)) == {"part"}
    assert assessment.substances["toluene"].waits_for


def test_what_does_not_evaporate_is_asked_about_alone():
    assessment = site(source(LOSS | {"material": "primer"}, to="air_point"))
    assert questions(assessment) == ["residue_to"]
    assert kg(assessment, "toluene") == {"air_point": 50000}
    assert kg(answered(assessment, "It stays"), "zinc") == {}
    assert kg(answered(assessment, "To land"), "zinc") == {"land": 16000}


def test_a_balance_takes_out_its_product_and_the_wastes_that_it_counts():
    drain = estimate("xylenes", "waste", key="drain", amount="500 kg", to="off-site-sewerage")
    balance = BALANCE | {"product": "100 t", "analysis": ANALYSIS, "counts": ["waste/spent", "waste/drain"]}
    assessment = site(source(balance), source(WASTE, drain, key="waste"))
    assert figures(assessment, "air_fugitive") == [17000, 8500, 35500]


def test_a_balance_asks_about_a_waste_beside_it_and_one_answer_serves_every_substance():
    assessment = site(source(BALANCE | {"in_product": "80 %"}, WASTE))
    assert set(questions(assessment)) == {"counts"}
    assessment = answered(assessment, "Yes")
    assert figures(assessment, "air_fugitive") == [7000, 3000, 12000]
    assert questions(assessment) == []


def test_a_balance_of_one_substance_asks_about_a_waste_stream_elsewhere():
    outputs = [{"to": TREATMENT, "amount": "1 t"}]
    balance = estimate("toluene", "mass-balance", inputs=[{"material": "thinner"}], outputs=outputs)
    assessment = answered(site(source(balance), source(WASTE, key="waste")), "Yes")
    assert kg(assessment, "toluene") == {"air_fugitive": 47000, TREATMENT: 3000}


def test_one_substance_can_be_replaced_and_the_rest_stand():
    own = estimate("toluene", "total-loss", amount="1 t", replaces=["all"])
    assert figures(site(source(LOSS | {"key": "all"}, own)), "air_fugitive")[:2] == [1000, 20000]


def test_a_negative_balance_loses_only_that_substance():
    assessment = site(source(BALANCE | {"product": "100 t", "analysis": [{"substance": "xylenes", "share": "30 %"}]}))
    assert [finding.substance for finding in found(assessment, "negative-balance")] == ["xylenes"]
    assert kg(assessment, "toluene") == {"air_fugitive": 50000}


@pytest.mark.parametrize(
    ("row", "field"),
    [
        (WASTE | {"material": "thinner"}, "material"),
        (WASTE | {"analysis": []}, "material"),
        (WASTE | {"analysis": ANALYSIS * 2}, "analysis.0.substance"),
        (WASTE | {"analysis": [*ANALYSIS, {"substance": "zinc", "share": "70 %"}]}, "analysis.2.share"),
        (BALANCE | {"inputs": [{"material": "thiner"}]}, "inputs.0.material"),
        (BALANCE | {"product": "1 t"}, "analysis"),
    ],
)
def test_a_fault_is_at_its_field(row, field):
    assert list(faults_in(row, materials=[THINNER])) == [field]


@pytest.mark.parametrize("row", [WASTE, BALANCE, LOSS])
def test_an_unfinished_row_knows_its_substances(row):
    assessment = site()
    assert substances_of(row, "plant", assessment.inputs, assessment.library) == ["toluene", "tvoc", "xylenes"]
