"""The substance that a purchase list or a logger means by a name."""

from difflib import get_close_matches

from estimation.library import Library
from estimation.library.tables import Substance


def substance_named(name: str, library: Library) -> Substance | None:
    """By its name, a synonym or its CAS number. A symbol must be in its own case, since Co is not CO."""
    found = library.find_substance(name) if name else None
    return None if found and len(name) <= 2 and name not in found.aliases else found


def ingredient_codes(name: str, cas: str, library: Library) -> set[str]:
    """What an ingredient is, by its name and by its CAS number: nothing if neither is known, and two if they differ."""
    return {found.code for text in (name, cas) if (found := substance_named(text, library))}


def alike(name: str, library: Library) -> list[str]:
    """The codes of the substances that a name may be, or be a compound of."""
    spellings = {text.casefold(): s.code for s in library.substances.values() for text in (s.short_name, *s.aliases)}
    within = [text for text in spellings if len(text) > 3 and text in name.casefold()]
    return list(
        dict.fromkeys(spellings[t] for t in (*within, *get_close_matches(name[:80].casefold(), spellings, 3, 0.75)))
    )
