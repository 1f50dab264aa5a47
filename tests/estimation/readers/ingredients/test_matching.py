import csv
from pathlib import Path

import pytest

from estimation.readers.ingredients import ListedIngredient, Matcher, contents_of
from factors.shipped import shipped_library
from tests.libraries import first_edition

LIBRARY = shipped_library()
RESIN_PLANT = Path(__file__).parents[3] / "files" / "purchases-resin-plant.csv"


def matched(name, cas="", matcher=None):
    """How sure the match is, and its likely meanings: all of them if it asks."""
    match = (matcher or Matcher(LIBRARY)).match(name, cas)
    meanings = match.meanings[:1] if match.suggested else match.meanings
    return " ".join([match.certainty.name.lower(), *(meaning.code for meaning in meanings)])


def contents(product, *ingredients):
    """With every suggestion taken."""
    matches = [(Matcher(LIBRARY).match(name, cas), share) for name, cas, share in ingredients]
    return contents_of([ListedIngredient(match, match.suggested, share) for match, share in matches], product, LIBRARY)


@pytest.mark.parametrize(
    "name",
    [
        *("Hexane (mixed isomers)", "Formaldehyde (polymer with phenol)", "Benzene (C10-13 alkyl derivs)"),
        *("Phenol (4,4'-isopropylidenedi-)", "Black lead", "Unleaded paint base", "Diesel exhaust fluid"),
    ],
)
def test_a_name_that_only_mentions_a_substance_is_asked_about(name):
    assert matched(name).startswith("asked")


def test_no_ingredient_of_the_resin_plant_is_placed_wrongly():
    with RESIN_PLANT.open() as file:
        found = {row["Ingredient"]: matched(row["Ingredient"], row["CAS"]) for row in csv.DictReader(file)}
    asked = {name for name, match in found.items() if match.startswith("asked")}
    assert asked == {
        *("1-Methoxy-2-propyl acetate", "Propylene glycol", "Phthalic anhydride", "Maleic anhydride", "Soybean oil"),
        *("Pentaerythritol", "Hydroquinone", "Silicon dioxide", "Titanium dioxide", "Sodium hydroxide"),
    }
    assert {name: match.removeprefix("suggested ") for name, match in found.items() if "suggested" in match} == {
        "Naphtha (petroleum), hydrodesulfurised heavy": "tvoc+cumene+xylenes",
        "Solvent naphtha (petroleum), light aromatic": "tvoc+cumene+ethylbenzene+xylenes",
        "Naphtha (petroleum), hydrotreated heavy": "tvoc",
        "Cobalt bis(2-ethylhexanoate)": "cobalt",
        "Zinc oxide": "zinc",
        "Trizinc bis(orthophosphate)": "zinc",
        "Manganese octoate": "manganese",
        "Monobutyltin oxide": "organotin",
        "Antimony trioxide": "antimony",
        "Copper naphthenate": "copper",
        "Sodium hypochlorite": "chlorine",
        "Ammonium hydroxide": "ammonia",
        "Toluene diisocyanate": "toluene-2-4-diisocyanate",
        "Boric acid": "boron",
    }
    assert {name for name, match in found.items() if match == "found tvoc"} == {
        *("1,2,4-Trimethylbenzene", "n-Butyl acetate", "Propan-2-ol", "Butan-1-ol", "2-Butoxyethanol")
    }
    assert (found["o-Xylene"], found["Butanone"]) == ("found xylenes", "found methyl-ethyl-ketone")


