"""The substance that a purchase list or a logger means by a name."""

from estimation.library import Library
from estimation.library.tables import Substance


def substance_named(name: str, library: Library) -> Substance | None:
    """By its name, a synonym or its CAS number. A symbol must be in its own case, since Co is not CO."""
    found = library.find_substance(name) if name else None
    return None if found and len(name) <= 2 and name not in found.aliases else found
