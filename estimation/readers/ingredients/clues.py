"""What the words in a name suggest, where no table has the ingredient. These patterns are model-labelled."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from estimation.core.codes import TOTAL_VOC
from estimation.library import Library
from estimation.library.tables.compounds import CHROMIUM
from estimation.library.tables.liquids import PetroleumLiquid, ProfileShare
from estimation.readers.ingredients.meanings import Certainty, Match, Meaning
from estimation.site.materials import AMMONIA_IN_HYDROXIDE, AMMONIUM_HYDROXIDE_CAS

STRENGTH = re.compile(r"[\s,(]*((?:[<>≥≤]=?\s*)?\d[\d.]*(?:\s*-\s*\d[\d.]*)?\s*%(?:\s*[wv]/[wv])?)\)?")

_GROUPS = {
    "antimony": r"antimon|stib[in]",
    "arsenic": r"arsen[aeio]",
    "beryllium": r"beryll",
    "boron": r"bor(?:on|ic|ax|ate|ide|ohydride)",
    "cadmium": r"cadmi",
    "cobalt": r"cobalt",
    "copper": r"copper|cupr(?:ic|ous|ate)",
    "lead": r"\b(?:di|tri|tetra|penta)?(?:m?ethyl)?lead\b|plumb(?:ic|ous|ate)|litharge",
    "manganese": r"mangan",
    "mercury": r"mercur",
    "nickel": r"nickel",
    "selenium": r"selen",
    "zinc": r"zinc",
    CHROMIUM: r"chrom(?:ium|ic|ate|ite|ous|yl)|\bchrome\b",
    "organotin": r"(?:yl|organo)[ -]?(?:tin\b|stann)|stannane",
    "fluoride": r"(?<!vinylidene )(?<!yl )(?<!benzotri)fluoride|fluoro?(?:silic|borate)|hydrofluoric|cryolite",
    "cyanide": r"(?<!yl )cyanide",
    "chlorine": r"hypochlor|\bhypo\b|chloramine|chloroisocyanur",
}
_ABSENT = re.compile(r"\w+[ -]free\b|\b(?:free of|no|non|without)[ -]\w+|\bblack lead\b")
_HEXAVALENT = (
    r"chromate|chromic (?:acid|anhydride)|chromyl|(?<!di)chromium trioxide|\bvi\b|6\+|hexavalent|chrome yellow"
)
_TRIVALENT = r"\biii\b|3\+|trivalent|chromite|dichromium|chromic (?!acid|anhydride)"
_AMMONIA_WATER = r"ammonium hydroxide|aqu(?:a|eous) ammonia|ammonia,? (?:aqueous|water|liquor|solution)"
# The first that fits: what a name says, the library's liquid that it is, and what its profiles are called.
_PETROLEUM = (
    (r"hydrotreated|dearomati|isoparaffin|petroleum (?:ether|spirit)", "", ""),
    (r"light arom|(?:aromatic|solvesso) 100", "", "Aromatic 100"),
    (r"heavy arom|(?:aromatic|solvesso) 150", "", "Aromatic 150"),
    (
        r"(?:white|mineral) (?:spirit|turp)|stoddard|naphtha\b.*(?:hydrodesulf|medium aliph)",
        "",
        "^Mineral Spirits|Stoddard",
    ),
    (r"\bpetrol\b|gasoline|unleaded(?! (?!fuel)[a-z])", "petrol-rvp-10", "Gasoline"),
    (r"\bdiesel\b(?! (?:exhaust|engine oil|(?:fuel )?(?:additive|treatment|conditioner)))", "diesel", "Diesel"),
    (r"keros[ei]ne|jet (?:a|fuel)\b", "jet-kerosene", ""),
    (r"naphtha\b|hydrocarbon solvent|petroleum.*distillate|distillate.*petroleum", "", ""),
)
_HEAVY_OIL = r"(?<!iso)paraffinic|naphthenic|wax|base oil|residu|lubric"


def plain(name: str) -> str:
    return _ABSENT.sub("", name.casefold().replace("sulph", "sulf"))


def groups_in(name: str) -> list[str]:
    """In the order that it names them."""
    found = {code: re.search(pattern, plain(name)) for code, pattern in _GROUPS.items()}
    return [code for _, code in sorted((match.start(), code) for code, match in found.items() if match)]


def compound(groups: list[str], names: str, formula: str | None, reason: str, library: Library) -> Match | None:
    """Where its `names` do not give chromium's valence, that is asked."""
    valences = {"chromium-vi": _HEXAVALENT, "chromium-iii": _TRIVALENT}
    told = [code for code, pattern in valences.items() if re.search(pattern, plain(names))]
    readings = [
        [code for group in groups if (code := valence if group == CHROMIUM else group) in library.substances]
        for valence in (told or valences if CHROMIUM in groups else [""])
    ]
    meanings = tuple(Meaning.of(codes, library, formula) for codes in readings if codes)
    if len(meanings) > 1:
        return Match(Certainty.ASKED, meanings, f"{reason} Is its chromium trivalent (III) or hexavalent (VI)?")
    return Match(Certainty.SUGGESTED, meanings, reason) if meanings else None


