import pytest

from tests.estimation.reports import (
    DRIERS,
    GERMINATION,
    assessed,
    device,
    fuel,
    gas,
    lost,
    material,
    measured,
    sent,
    share_of,
    source,
    use,
)

ETHANOL = [material("ethanol", "1000 kg")]
# With nine tenths removed, a result that is formed shows in the use at ten times what is emitted.
CONTROLLED = {"controls": [device("other", removal="90 %", substances=["voc", "ammonia"])]}


@pytest.mark.parametrize(
    ("plant", "materials", "substance", "expected"),
    [
        pytest.param(source(lost("ethanol", 500), forms_emissions=True), ETHANOL, "ethanol", 1500, id="marked source"),
        pytest.param(source(activities=[DRIERS], forms_emissions=True), [], "tvoc", 2770, id="its published results"),
        pytest.param(source(activities=[GERMINATION]), ETHANOL, "tvoc", 1600, id="marked process"),
        pytest.param(source(fuels=[gas()]), [], "ammonia", 13.49, id="marked equipment"),
        pytest.param(
            source(lost("tvoc", 500), activities=[GERMINATION]), ETHANOL, "tvoc", 1500, id="replaces a marked process"
        ),
        pytest.param(source(lost("ethanol", 500), fuels=[gas()]), [], "ethanol", 500, id="in no material, with fuel"),
        pytest.param(
            source(lost("ammonia", 500), activities=[GERMINATION]),
            [],
            "ammonia",
            500,
            id="in no material, with process",
        ),
    ],
)
def test_what_is_formed_counts_before_controls(plant, materials, substance, expected):
    assert use(assessed(plant | CONTROLLED, materials=materials), substance) == expected


@pytest.mark.parametrize(
    ("plant", "substance", "expected"),
    [
        pytest.param(source(activities=[DRIERS]), "tvoc", 1000, id="unmarked process"),
        pytest.param(source(lost("ethanol", 500), fuels=[gas()]), "ethanol", 1000, id="in a material"),
        pytest.param(
            source(lost("tvoc", 500, adds=True), fuels=[gas()]),
            "tvoc",
            1000 + 23.18,
            id="any VOC is",
        ),
        pytest.param(
            source(lost("tvoc", 50, adds=True), activities=[GERMINATION]), "tvoc", 1600, id="replaces nothing"
        ),
        pytest.param(source(lost("ammonia", 500)), "ammonia", 50, id="no fuel and no process"),
    ],
)
def test_nothing_else_is_formed(plant, substance, expected):
    assert use(assessed(plant | CONTROLLED, materials=ETHANOL), substance) == expected


def test_a_share_is_formed_if_all_of_its_parent_is():
    chain = share_of("tvoc", "ethanol", "50 %"), share_of("ethanol", "methanol", "10 %")
    assessment = assessed(source(*chain, activities=[GERMINATION], **CONTROLLED), materials=ETHANOL)
    assert use(assessment, "ethanol") == 1300
    assert use(assessment, "methanol") == 30


def test_a_share_of_a_partly_formed_parent_is_not():
    plant = source(share_of("tvoc", "ethanol", "10 %"), activities=[GERMINATION, DRIERS])
    assert use(assessed(plant, materials=ETHANOL), "ethanol") == 1000


def test_total_voc_takes_in_named_vocs_other_vocs_and_the_voc_in_fuels():
    fuels = [fuel("lpg", "1000 L"), fuel("diesel", "2 t", voc_percent=5), fuel("petrol", "1 t", voc_percent=0)]
    materials = [*ETHANOL, material("tvoc", "200 kg"), material("ammonia", "5 t")]
    assert use(assessed(source(fuels=fuels), materials=materials), "tvoc") == 1000 + 200 + 508 + 100


@pytest.mark.parametrize(("named", "expected"), [(250, 600), (350, 700)])
def test_a_source_forms_the_larger_of_its_total_voc_and_its_named_vocs(named, expected):
    plant = source(
        *(lost(code, named, within_total=True) for code in ("ethanol", "methanol")),
        activities=[GERMINATION],
        **CONTROLLED,
    )
    assert use(assessed(plant), "tvoc") == expected


@pytest.mark.parametrize(
    ("to", "expected"),
    [("land", 1700), ("off-site-recycling", 1700), ("on-site-landfill", 1700), ("on-site-recycling", 1000)],
)
def test_use_is_raised_to_what_leaves_but_for_voluntary_transfers_on_site(to, expected):
    plant = source(measured("ethanol", 800), sent("ethanol", 900, to))
    assert use(assessed(plant, materials=ETHANOL), "ethanol") == expected


def test_only_category_1_substances_with_some_use_have_one():
    assessment = assessed(source(measured("nox", 5), measured("co", 0), sent("total-nitrogen", 5, "water")))
    assert assessment.screening.use.kg == {}


def test_a_test_that_replaces_a_formula_in_the_fuels_own_sulfur_is_formed():
    boiler = source(measured("so2", 5000), fuels=[fuel("fuel-oil", "300 t", "boiler-fuel-oil", sulfur_percent=1)])
    assert use(assessed(boiler, materials=[material("so2", "6 t")]), "so2") == 11_000
