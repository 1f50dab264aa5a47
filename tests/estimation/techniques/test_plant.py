"""Tanks, loading, leaks and dust, beyond the worked cases. Expected values are worked in AP-42's own units."""

import math
import random

import pytest
from pytest import approx  # noqa: PT013

from estimation.core.problems import Refusal
from tests.estimation.reports import (
    OVER_2A,
    UNDER,
    answered,
    assessed,
    device,
    faults,
    faults_in,
    found,
    gas,
    library_with,
    questions,
    source,
    steps,
)
from tests.libraries import first_edition

CLIMATE = {
    "max_temperature": "21 degC",
    "min_temperature": "11 degC",
    "insolation": "15 MJ/m2/d",
    "wind": "4.5 m/s",
    "rain_days": 120,
}
TANK = {
    "technique": "fixed-roof-tank",
    "material": "liquid",
    "shape": "vertical",
    "diameter": "3 m",
    "height": "6 m",
    "working_volume": "38 m3",
    "throughput": "560 kL",
    "paint": "white",
}
FLOATING = {
    "technique": "floating-roof-tank",
    "material": "liquid",
    "roof": "pontoon",
    "diameter": "20 m",
    "height": "12 m",
    "throughput": "30 ML",
    "paint": "white",
    "seal": "average-welded-mechanical-shoe-primary",
    "fittings": [{"fitting": "access-hatch-unbolted-cover-gasketed", "count": 2}],
}
LOADING = {
    "technique": "loading",
    "material": "liquid",
    "volume": "1000 kL",
    "temperature": "20 degC",
    "filling": "saturated",
}
ROAD = {"technique": "road-dust", "surface": "unsealed", "distance": "2000 km", "vehicle_mass": "32 t", "silt": "8 %"}
OUTLET = {
    "technique": "outlet-loading",
    "substance": "pm10",
    "concentration": "<20 mg/m3",
    "flow": "5000 m3/h",
    "hours": "1000 h",
}
TOLUENE_AT_20 = 10 ** (9.05043 - 1327.62 / (293.15 - 55.525)) / 1000
PER_KPA = 1000 / (8.314 * 293.15)  # The kilomoles in LOADING's air for each kPa.


def part(substance, share, **fields):
    return {"substance": substance, "share": f"{share} %", **fields}


def water(share):
    return part("not-listed", share, cas="7732-18-5")


def liquid(*contents, **fields):
    return {"key": "liquid", "amount": "2000 t", "contents": list(contents or [part("toluene", 100)]), **fields}


def site(row, *contents, controls=(), **parts):
    parts = {"climate": CLIMATE, "materials": [liquid(*contents)], "energy": OVER_2A} | parts
    return assessed(source(row, controls=list(controls)), **parts)


def air(assessment, substance="tvoc"):
    return float(sum(result.kg.value for result in assessment.screening.results.get(substance, []) if result.to_air))


def losses(assessment):
    return {name: float(kg["tvoc"].value) for name, kg in assessment.sources[0].estimates[0].on.losses.items()}


def warnings(assessment):
    return [(f.code, f.place.field) for f in assessment.findings if f.severity == "warning"]


def lacks(assessment):
    (finding,) = found(assessment, "missing-input")
    return finding


class TestProperties:
    @pytest.mark.parametrize("row", [TANK, FLOATING, LOADING], ids=lambda row: row["technique"])
    def test_a_pure_liquid_split_in_two_gives_the_same_loss(self, row):
        chance = random.Random(15)
        for substance in ("acetone", "toluene", "ethanol"):
            share = chance.randint(1, 99)
            whole, halves = (
                site(row, part(substance, 100)),
                site(row, part(substance, share), part(substance, 100 - share)),
            )
            assert air(halves, substance) == approx(air(whole, substance), rel=1e-12)
            assert air(halves) == approx(air(whole), rel=1e-12)

    @pytest.mark.parametrize("row", [TANK, FLOATING], ids=lambda row: row["technique"])
    def test_a_loss_never_falls_as_throughput_rises(self, row):
        chance = random.Random(15)
        volumes = sorted(
            [0, 1367, 1368, 1369, *(chance.randint(1, 20000) for _ in range(12))]
        )  # 36 turnovers is 1,368.
        figures = [air(site(row | {"throughput": f"{volume} kL"})) for volume in volumes]
        assert figures == sorted(figures)


