"""The techniques that account for a mass: balances, total loss, waste and spills."""

import pytest

from tests.estimation.reports import assessed, device, estimate, faults_in, found, gives, kg, material, source

TOLUENE = [material("toluene", "20 t")]


def out(amount, to="product", **fields):
    return {"amount": amount, "to": to, **fields}


def balance(*outputs, **fields):
    return estimate("toluene", "mass-balance", inputs=[{"material": "toluene"}], outputs=list(outputs), **fields)


def streams(inlet, outlet):
    return estimate("toluene", "stream-balance", hours="100 h", inlets=[inlet], outlets=[outlet])


class TestMassBalance:
    def test_the_remainder_is_emitted_and_outputs_to_destinations_are_reported(self):
        unreported = [out("1 t", to) for to in ("product", "consumed", "stock", "counted-elsewhere")]
        row = balance(*unreported, out("50 kL", "off-site-sewerage", share="4 g/L"), out("2 t", "land", share="5 %"))
        assert gives(row, materials=TOLUENE) == {"air_fugitive": 15700, "off-site-sewerage": 200, "land": 100}

    def test_an_input_is_an_amount_times_its_share(self):
        inputs = [{"amount": "1 kL", "density": "0.9 kg/L", "share": "50 %"}, {"rate": "2 kg/h", "hours": "25 h"}]
        assert gives(estimate("toluene", "mass-balance", inputs=inputs, to="water")) == {"water": 500}

    def test_an_output_to_air_is_controlled_with_the_remainder(self):
        controls = [device("condenser", removal="50 %", capture="100 %")]
        expected = {"air_point": 5000, "air_fugitive": 0}
        assert gives(balance(out("10 t"), out("4 t", "air_point")), materials=TOLUENE, controls=controls) == expected

    @pytest.mark.parametrize(("product", "remainder"), [("19 t", {"air_fugitive": 0}), ("19.001 t", {})])
    def test_a_negative_remainder_is_an_error_and_the_outputs_stand(self, product, remainder):
        assessment = assessed(source(balance(out(product), out("1 t", "off-site-landfill"))), materials=TOLUENE)
        assert kg(assessment, "toluene") == {"off-site-landfill": 1000} | remainder
        assert bool(found(assessment, "negative-balance")) is not bool(remainder)

    def test_an_output_that_lacks_a_density_costs_no_other_output_its_figure(self):
        assessment = assessed(source(balance(out("1 kL", "water"), out("1 t", "land"))), materials=TOLUENE)
        assert kg(assessment, "toluene") == {"land": 1000}
        assert [finding.place.field for finding in found(assessment, "missing-input")] == ["outputs.0.density"]

    @pytest.mark.parametrize(("product", "raised"), [("19 t", False), ("19.001 t", True)])
    def test_uncertain_when_a_twentieth_of_the_largest_term_exceeds_the_remainder(self, product, raised):
        assert bool(found(assessed(source(balance(out(product))), materials=TOLUENE), "balance-uncertain")) is raised


class TestStreamBalance:
    def test_it_is_inlets_less_outlets_for_the_hours(self):
        inlet = {"flow": "0.5 m3/s", "density": "1.2 kg/m3", "share": "5000 ppm"}
        assert gives(streams(inlet, {"flow": "200 L/h", "share": "20 g/L"})) == {"air_point": (10.8 - 4) * 100}

    @pytest.mark.parametrize(("outlet", "code"), [("101 kg/h", "negative-balance"), ("96 kg/h", "balance-uncertain")])
    def test_it_is_checked_as_a_mass_balance_is(self, outlet, code):
        assert found(assessed(source(streams({"flow": "100 kg/h"}, {"flow": outlet})), materials=TOLUENE), code)


class TestTotalLoss:
    def test_it_is_an_amount_times_its_share(self):
        assert gives(estimate("ammonia", "total-loss", amount="2 t", share="20-30 %")) == {"air_fugitive": 500}

    def test_a_material_gives_only_the_metal_of_a_compound(self):
        materials = [material("zinc", "10 t", share="50 %", element_share="80 %")]
        assert gives(estimate("zinc", "total-loss", material="zinc", to="air_fugitive"), materials=materials) == {
            "air_fugitive": 4000
        }

    def test_a_materials_total_voc_is_all_of_its_vocs(self):
        contents = [{"substance": code, "share": "10 %"} for code in ("toluene", "tvoc", "ammonia")]
        materials = [{"key": "ink", "amount": "1 t", "contents": contents}]
        assert gives(estimate("tvoc", "total-loss", material="ink"), materials=materials) == {"air_fugitive": 200}


class TestWaste:
    def test_it_is_an_amount_times_its_share(self):
        row = estimate("toluene", "waste", amount="2 kL", share="25 %v/v", density="0.87 kg/L")
        assert gives(row, to="off-site-destruction") == {"off-site-destruction": 435}


class TestSpill:
    SPILL = estimate("toluene", "spill", amount="1000 L", density="0.9 kg/L", share="50 %")

    def test_what_is_neither_recovered_nor_evaporated_goes_to_land(self):
        row = self.SPILL | {"recovered": "600 L", "recovered_to": "off-site-destruction", "evaporated": "100 kg"}
        assert gives(row) == {"off-site-destruction": 270, "air_fugitive": 50, "land": 130}

    def test_what_is_recovered_and_used_again_is_not_reported(self):
        assert gives(self.SPILL | {"recovered": "600 L", "to": "water"}) == {"water": 180}

    def test_a_part_that_lacks_a_density_costs_the_other_nothing(self):
        row = estimate("toluene", "spill", amount="1 t", recovered="5 L", recovered_to="water", evaporated="9 kg")
        assert gives(row) == {"air_fugitive": 9}


@pytest.mark.parametrize(
    ("row", "field", "message"),
    [
        (TestSpill.SPILL | {"recovered": "1001 L"}, "recovered", "More was recovered"),
        (TestSpill.SPILL | {"recovered": "600 L", "evaporated": "400 kg"}, "evaporated", "More was recovered"),
        (TestSpill.SPILL | {"share": "950 g/L"}, "share", "over 100%"),
        (
            streams({"flow": "1 L/h", "share": "2 kg/L", "density": "1 kg/L"}, {"flow": "0 t/h"}),
            "inlets.0.share",
            "over 100%",
        ),
        (estimate("toluene", "waste", amount="1 t"), "to", "where it goes"),
        (estimate("toluene", "waste", amount="1 t", to="air_point"), "to", "cannot give a figure"),
        (estimate("toluene", "total-loss", material="tolune"), "material", "The nearest is “toluene”"),
        (estimate("ammonia", "total-loss", material="toluene"), "material", "holds no Ammonia"),
        (estimate("toluene", "total-loss", material="toluene", share="5 %"), "share", "one or the other"),
        (balance(out("1 t", "sewer")), "outputs.0.to", "not a known destination"),
    ],
)
def test_an_estimate_that_cannot_be_is_refused_at_its_field(row, field, message):
    assert message in faults_in(row, materials=TOLUENE)[field]