def ammonia_water(name: str, cas: str, library: Library) -> Match | None:
    is_named = re.search(_AMMONIA_WATER, plain(name))
    if not (cas == AMMONIUM_HYDROXIDE_CAS or is_named) or "ammonia" not in library.substances:
        return None
    row = {"substance": "ammonia", "cas": AMMONIUM_HYDROXIDE_CAS}
    meanings = (
        Meaning("Ammonia: the share is of NH3", (row,)),
        Meaning(
            f"Ammonia: the share is of NH4OH, which is {AMMONIA_IN_HYDROXIDE}% NH3",
            (row | {"strength": f"{AMMONIA_IN_HYDROXIDE} %"},),
            "-as-hydroxide",
        ),
    )
    return Match(Certainty.SUGGESTED, meanings, "It is ammonia in water. Check that its share is given as NH3.")


def petroleum(name: str, library: Library) -> Match | None:
    kind = next((kind for kind in _PETROLEUM if re.search(kind[0], plain(name))), None)
    if not kind:
        return None
    if re.search(_HEAVY_OIL, plain(name)):
        reason = "It is a heavy petroleum oil. It is a VOC only if its vapour pressure is over 0.01 kPa at 20 °C."
        return Match(Certainty.ASKED, (), reason)
    _, liquid, profiles = kind
    whole = {"substance": TOTAL_VOC} | ({"liquid": liquid} if liquid in library.table(PetroleumLiquid) else {})
    meanings = (*_with_profile(whole, profiles, library), Meaning("A petroleum liquid: Total VOC only", (whole,)))
    reason = "Its name is a petroleum liquid’s."
    if len(meanings) > 1:
        reason += " Its named VOCs are from a US profile, and are added only where the product does not list them."
    return Match(Certainty.SUGGESTED, meanings, reason)


def _with_profile(whole: dict[str, str], called: str, library: Library) -> Iterator[Meaning]:
    """Of the profiles with such a name, the one whose named VOCs come to the median."""
    table, profiles = library.table(ProfileShare), defaultdict(list)
    for identity, name in table.names.items() if called else ():
        if re.search(called, name):
            profiles[table[identity].profile].append(table[identity])
    if profiles:
        shares = sorted(profiles.values(), key=lambda rows: sum(row.share.value for row in rows))[len(profiles) // 2]
        parts = [{"substance": row.substance, "strength": row.share.text} for row in shares]
        named = ", ".join(f"{library.substances[row.substance].short_name} {row.share}" for row in shares)
        yield Meaning(f"A petroleum liquid, with {named} (profile {shares[0].profile})", (whole, *parts))


def in_doubt(match: Match, reason: str) -> Match:
    """What the library names becomes a suggestion."""
    certainty = Certainty.SUGGESTED if match.is_found else match.certainty
    return replace(match, certainty=certainty, reason=f"{match.reason} {reason}".strip())