class TestMixtures:
    def test_an_unlisted_voc_counts_toward_total_voc_and_its_use(self):
        assessment = site(LOADING, part("toluene", 50), part("not-listed", 50, name="White spirit", liquid="nonane"))
        nonane = 10 ** (9.07356 - 1438.03 / (293.15 - 70.456)) / 1000
        x = (1 / 92.138) / (1 / 92.138 + 1 / 128.255)
        assert air(assessment, "toluene") == approx(x * TOLUENE_AT_20 * 92.138 * PER_KPA)
        assert air(assessment) == approx((x * TOLUENE_AT_20 * 92.138 + (1 - x) * nonane * 128.255) * PER_KPA)
        assert assessment.screening.use.kg["tvoc"].value == 2_000_000
        assert any("Nonane stands in for it." in step.notes for step in steps(assessment))

    def test_an_own_vapour_pressure_holds_at_its_temperature_and_rises_with_it(self):
        spirit = part("tvoc", 100, vapour_pressure="0.4 kPa", molar_mass=140)
        assert air(site(LOADING, spirit)) == approx(0.4 * 140 * PER_KPA)
        nonane = [10 ** (9.07356 - 1438.03 / (kelvin - 70.456)) for kelvin in (293.15, 303.15)]
        warm = site(LOADING | {"temperature": "30 degC"}, spirit)
        assert air(warm) == approx(0.4 * nonane[1] / nonane[0] * 140 * 1000 / (8.314 * 303.15))

    @pytest.mark.parametrize(
        ("fields", "field"), [({}, "vapour_pressure"), ({"vapour_pressure": "1 kPa"}, "molar_mass")]
    )
    def test_an_ingredient_without_its_properties_is_named_and_asked_for(self, fields, field):
        finding = lacks(site(TANK, part("toluene", 50), part("tvoc", 50, name="White spirit", **fields)))
        assert (finding.place.part, finding.place.field) == ("materials", f"contents.1.{field}")
        assert "White spirit" in finding.message

    def test_a_resin_or_a_pigment_gives_no_vapour(self):
        paint = site(LOADING, part("toluene", 50), part("zinc", 10), part("not-listed", 40, vapour_pressure="0 kPa"))
        assert air(paint) == approx(TOLUENE_AT_20 * 92.138 * PER_KPA)
        assert not air(paint, "zinc")

    def test_a_petroleum_liquid_is_whole_and_its_named_vocs_are_within_it(self):
        petrol = site(LOADING, part("tvoc", 100, liquid="petrol-rvp-10"), part("toluene", 10, within=True))
        assert air(petrol) == approx(math.exp(11.724 - 5237.3 / 527.67) * 6.894757 * 66 * PER_KPA)
        assert air(petrol, "toluene") == approx(0.1 * 92 * TOLUENE_AT_20 * PER_KPA)

    def test_shares_under_95_percent_ask_what_the_rest_is(self):
        asking = site(TANK, part("ethanol", 60))
        assert questions(asking) == ["rest"]
        assert asking.substances["ethanol"].air_fugitive is None
        assert air(answered(asking, "Water")) == approx(air(site(TANK, part("ethanol", 60), water(40))))
        assert air(answered(asking, "Solids")) == approx(air(site(TANK, part("ethanol", 100))))

    def test_a_solvent_in_mostly_water_needs_an_explanation_or_its_activity(self):
        plain = site(LOADING, part("ethanol", 10), water(90))
        active = site(LOADING, part("ethanol", 10, activity_coefficient=3), water(90))
        assert warnings(plain) == [("outside-tested-range", "contents.0.activity_coefficient")]
        assert not warnings(active)
        assert air(active) == approx(3 * air(plain))

    def test_a_mixture_that_boils_has_no_figure(self):
        finding = lacks(site(LOADING | {"temperature": "60 degC"}, part("acetone", 100)))
        assert finding.place.field == "temperature"
        assert "boils at 60 °C" in finding.message

    @pytest.mark.parametrize(("celsius", "warns"), [(20, False), (35, False), (0, True)])
    @pytest.mark.parametrize(
        "row", [LOADING, {"technique": "air-displacement", "substance": "xylenes", "volume": "9 kL"}]
    )
    def test_a_fit_is_extrapolated_for_20_kelvin_without_a_warning(self, row, celsius, warns):
        assessment = site(row | {"temperature": f"{celsius} degC"}, part("xylenes", 100))
        assert warnings(assessment) == [("outside-tested-range", "temperature")] * warns

    @pytest.mark.parametrize(
        "row",
        [
            {"technique": "air-displacement", "volume": "1000 kL"},
            {"technique": "line-purge", "volume": "10 m3", "count": 100},
        ],
    )
    def test_displacement_and_purging_take_their_vapour_from_a_material(self, row):
        blend, row = (part("toluene", 50), part("acetone", 50)), row | {"material": "liquid", "temperature": "20 degC"}
        loaded, every = site(LOADING, *blend), site(row, *blend)
        assert [air(every, code) for code in ("toluene", "tvoc")] == approx([air(loaded, "toluene"), air(loaded)])
        apart = source(row | {"substance": "toluene"}, row | {"substance": "tvoc"})
        assert air(assessed(apart, materials=[liquid(*blend)])) == approx(air(loaded))


