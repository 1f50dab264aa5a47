import pytest

from tests.estimation.reports import assessed, faults, found, material, use


def glaze(*contents, **fields):
    return {"key": "glaze", "contents": [{"substance": "ethanol", **content} for content in contents], **fields}


@pytest.mark.parametrize(
    ("fields", "content", "kg"),
    [
        ({"amount": "2 t"}, {}, 2000),
        ({"amount": "2 t"}, {"share": "35-45 %"}, 800),
        ({"amount": "2 t"}, {"share": "500 ppm"}, 1),
        ({"amount": "2 t"}, {"share": "30 g/kg"}, 60),
        ({"amount": "2 kL"}, {"share": "40 g/L"}, 80),
        ({"amount": "2 t", "density": "0.8 kg/L"}, {"share": "40 g/L"}, 2500 * 0.04),
        ({"amount": "2 kL", "density": "0.8 kg/L"}, {"share": "50 %"}, 800),
        ({"amount": "2 kL"}, {"share": "50 %v/v", "density": "0.789 kg/L"}, 789),
        ({"amount": "2 t", "density": "0.8 kg/L"}, {"share": "50 %v/v", "density": "0.789 kg/L"}, 1250 * 0.789),
        ({"amount": "2 ML"}, {"share": "500 ppmv", "density": "0.789 kg/L"}, 789),
        ({"rate": "2 kg/h", "hours": "10 d"}, {}, 480),
        ({"opening": "2 t", "purchased": "10000 kg", "closing": "3 t"}, {}, 9000),
        ({"opening": "1 kL", "purchased": "8 t", "closing": "500 L", "density": "0.8 kg/L"}, {}, 800 + 8000 - 400),
    ],
)
def test_content_is_the_amount_times_the_share(fields, content, kg):
    assert use(assessed(materials=[glaze(content, **fields)]), "ethanol") == kg


@pytest.mark.parametrize(
    ("fields", "content", "field"),
    [
        ({"amount": "2 kL"}, {"share": "50 %"}, "density"),
        ({"amount": "2 t"}, {"share": "40 g/L"}, "density"),
        ({"amount": "2 kL", "density": "0.9 kg/L"}, {"share": "50 %v/v"}, "contents.0.density"),
        ({"amount": "2 t"}, {"share": "500 ppmv"}, "contents.0.density"),
    ],
)
def test_volume_becomes_mass_only_through_a_stated_density(fields, content, field):
    assessment = assessed(materials=[glaze(content, **fields)])
    assert assessment.screening.use.kg == {}
    assert [finding.place.field for finding in found(assessment, "missing-input")] == [field]


def test_use_counts_the_whole_compound_of_a_metal():
    assert use(assessed(materials=[material("zinc", "12 t", element_share="80 %")]), "zinc") == 12000


def test_an_ingredient_that_is_not_listed_counts_for_nothing():
    assert assessed(materials=[material("not-listed", "500 t")]).screening.use.kg == {}


@pytest.mark.parametrize(
    ("row", "field", "message"),
    [
        (glaze({}), "amount", "A blank is not zero"),
        (glaze({}, opening="2 t", purchased="10 t", closing="12.1 t"), "closing", "more than the opening stock"),
        (glaze({}, purchased="10 t", closing="1 t"), "opening", "All three stock figures"),
        (glaze({}, amount="9 t", purchased="10 t"), "amount", "not both"),
        (glaze({}, opening="2 t", purchased="10 kL", closing="0 t"), "density", "mix mass and volume"),
        (glaze({"share": "101 %"}, amount="1 t"), "contents.0.share", "over 100%"),
        (glaze({"share": "950 g/L"}, amount="1 t", density="0.9 kg/L"), "contents.0.share", "over 100%"),
        (glaze({"share": "70 %"}, {"share": "40 %"}, amount="1 t"), "contents.1.share", "VOCs come to over 100%"),
        (glaze(amount="1 t"), "contents", "needed"),
    ],
)
def test_a_material_that_cannot_be_is_refused_at_its_field(row, field, message):
    assert message in faults(materials=[row])[f"materials.0.{field}"]


def test_ranges_that_can_fit_in_the_material_are_accepted():
    assert faults(materials=[glaze({"share": "60-100 %"}, {"share": "10-60 %"}, amount="1 t")]) == {}
