from itertools import pairwise

import pytest

from tests.estimation.reports import (
    DRIERS,
    OVER_2A,
    STORAGE,
    activity,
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
    share_of,
    source,
)
from tests.libraries import first_edition

STYRENE = [material("styrene", "12 t")]


class TestShares:
    def test_a_share_goes_through_the_controls_and_keeps_destinations_and_codes(self):
        hood = device("activated-carbon", capture="80 %", residue_to="off-site-landfill")
        plant = source(share_of("tvoc", "styrene", "10 %"), activities=[DRIERS, STORAGE], controls=[hood])
        assessment = assessed(plant, materials=STYRENE)
        assert kg(assessment, "styrene") == {
            "air_point": 407 * 0.8 * 0.05,
            "air_fugitive": 407 * 0.2,
            "off-site-landfill": 407 * 0.8 * 0.95,
        }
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
        assert ("styrene", "of") in [(f.substance, f.place.field) for f in found(assessment, "missing-input")]

    def test_a_share_is_whole_though_its_parent_lacks_a_transfer(self):
        drums = estimate("tvoc", "waste", amount="5 kL", to="off-site-destruction")
        plant = source(share_of("tvoc", "styrene", "10 %"), drums, activities=[DRIERS])
        assert [f.substance for f in found(assessed(plant, materials=STYRENE), "missing-input")] == ["tvoc"]


class TestTotalVoc:
    def test_the_parts_of_one_test_are_within_its_total_or_else_raise_it(self):
        test = [measured(code, n, group="March") for code, n in (("tvoc", 100), ("toluene", 30), ("ethanol", 40))]
        assert kg(assessed(source(*test)), "tvoc") == {"air_point": 100}
        assert kg(assessed(source(*test, measured("xylenes", 50, group="March"))), "tvoc") == {"air_point": 120}

    def test_a_named_voc_with_no_total_at_its_destination_is_added(self):
        plant = source(measured("tvoc", 100), sent("toluene", 7, "water"), lost("ethanol", 40))
        assert kg(assessed(plant), "tvoc") == {"air_point": 100, "air_fugitive": 40, "water": 7}

    def test_any_other_is_a_question(self):
        assessment = assessed(source(measured("tvoc", 100), measured("toluene", 30)), energy=OVER_2A)
        assert questions(assessment) == ["within_total"]
        assert kg(answered(assessment, "It is a part"), "tvoc") == {"air_point": 100}
        assert kg(answered(assessment, "It is added"), "tvoc") == {"air_point": 130}

    def test_a_device_that_names_a_part_lowers_the_total(self):
        scrubber = device("wet-scrubber", removal="90 %", substances=["ethanol"])
        plant = source(share_of("tvoc", "ethanol", "50 %"), activities=[DRIERS], controls=[scrubber])
        assert kg(assessed(plant), "tvoc") == {"air_point": 1385 + 138.5}

    def test_it_is_decided_source_by_source(self):
        assessment = assessed(source(measured("tvoc", 100)), source(measured("toluene", 30), key="b"))
        assert kg(assessment, "tvoc") == {"air_point": 130}

    def test_named_vocs_are_summed_after_their_controls_and_their_transfers_are_left_out(self):
        carbon = device("activated-carbon", residue_to="off-site-landfill")
        assert kg(assessed(source(lost("toluene", 100, to="air_point"), controls=[carbon])), "tvoc") == {"air_point": 5}

    def test_a_burners_total_does_not_hold_a_solvent_that_its_table_lacks(self):
        assessment = assessed(source(measured("styrene", 100), fuels=[gas()]), energy=OVER_2A)
        assert assessment.substances["tvoc"].techniques == [3, 4]
        assert kg(assessment, "tvoc") == {"air_point": 100 + 23.18}


def test_shares_of_shares_take_no_longer_for_the_many_ways_back_to_their_figure():
    chain = ["toluene", "benzene", "xylenes", "ethanol", "methanol", "acetone", "styrene", "phenol", "cumene"]
    shares = [
        share_of(parent, part, "5 %", separate=True) for parent, part in pairwise(chain) for _ in range(20)
    ]  # 20⁸ ways.
    assert kg(assessed(source(lost("toluene", 20_000), *shares)), "cumene") == {"air_fugitive": 20_000}


class TestFineDust:
    def test_a_filter_on_pm10_brings_published_pm25_down_with_it(self):
        assessment = assessed(source(fuels=[gas()], controls=[device("fabric-filter")]), library=first_edition())
        assert kg(assessment, "pm25") == {"air_point": 3.203}

    def test_each_destination_is_held_by_itself(self):
        fuels = [gas(), fuel("diesel", "10 kL", "forklift-diesel")]
        assessment = assessed(source(measured("pm10", 10), fuels=fuels))
        assert kg(assessment, "pm25") == {"air_point": 10, "air_fugitive": 6.66}

    def test_it_is_never_scaled_up(self):
        assessment = assessed(source(fuels=[gas()], activities=[activity("malt-kiln")]))
        assert kg(assessment, "pm25") == {"air_point": 32.03}

    def test_an_estimate_is_never_scaled(self):
        assert kg(assessed(source(measured("pm25", 50), fuels=[gas()])), "pm25") == {"air_point": 50}

    def test_another_sources_pm10_makes_no_room(self):
        assessment = assessed(source(measured("pm10", 5), fuels=[gas()]), source(measured("pm10", 900), key="b"))
        assert kg(assessment, "pm25") == {"air_point": 5}
