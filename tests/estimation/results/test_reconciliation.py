import pytest

from estimation.results.outcome import outcome_of
from estimation.results.reconciliation import Movement, reconciliations
from tests.estimation.reports import (
    activity,
    assessed,
    device,
    estimate,
    found,
    fuel,
    gas,
    lost,
    material,
    measured,
    sent,
    source,
)

TOLUENE = material("toluene", "100 t")
OXIDE = material("zinc", "50 t", share="100 %", element_share="80 %")


def reconciled(*sources, **parts):
    outcome = outcome_of(assessed(*sources, **parts))
    return {each.total.code: each for each in reconciliations(outcome.substances.values(), outcome.reconciled)}


def sides(each):
    return pytest.approx(
        [float(kg) for kg in (each.came_in, each.product, each.destroyed, each.emitted, each.transferred)]
    )


def test_a_balance_with_a_control_accounts_for_everything_in_the_substance_and_in_total_voc():
    outputs = [
        {"amount": "80 t", "to": "product"},
        {"amount": "6 t", "to": "consumed"},
        {"amount": "4 t", "to": "off-site-destruction"},
    ]
    balance = estimate("toluene", "mass-balance", inputs=[{"material": "toluene"}], outputs=outputs, to="air_point")
    every = reconciled(source(balance, controls=[device("thermal-oxidiser", removal="90 %")]), materials=[TOLUENE])
    assert set(every) == {"toluene", "tvoc"}
    for each in every.values():
        assert sides(each) == [100_000, 80_000, 6000 + 9000, 1000, 4000]
        assert each.unaccounted_for == 0


def test_total_voc_counts_a_named_voc_within_it_once():
    balance = {"technique": "material-balance", "inputs": [{"material": "toluene"}], "in_product": "90 %"}
    vent = source(balance | {"to": "air_point"}, controls=[device("thermal-oxidiser", removal="90 %")])
    for each in reconciled(vent, materials=[TOLUENE]).values():
        assert sides(each) == [100_000, 90_000, 9000, 1000, 0]


def test_a_metal_counts_as_the_metal_on_both_sides():
    zinc = reconciled(source(sent("zinc", 1000, "off-site-landfill")), materials=[OXIDE])["zinc"]
    assert (zinc.came_in, zinc.unaccounted_for, zinc.sum_of(Movement.AS_COMPOUND)) == (40_000, 39_000, 0)


def test_what_does_not_evaporate_stays_in_the_product_but_for_what_is_known_to_leave():
    balance = {"technique": "material-balance", "inputs": [{"material": "zinc"}], "residue_to": "product"}
    dust = source(sent("zinc", 1000, "off-site-landfill"), key="filter")
    assert sides(reconciled(source(balance), dust, materials=[OXIDE])["zinc"]) == [40_000, 39_000, 0, 0, 1000]


def test_more_can_be_seen_to_leave_than_came_in():
    each = reconciled(source(lost("toluene", 15_000)), materials=[material("toluene", "12 t")])["toluene"]
    assert (each.came_in, each.unaccounted_for) == (12_000, -3000)


def test_what_goes_back_into_use_on_the_site_is_on_neither_side():
    each = reconciled(source(sent("toluene", 150_000, "on-site-recycling")), materials=[TOLUENE])["toluene"]
    assert (each.unaccounted_for, each.sum_of(Movement.RETURNED)) == (100_000, 150_000)


def test_what_is_formed_is_emitted_and_the_voc_in_a_fuel_is_burnt():
    lpg = source(key="forklifts", fuels=[fuel("lpg", "10 t", voc_percent="100")])
    voc = reconciled(source(activities=[activity("malt-germination", "50000 t")]), lpg)["tvoc"]
    assert sides(voc) == [40_000, 0, 10_000, 30_000, 0]
    assert voc.sum_of(Movement.FORMED) == 30_000


def test_a_withheld_figure_is_not_reconciled():
    each = reconciled(source(lost("toluene", 5000), measured("toluene", 4000)), materials=[TOLUENE])["toluene"]
    assert each.total.waits_for
    assert each.masses is None


@pytest.mark.parametrize(
    ("others", "bought", "warned"),
    [
        ([], TOLUENE, ["toluene"]),
        ([source(key="boiler", fuels=[gas()])], TOLUENE, ["toluene"]),
        ([source(sent("toluene", 900, "off-site-destruction"), key="waste")], TOLUENE, ["toluene"]),
        ([source(lost("toluene", 1), key="vent")], TOLUENE, []),
        ([source(key="vent", not_estimated=[{"substance": "toluene", "reason": "No test."}])], TOLUENE, []),
        ([source(key="tank", kind="tank", materials=["toluene"])], TOLUENE, []),
        ([], material("toluene", "9 t"), []),
        ([], material("ammonia", "11 t"), ["ammonia"]),
        ([], material("tvoc", "30 t"), ["tvoc"]),
        ([], OXIDE, []),
    ],
)
def test_none_from_every_source_is_a_warning_only_for_a_volatile_substance_in_bulk(others, bought, warned):
    mixer = source(none_of=["toluene", "tvoc", "zinc"], not_emitted=[{"substance": "ammonia", "reason": "Sealed."}])
    warnings = found(assessed(mixer, *others, materials=[bought]), "none-emitted")
    assert [warning.substance for warning in warnings if warning.severity == "warning"] == warned