class TestTanks:
    @pytest.mark.parametrize(
        ("fields", "field"),
        [
            ({"liquid_height": "6.5 m"}, "liquid_height"),
            ({"working_volume": "45 m3"}, "working_volume"),
            ({"shape": "horizontal"}, "length"),
            ({"length": "4 m"}, "length"),
            ({"diameter": "3000 m"}, "diameter"),
            ({"roof_shape": "dome"}, "roof_height"),
            ({"material": "other"}, "material"),
        ],
    )
    def test_an_impossible_tank_is_refused_at_its_field(self, fields, field):
        assert list(faults_in(TANK | fields, materials=[liquid()])) == [field]

    def test_a_floating_roof_with_no_fittings_is_unfinished(self):
        assert [row.place.field for row in site(FLOATING | {"fittings": []}, draft=True).inputs.incomplete] == [
            "fittings"
        ]

    def test_a_buried_or_steadily_warm_tank_has_no_standing_loss(self):
        unpainted = {name: value for name, value in TANK.items() if name != "paint"}
        buried = site(
            unpainted | {"buried": True}, climate={"max_temperature": "25 degC", "min_temperature": "15 degC"}
        )
        assert losses(buried) == approx({"Working loss": 0.56 * TOLUENE_AT_20 * 92.138 * PER_KPA})
        assert [row.place.field for row in site(unpainted, draft=True).inputs.incomplete] == ["paint"]
        heated = site(TANK | {"insulated": True, "liquid_temperature": "20 degC"}, climate={})
        assert losses(heated) == approx({"Standing loss": 0, "Working loss": 0.56 * TOLUENE_AT_20 * 92.138 * PER_KPA})

    def test_all_of_a_material_may_stand_for_a_throughput_and_twice_is_a_warning(self):
        whole = {name: value for name, value in TANK.items() if name != "throughput"} | {"all_used": True}
        assert air(site(whole)) == air(site(TANK | {"throughput": "2000 t"}))
        twice = assessed(source(whole), source(whole, key="other"), climate=CLIMATE, materials=[liquid()])
        assert warnings(twice) == [("estimate-repeated", "all_used")]

    def test_a_throughput_may_be_a_mass(self):
        assert air(site(TANK | {"throughput": "486.36 t"})) == approx(air(site(TANK)))

    @pytest.mark.parametrize(
        ("roof", "air_share", "sun", "of_roof", "base"),
        [("pontoon", 0.7, 0.008, 0.71, 57), ("double-deck", 0.3, 0.009, 0.39, 45)],
    )
    def test_an_external_roof_loses_to_the_wind(self, roof, air_share, sun, of_roof, base):
        rankine, btu, h, mph, feet = 289.15 * 1.8, 15 * 88.055, 0.6, 4.5 / 0.44704, 20 / 0.3048
        bulk = rankine + (of_roof + 0.485 * h) * 0.25 * btu / (170 * h + base)
        surface = air_share * rankine + (1 - air_share) * bulk + sun * 0.25 * btu
        r = 10 ** (9.05043 - 1327.62 / (surface / 1.8 - 55.525)) / 101325
        factors = (5.8 + 0.3 * mph**2.1) * feet + 2 * (31 + 5.2 * (0.7 * mph) ** 1.3)
        pounds = {
            "Standing loss": r / (1 + math.sqrt(1 - r)) ** 2 * 92.138 * factors,
            "Withdrawal loss": 0.943 * 30000 / 0.158987 * 0.0015 * 868.5 / 119.826 / feet,
        }
        assert losses(site(FLOATING | {"roof": roof})) == approx(
            {k: lb * 0.453592 for k, lb in pounds.items()}, rel=1e-5
        )

    def test_a_control_acts_on_each_substance_and_on_their_total_once(self):
        blend = part("toluene", 50), part("acetone", 50)
        control = device("other", removal="90 %", substances=["acetone"])
        before, after = site(TANK, *blend), site(TANK, *blend, controls=[control])
        assert air(after) == approx(air(before, "toluene") + air(before, "acetone") / 10)

    def test_what_a_control_catches_is_a_transfer(self):
        control = device("other", removal="90 %", substances=["voc"], residue_to="off-site-landfill")
        sent = site(TANK, controls=[control]).substances["toluene"].transfers
        assert float(sent["off-site-landfill"]) == approx(air(site(TANK)) * 0.9)

    @pytest.mark.parametrize(("stated", "tonnes"), [(None, 38 * 0.9 * 0.6), ("5 t", 38 * 0.9 * 0.6), ("90 t", 90)])
    def test_capacity_counts_toward_category_1a(self, stated, tonnes):
        energy = UNDER | ({"voc_storage_capacity": stated} if stated else {})
        spirit = liquid(part("ethanol", 60), water(40), density="0.9 kg/L")
        figures = site(TANK, materials=[spirit], energy=energy).screening.figures
        (figure,) = (figure for measure, figure in figures.items() if measure.code == "voc_storage_capacity")
        assert float(figure.to("t").value) == approx(tonnes)

    def test_the_technique_is_flagged_once_as_outside_the_manuals(self):
        assessment = assessed(source(TANK), source(TANK, key="other"), climate=CLIMATE, materials=[liquid()])
        assert [finding.subject for finding in found(assessment, "outside-npi-manuals")] == ["fixed-roof-tank"]

    def test_an_older_library_says_to_move(self):
        with pytest.raises(Refusal, match="Move to the current edition"):
            site(TANK, library=first_edition())