@pytest.mark.parametrize(
    ("name", "cas", "expected"),
    [
        ("Lead sulfochromate yellow", "1344-37-2", "suggested lead+chromium-vi"),
        ("Lead sulphochromate", "7439-92-1", "suggested lead+chromium-vi"),
        ("Pigment", "7758-97-6", "suggested chromium-vi+lead"),
        ("Chrome green", "1308-38-9", "suggested chromium-iii"),
        ("Chromium pigment", "", "asked chromium-vi chromium-iii"),
        ("Lead-free drier", "", "asked"),
        ("Zinc", "1314-13-2", "suggested zinc"),
        ("Polyvinylidene fluoride", "", "asked fluoride"),
        ("Styrene monomer", "", "found styrene"),
        ("Solvent (CAS 000108-88-3)", "", "found toluene"),
        ("Toluene", "108-88-4", "suggested toluene"),
        ("Toluene", "Proprietary", "found toluene"),
        ("Hexane", "64742-49-0", "suggested n-hexane"),
        ("Acetone", "108-88-3", "asked toluene acetone"),
        ("Tolune", "", "asked toluene"),
        ("Citric acid", "77-92-9", "asked"),
        ("Diphenylmethane diisocyanate", "26447-40-5", "suggested mdi"),
        ("Petroleum distillates, solvent dewaxed", "64742-65-0", "asked"),
        ("Thinner (xylene)", "", "suggested xylenes"),
        ("Deionised water", "", "found not-listed"),
        ("Dodecane", "", "suggested not-listed"),
        ("Magnesium oxide", "1309-48-4", "asked magnesium-oxide-fume"),
        ("Distillates (petroleum), hydrotreated heavy paraffinic", "64742-54-7", "asked"),
        ("Ammonia solution", "7664-41-7", "suggested ammonia"),
    ],
)
def test_a_name_and_a_number_are_weighed(name, cas, expected):
    assert matched(name, cas) == expected


def test_the_first_edition_still_finds_substances_and_suggests_metals():
    matcher = Matcher(first_edition())
    assert [matched(name, "", matcher) for name in ("Toluene", "Zinc oxide", "Diesel", "Butyl acetate")] == [
        *("found toluene", "suggested zinc", "suggested tvoc", "asked ethyl-acetate")
    ]


def test_a_formula_is_offered_only_where_it_fits():
    def formula(name, cas):
        return Matcher(LIBRARY).match(name, cas).suggested.rows[0].get("formula")

    assert formula("Copper sulfate", "7758-98-7") == "CuSO4"
    assert formula("Copper sulfate pentahydrate", "7758-98-7") is None
    assert formula("Copper naphthenate", "1338-02-9") is None


def test_what_was_confirmed_serves_another_product_with_its_second_metal():
    rows, _ = contents("Yellow", ("Lead sulfochromate", "1344-37-2", "40 %"))
    assert [(row["substance"], row["share"], "within" in row) for row in rows] == [
        *(("lead", "40 %", False), ("chromium-vi", "40 %", True))
    ]
    matcher = Matcher(LIBRARY, [{"name": "Yellow", "contents": rows}])
    assert matched("C.I. Pigment Yellow 34", "1344-37-2", matcher) == "confirmed lead+chromium-vi"


def test_a_confirmed_profile_keeps_the_vocs_that_the_first_product_listed_itself():
    naphtha = ("Solvent naphtha (petroleum), light aromatic", "64742-95-6")
    rows, _ = contents("Solvesso", (*naphtha, "95 %"), ("Cumene", "98-82-8", "2 %"))
    match = Matcher(LIBRARY, [{"name": "Solvesso", "contents": rows}]).match(*naphtha)
    assert (match.reason, "cumene" in match.suggested.substances) == ("As confirmed for Solvesso.", True)


@pytest.mark.parametrize(
    ("product", "ingredient", "share", "expected"),
    [
        ("Sulfuric acid 34%", "Sulphuric acid", "", ("34%", None)),
        ("Sulfuric acid 34%", "Sulphuric acid", "30-40 %", ("30-40 %", None)),
        ("Aqua ammonia 25%", "Ammonium hydroxide", "100 %", ("100 %", "25%")),
        ("Descaler", "Hydrochloric acid 33%", "10 %", ("10 %", "33%")),
        ("Drier", "Cobalt octoate 12%", "", (None, None)),
        ("Cobalt drier 12%", "Cobalt octoate", "60-80 %", ("60-80 %", None)),
    ],
)
def test_a_solutions_strength_is_kept_and_a_metals_share_is_not_taken_for_one(product, ingredient, share, expected):
    (row,), _ = contents(product, (ingredient, "", share))
    assert (row.get("share"), row.get("strength")) == expected


def test_a_profile_adds_only_what_is_not_listed_and_a_listed_part_is_not_counted_twice():
    rows, remarks = contents("Solvent", ("Aromatic 100", "", "100 %"), ("Cumene", "", "1-5 %"))
    assert [(row["substance"], "within" in row) for row in rows] == [
        *(("tvoc", False), ("cumene", True), ("ethylbenzene", True), ("xylenes", True))
    ]
    assert "taken as a part of" in remarks[0]
    rows, _ = contents("Thinner", ("Naphtha", "", "30 %"), ("Toluene", "", "70 %"))
    assert not any("within" in row for row in rows)
