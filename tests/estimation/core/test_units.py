from fractions import Fraction

import pytest

from estimation.core.units import ratio, unit


@pytest.mark.parametrize(
    ("spellings", "base", "size"),
    [
        ("ng, nanograms", "kg", "1e-12"),
        ("ug, µg, μg, micrograms", "kg", "1e-9"),
        ("mg, milligrams", "kg", "1e-6"),
        ("g, grams", "kg", "0.001"),
        ("kg, KG, kgs, kilograms", "kg", "1"),
        ("t, T, tonne, Tonnes, metric tonnes", "kg", "1000"),
        ("kt, kilotonnes", "kg", "1e6"),
        ("lb, lbs, pounds", "kg", "0.45359237"),
        ("mL, ml, millilitres", "L", "0.001"),
        ("l, litres, liters", "L", "1"),
        ("kL, KL, kilolitres, m3, M3, m³, m^3, cubic metres", "L", "1000"),
        ("ML, Ml, megalitres", "L", "1e6"),
        ("Nm³, NM3, normal cubic metres", "Nm3", "1"),
        ("GJ, gj, gigajoules", "MJ", "1000"),
        ("TJ, terajoules", "MJ", "1e6"),
        ("kWh, KWH, kilowatt hours", "MJ", "3.6"),
        ("MWh, megawatt-hours", "MJ", "3600"),
        ("GWh, gigawatt hours", "MJ", "3.6e6"),
        ("MW, megawatts, MWh/h", "kW", "1000"),
        ("kW, kilowatts", "MJ/h", "3.6"),
        ("min, Min, mins, minutes", "s", "60"),
        ("h, hr, hrs, hours", "s", "3600"),
        ("d, days", "h", "24"),
        ("kPa, kpa, kilopascals", "Pa", "1000"),
        ("°C, ℃, deg C, degrees Celsius", "degC", "1"),
        ("t/h, t / hr, tonnes per hour", "kg/h", "1000"),
        ("g/s, grams per second", "kg/h", "3.6"),
        ("mg/Nm³, milligrams per normal cubic metre", "g/Nm3", "0.001"),
        ("g/mL, kg/L, t/m3", "kg/m3", "1000"),
        ("ppm, parts per million, mg/kg", "g/t", "1"),
    ],
)
def test_each_spelling_has_its_size(spellings, base, size):
    assert {ratio(unit(spelling), unit(base)) for spelling in spellings.split(", ")} == {Fraction(size)}


@pytest.mark.parametrize(("text", "offer"), [("Mg/L", "mg"), ("MG", "Mg or mg"), ("mj", "MJ"), ("mw", "MW")])
def test_milli_and_mega_are_never_guessed(text, offer):
    with pytest.raises(ValueError, match=f"Is it {offer}"):
        unit(text)


@pytest.mark.parametrize("text", ["mt", "ton", "gal", "kg/t/h", "kg/", "/h"])
def test_an_ambiguous_or_broken_unit_is_unknown(text):
    with pytest.raises(ValueError, match="not a known unit"):
        unit(text)


def test_a_normal_cubic_metre_is_not_a_volume():
    assert unit("Nm3").measure != unit("m3").measure