class TestClimate:
    def test_a_stations_months_are_weighted_by_their_days_and_any_is_overridden(self):
        period = {"start": "2026-01-01", "end": "2026-02-14"}
        assessment = site(TANK, climate={"station": "Adelaide", "wind": "9 km/h"}, period=period)
        weather = assessment.sources[0].estimates[0].on.weather
        assert float(weather.value("max_temperature").value) == approx((31.3 * 31 + 30.0 * 14) / 45)
        assert float(weather.value("rain_days").value) == approx(3.9 + 3.7 / 2)
        assert float(weather.wind.value) == approx(2.5)

    @pytest.mark.parametrize(("climate", "field"), [({}, "max_temperature"), ({"station": "Albury"}, "insolation")])
    def test_a_value_that_is_lacking_is_asked_for_and_never_borrowed(self, climate, field):
        place = lacks(site(TANK, climate=climate)).place
        assert (place.part, place.field) == ("climate", field)

    def test_the_nearest_station_is_one_that_has_what_is_needed(self):
        weather = site(TANK, climate={}).sources[0].estimates[0].on.weather
        assert str(weather.nearest(-36.08, 146.92)) == "Albury, 3 km away"
        assert weather.nearest(-36.08, 146.92, ["insolation"]).name == "Wagga Wagga"

    @pytest.mark.parametrize(
        "climate", [{"pressure": "1013 kPa"}, {"min_temperature": "25 degC"}, {"insolation": 1500}]
    )
    def test_an_impossible_value_is_refused(self, climate):
        assert list(faults(climate=CLIMATE | climate)) == [f"climate.{next(iter(climate))}"]


