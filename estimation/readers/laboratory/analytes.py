"""What a laboratory means by the name of an analyte."""

import re
from decimal import Decimal

from estimation.library import Library
from estimation.library.tables import Substance
from estimation.readers.names import substance_named

KJELDAHL, OXIDISED, NITRATE, NITRITE = "Kjeldahl", "oxidised", "nitrate", "nitrite"
XYLENES = "meta and para", "ortho"
DISSOLVED = re.compile(r"\b(?:dissolved|diss|filtered|filt|soluble)\b", re.IGNORECASE)

_LONGEST = 200  # No name is longer, and the patterns below are slow on a very long cell.
_UNIT = re.compile(r"[\s_,(\[]*\b(?:[mµμun]?g ?-?[NP]?/(?:L|m3|m³)|pp[mb])\b[)\]]?", re.IGNORECASE)
_ASIDES = re.compile(
    r"\b(?:total|tot|(?:acid )?(?:recoverable|extractable)|dissolved|diss|(?:un)?filtered|filt|soluble|"
    r"in waters?|calc\w*|by .*|sum of|result|conc\w*|final|treated|stp|ww?tp|effluent|outlet|discharge)\b\.?",
    re.IGNORECASE,
)
_OXIDISED = r"(?:nitrite|no2) (?:plus |and )?(?:nitrate|no3)|(?:nitrate|no3) (?:plus |and )?(?:nitrite|no2)|nox"
_AS_N = r"(?: (?:as )?(?:n|nitrogen))"
# By the library's name. Kjeldahl nitrogen and reactive phosphorus are only parts of the two nutrients.
_SPELLINGS = {
    "Total Nitrogen": r"(?:nitrogen|n|tn)(?: tn| n)?(?: as n)?(?: tkn nox)?",
    "Total Phosphorus": r"(?:phosphoro?us|p|tp)(?: tp| p)?(?: as p)?",
    "Ammonia": rf"(?:ammoni(?:a|um|acal)|nh[34]|(?:nitrogen|n) ammonia)(?: nh[34])?{_AS_N}?(?: nh[34] n| as nh[34])?",
    "Hexavalent chromium": r"(?:chromium|cr) ?(?:vi|6|hexavalent)|hexavalent chromium(?: .*)?",
    "Trivalent chromium": r"(?:chromium|cr) ?(?:iii|3|trivalent)",
    "Chlorine": r"residual chlorine|chlorine residual",
}
_TOTAL_PHOSPHATE = r"(?:total phosphates?|phosphates? total) (?:as )?p"
_SYMBOLS = {"Co": "Cobalt", "B": "Boron", "F": "Fluoride", "CN": "Cyanide"}
_PARTS = {
    KJELDAHL: r".*\b(?:kjeldahl|tkn)\b(?!.*nox).*",
    OXIDISED: rf"(?:{_OXIDISED}){_AS_N}(?: nox)?|nox|(?:oxidi[sz]ed nitrogen|nitrogen oxidi[sz]ed)(?: nox)?{_AS_N}?",
    NITRATE: rf"(?:nitrate|no3){_AS_N}",
    NITRITE: rf"(?:nitrite|no2){_AS_N}",
    XYLENES[0]: r"(?:m|meta) (?:and )?(?:p|para) xylenes?|xylenes? m (?:and )?p",
    XYLENES[1]: r"(?:o|ortho) xylene|xylene o",
}
# The molar masses of what a result may be given as, each with one atom in the substance.
_GIVEN_AS = {"N": Decimal("14.01"), "P": Decimal("30.97")}


def analyte_named(name: str, library: Library) -> Substance | None:
    """Allowing for a unit, a symbol and words such as “total”. In water, NOx is nitrate and nitrite, not the gas."""
    if len(name) > _LONGEST:
        return None
    unitless = _UNIT.sub("", name).strip()
    bare = re.sub(r"\(\W*\)", "", _ASIDES.sub("", unitless.replace("_", " "))).strip(" ,-–:*")
    plain = "tp" if re.fullmatch(_TOTAL_PHOSPHATE, _plain(unitless)) else _plain(bare)
    known = next((title for title, pattern in _SPELLINGS.items() if re.fullmatch(pattern, plain)), "")
    if known.startswith("Total") and (DISSOLVED.search(name) or (len(plain) == 1 and bare == unitless)):
        return None
    element = re.sub(r"\s*(?:\((?:as )?[A-Z][a-zN]?\)|\bas [A-Z][a-zN]?$)", "", bare).strip(" ,-")
    spellings = known, unitless, _SYMBOLS.get(bare, bare), element
    found = next(filter(None, (substance_named(text, library) for text in spellings)), None)
    return found if found and (found.use_category or "3" in found.categories) else None


def part_named(name: str) -> str:
    """Which part of the xylenes or of total nitrogen it is. A part of nitrogen must be given as N."""
    if len(name) > _LONGEST:
        return ""
    plain = _plain(_ASIDES.sub("", _UNIT.sub(" as N" if _has_n_in_unit(name) else "", name)))
    part = next((part for part, pattern in _PARTS.items() if re.fullmatch(pattern, plain)), "")
    return "" if part == KJELDAHL and DISSOLVED.search(name) else part


def conversion(name: str, substance: Substance) -> tuple[str, Decimal, Decimal] | None:
    """For a compound that is given as its nitrogen or phosphorus: that element, and the two molar masses."""
    if not (substance.use_category and substance.molar_mass):
        return None
    plain = _plain(name[:_LONGEST])
    is_nitrogen = re.search(r"\b(?:n|nitrogen|ammoniacal)\b(?<!^n)|\b[mu]gn\b", plain) and "as nh" not in plain
    element = "N" if is_nitrogen else "P" if re.search(r"\bas p\b", plain) else ""
    return (element, substance.molar_mass.value, _GIVEN_AS[element]) if element else None


def _has_n_in_unit(name: str) -> bool:
    return bool(re.search(r"g ?-?N/", name))


def _plain(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", name.casefold()))
