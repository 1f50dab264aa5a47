import pytest

from estimation.readers.sds.answers import density_of, share_of
from estimation.readers.sds.sheet import PrintedIngredient, Property


@pytest.mark.parametrize(
    ("printed", "by_volume", "share"),
    [
        (">= 10 - < 20", False, ">= 10 - < 20 %"),
        ("0,1 - 1,5 %", False, "0.1 - 1.5 %"),
        ("1,125", False, ""),
        ("64.00", True, "64.00 %v/v"),
        ("40 w/v", False, "400 g/L"),
        ("0.5 g/Kg", False, "0.5 g/kg"),
        ("Balance", False, "Balance"),
        ("Balance to 100%", False, "to 100"),
        ("1 - 5 by weight", False, "1 - 5 %"),
        ("22±5", False, "17-27 %"),
        ("Trace", False, ""),
        (None, False, ""),
    ],
)
def test_a_share_is_taken_only_where_it_has_one_reading(printed, by_volume, share):
    assert share_of(PrintedIngredient("Acetone", None, printed, by_volume, 1)) == share


@pytest.mark.parametrize(
    ("label", "printed", "density"),
    [
        ("Density", "1,1 g/cm³ (24 °C)", "1.1 kg/L"),
        ("Density (g/ml @ 15°C)", "0.87", "0.87 kg/L"),
        ("Density", "870 kg/m3 at 20 °C", "870 kg/m3"),
        ("Specific gravity", "0.79 (Water = 1)", "0.79 kg/L"),
        ("Density", "0.8", "0.8"),
        ("Density", "1,120 g/cm3", ""),
        ("Density", "0.789 g/cm³ (6.584 lbs/gal)", "0.789 kg/L"),
        ("Density", "7.2 lb/gal", ""),
        ("Relative density", "0.85 – 0.92", ""),
        ("Relative density", "> 1", ""),
    ],
)
def test_a_density_has_a_unit_only_where_the_sheet_shows_one(label, printed, density):
    assert density_of(Property(label, printed, 1)) == density