class TestDust:
    def test_a_sealed_road_has_the_rain_term(self):
        sealed = {name: value for name, value in ROAD.items() if name != "silt"}
        assessment = site(sealed | {"surface": "sealed", "silt_loading": "9.7 g/m2"})
        assert air(assessment, "pm10") == approx(0.62 * 9.7**0.91 * (32 / 0.90718474) ** 1.02 * (1 - 120 / 1460) * 2)

    def test_an_unsealed_road_allows_for_rain_only_if_asked(self):
        wet = air(site(ROAD | {"allow_for_rain": True}), "pm10")
        assert wet == approx(air(site(ROAD, climate={}), "pm10") * 245 / 365)

    @pytest.mark.parametrize(
        ("field", "value", "said"), [("silt", "40 %", "1.8% to 25.2%"), ("vehicle_mass", "1 t", "1.81 t")]
    )
    def test_a_value_outside_the_fit_is_warned_of_at_its_field(self, field, value, said):
        (finding,) = found(site(ROAD | {field: value}), "outside-tested-range")
        assert finding.place.field == field
        assert said in finding.message

    def test_a_range_that_the_library_lacks_is_noted_and_one_that_it_has_is_held_to(self):
        row = {"technique": "material-handling", "amount": "5200 t", "moisture": "7 %"}
        assert any("what moisture the equation" in note for step in steps(site(row)) for note in step.notes)
        library = library_with(**{"dust-equations": [{"code": "material-handling", "moisture": "1-5"}]})
        assert warnings(site(row, library=library)) == [("outside-tested-range", "moisture")]

    def test_a_guarantee_counts_in_full_and_is_not_controlled_again(self):
        assessment = site(OUTLET, controls=[device("fabric-filter")])
        assert air(assessment, "pm10") == 100
        assert not warnings(assessment)
        assert not questions(assessment)

    def test_a_guarantee_and_its_flow_have_one_basis(self):
        assert list(faults_in(OUTLET | {"flow": "5000 Nm3/h"})) == ["flow"]


def test_an_estimate_replaces_only_its_own_substance_of_a_mixture():
    blend = {"materials": [liquid(part("toluene", 50), part("xylenes", 50))]}
    own = {"substance": "toluene", "technique": "total-loss", "amount": "5 kg", "replaces": ["bay"]}
    before, after = (assessed(source(LOADING | {"key": "bay"}, *rows), **blend) for rows in ([], [own]))
    assert (air(after, "toluene"), air(after, "xylenes"), air(after)) == (5, air(before, "xylenes"), air(before))


def test_named_vocs_beside_a_whole_petroleum_liquid_are_within_it():
    petrol = part("tvoc", 100, liquid="petrol-rvp-10")
    marked, unmarked = (site(LOADING, petrol, part("toluene", 15, within=within)) for within in (True, False))
    assert air(unmarked) == air(site(LOADING, petrol))
    assert air(unmarked, "toluene") == air(marked, "toluene")


@pytest.mark.parametrize("tank", [TANK, FLOATING])
def test_a_liquid_that_boils_below_a_cooler_surface_has_no_figure(tank):
    [lack] = found(site(tank | {"liquid_temperature": "60 degC"}, part("acetone", 100)), "missing-input")
    assert "boils at 60 °C" in lack.message


def test_the_cas_number_of_another_substance_is_a_warning():
    assert warnings(site(LOADING, part("toluene", 100, cas="67-64-1"))) == [("implausible", "contents.0.cas")]


def test_a_purge_of_a_material_at_a_liquids_density_is_a_question():
    purge = {"technique": "line-purge", "material": "liquid", "volume": "1 m3", "density": "0.87 kg/L", "count": 10}
    assert questions(site(purge)) == ["density"]
    assert air(answered(site(purge), "A whole line")) == 8700


def test_a_vapour_pressure_over_the_airs_is_a_warning():
    row = {"technique": "air-displacement", "substance": "toluene", "volume": "10 m3", "temperature": "20 degC"}
    assert warnings(site(row | {"vapour_pressure": "2900 kPa"})) == [("implausible", "vapour_pressure")]


@pytest.mark.parametrize(("said", "expected"), [({}, 1), ({"adds": True}, 0), ({"replaces": ["fuels#1"]}, 0)])
def test_a_limit_beside_another_figure_for_its_stack_is_a_warning(said, expected):
    assert len(found(assessed(source(OUTLET | said, fuels=[gas()]), energy=OVER_2A), "counted-twice")) == expected
