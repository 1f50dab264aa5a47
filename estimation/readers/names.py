"""The substance that a purchase list or a laboratory means by a name."""

import re
from difflib import get_close_matches

from estimation.library import Library
from estimation.library.tables import Substance

_LONGEST = 200  # No name is longer, and the patterns below are slow on a very long cell.
# Laboratories' ways to write the two nutrients. Kjeldahl nitrogen and reactive phosphorus are only parts of them.
_NUTRIENTS = {
    "Total Nitrogen": re.compile(r"(?:total (?:nitrogen|n)|nitrogen total|tn)(?: as n)?(?: calc\w*)?"),
    "Total Phosphorus": re.compile(r"(?:total (?:phosphoro?us|p)|phosphoro?us total|tp)(?: as p)?"),
}


def substance_named(name: str, library: Library) -> Substance | None:
    """By its name, a synonym or its CAS number. A symbol must be in its own case, since Co is not CO."""
    found = library.find_substance(name) if name else None
    return None if found and len(name) <= 2 and name not in found.aliases else found


def analyte_named(name: str, library: Library) -> Substance | None:
    """As `substance_named`, allowing for a unit and for "total". In water, NOx is nitrate and nitrite, not the gas."""
    if len(name) > _LONGEST:
        return None
    bare = re.sub(r"[\s_,(\[]*\b(?:[mµμun]?g ?[NP]?/(?:L|m3|m³)|pp[mb])\b[)\]]?", "", name, flags=re.IGNORECASE).strip()
    plain = " ".join(re.findall(r"\w+", bare.casefold().replace("_", " ")))
    nutrient = next((title for title, pattern in _NUTRIENTS.items() if pattern.fullmatch(plain)), "")
    untotalled = re.sub(r"^total\s+|[\s,(-]+total\)?$", "", bare, flags=re.IGNORECASE)
    found = next(filter(None, (substance_named(text, library) for text in (nutrient, bare, untotalled))), None)
    return found if found and (found.use_category or "3" in found.categories) else None


def alike(name: str, library: Library) -> list[str]:
    """The codes of the substances that a name may be, or be a compound of."""
    spellings = {text.casefold(): s.code for s in library.substances.values() for text in (s.short_name, *s.aliases)}
    within = [text for text in spellings if len(text) > 3 and text in name.casefold()]
    return list(
        dict.fromkeys(spellings[t] for t in (*within, *get_close_matches(name[:80].casefold(), spellings, 3, 0.75)))
    )
