"""Natural gas is 51.4 MJ/kg by default, in a range from 44.4 to 55.87. Diesel is 900 kg/m3, and may be 836.1."""

import pytest

from tests.estimation.reports import OVER_2A, UNDER, assessed, found, fuel, gas, material, source


@pytest.mark.parametrize(
    ("fuels", "parts", "categories"),
    [
        ([gas("17759 GJ")], {}, []),
        ([gas("17760 GJ")], {}, ["2a"]),
        ([gas("22347 GJ")], {}, ["2a"]),
        ([gas("22348 GJ")], {}, []),
        ([gas("110000 GJ")], {}, ["2b"]),
        ([gas("400 t")], {}, []),
        ([gas("20560 GJ", energy_content="51.4 MJ/kg")], {}, []),
        ([gas("20560 GJ")], {"energy": OVER_2A}, []),
        ([gas("20560 GJ")], {"energy": UNDER | {"peak_fuel_rate": ">=1 t/h"}}, []),
        ([fuel("diesel", "450 kL")], {}, ["2a"]),
        ([gas("11174 GJ"), fuel("diesel", "239 kL")], {}, ["2a"]),
        ([{"fuel": "natural-gas", "rate": "45 GJ/h", "hours": "10 h"}], {}, ["2a"]),
        ([fuel("lpg", "49 kL")], {}, ["1a"]),
        ([gas("5400 t")], {}, ["1"]),  # 9.8 t of carbon monoxide, or 10.7 t from a richer gas.
        ([gas("5400 t")], {"materials": [material("zinc", "10 t")]}, []),
    ],
)
def test_raised_only_when_the_ends_of_a_defaults_range_change_the_categories(fuels, parts, categories):
    assessment = assessed(source(fuels=fuels), **parts)
    assert [finding.subject for finding in found(assessment, "assumption-decides-threshold")] == categories
