from itertools import pairwise

import pytest

from tests.estimation.reports import (
    DRIERS,
    OVER_2A,
    STORAGE,
    activity,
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
    sent,
    share_of,
    source,
)

STYRENE = [material("styrene", "12 t")]


class TestShares:
    def test_a_share_is_taken_after_controls_and_keeps_destinations_and_codes(self):
        hood = device("activated-carbon", capture="80 %", residue_to="off-site-landfill")
        plant = source(share_of("tvoc", "styrene", "10 %"), activities=[DRIERS, STORAGE], controls=[hood])
        assessment = assessed(plant, materials=STYRENE)
        assert kg(assessment, "styrene") == {"air_point": 407 * 0.8 * 0.05, "air_fugitive": 407 * 0.2}
        assert assessment.substances["styrene"].techniques == [2, 4]

    def test_a_share_is_of_results_to_air_alone(self):
        plant = source(lost("tvoc", 100), sent("tvoc", 900, "water"), share_of("tvoc", "styrene", "10 %"))
        assert kg(assessed(plant), "styrene") == {"air_fugitive": 10}

    def test_a_chain_is_followed_in_whatever_order_it_is_typed(self):
        chain = [share_of("pm25", "zinc", "500 ppm"), share_of("pm10", "pm25", "40 %"), measured("pm10", 1000)]
        assert kg(assessed(source(*chain)), "zinc") == {"air_point": 0.2}

    def test_a_share_replaces_the_published_result(self):
        assessment = assessed(source(share_of("pm10", "pm25", "50 %"), fuels=[gas()]))
        assert kg(assessment, "pm25") == {"air_point": 16.015}

    @pytest.mark.parametrize("pairs", [[("tvoc", "tvoc")], [("tvoc", "styrene"), ("styrene", "tvoc")]])
    def test_a_loop_is_refused_at_its_field(self, pairs):
        loop = [share_of(parent, substance, "50 %") for parent, substance in pairs]
        assert "loop" in faults(source(*loop))["sources.0.estimates.0.of"]

    @pytest.mark.parametrize(
        ("others", "parts"),
        [
            ([], {}),
            ([], {"activities": [DRIERS], "controls": [device("thermal-oxidiser")]}),
            ([estimate("tvoc", "total-loss", amount="5 kL", adds=True)], {"activities": [DRIERS]}),
        ],
        ids=["no parent", "no removal", "part of the parent lacks a density"],
    )
    def test_a_parent_that_lacks_a_figure_is_an_error_even_if_it_is_not_reportable(self, others, parts):
        assessment = assessed(source(share_of("tvoc", "styrene", "10 %"), *others, **parts), materials=STYRENE)
        assert "tvoc" not in assessment.substances
        assert [(f.substance, f.place.field) for f in found(assessment, "missing-input")] == [("styrene", "of")]

    def test_a_parent_that_lacks_only_a_transfer_is_no_error(self):
        drums = estimate("tvoc", "waste", amount="5 kL", to="off-site-destruction")
        plant = source(share_of("tvoc", "styrene", "10 %"), drums, activities=[DRIERS])
        assert not found(assessed(plant, materials=STYRENE), "missing-input")


class TestTotalVoc:
    def test_in_each_medium_it_is_the_larger_of_its_own_figure_and_the_named_vocs(self):
        stack = measured("tvoc", 100), measured("toluene", 30), measured("ethanol", 40)
        fugitive = lost("tvoc", 50), lost("toluene", 30), lost("ethanol", 40)
        liquid = sent("toluene", 7, "water"), sent("tvoc", 9, "land"), sent("ammonia", 90, "land")
        assessment = assessed(source(*stack, *fugitive, *liquid))
        assert kg(assessment, "tvoc") == {"air_point": 100, "air_fugitive": 70, "water": 7, "land": 9}

    def test_it_is_decided_source_by_source(self):
        assessment = assessed(source(measured("tvoc", 100)), source(measured("toluene", 30), key="b"))
        assert kg(assessment, "tvoc") == {"air_point": 130}

    def test_named_vocs_are_summed_after_their_controls_and_their_transfers_are_left_out(self):
        carbon = device("activated-carbon", residue_to="off-site-landfill")
        assert kg(assessed(source(lost("toluene", 100), controls=[carbon])), "tvoc") == {"air_fugitive": 5}

    def test_it_carries_the_codes_of_the_figures_that_stand(self):
        assessment = assessed(source(measured("toluene", 100), fuels=[gas()]), energy=OVER_2A)
        assert assessment.substances["tvoc"].techniques == [3, 4]  # The burner's benzene is among the named VOCs.
        assert kg(assessment, "tvoc") == {"air_point": 100 + 0.3161 + 0.008851 + 7.587}


def test_shares_of_shares_take_no_longer_for_the_many_ways_back_to_their_figure():
    chain = ["toluene", "benzene", "xylenes", "ethanol", "methanol", "acetone", "styrene", "phenol", "cumene"]
    shares = [share_of(parent, part, "5 %") for parent, part in pairwise(chain) for _ in range(20)]  # 20⁸ ways.
    assert kg(assessed(source(lost("toluene", 20_000), *shares)), "cumene") == {"air_fugitive": 20_000}


class TestFineDust:
    def test_a_filter_on_pm10_brings_published_pm25_down_with_it(self):
        assessment = assessed(source(fuels=[gas()], controls=[device("fabric-filter")]))
        assert kg(assessment, "pm25") == {"air_point": 3.203}

    def test_several_results_are_scaled_in_proportion(self):
        fuels = [gas(), fuel("diesel", "10 kL", "forklift-diesel")]
        assessment = assessed(source(lost("pm10", 10), fuels=fuels))
        assert kg(assessment, "pm25") == {"air_point": 10 * 32.03 / 38.69, "air_fugitive": 10 * 6.66 / 38.69}

    def test_it_is_never_scaled_up(self):
        assessment = assessed(source(fuels=[gas()], activities=[activity("malt-kiln")]))
        assert kg(assessment, "pm25") == {"air_point": 32.03}

    def test_an_estimate_is_never_scaled(self):
        assert kg(assessed(source(measured("pm25", 50), fuels=[gas()])), "pm25") == {"air_point": 50}

    def test_another_sources_pm10_makes_no_room(self):
        assessment = assessed(source(measured("pm10", 5), fuels=[gas()]), source(measured("pm10", 900), key="b"))
        assert kg(assessment, "pm25") == {"air_point": 5}
