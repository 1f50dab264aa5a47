"""A record's address is one line. Other systems ask for its parts."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from estimation.core.codes import JURISDICTIONS

_LINE = re.compile(rf"(.+), ([^,]+) (?:{'|'.join(JURISDICTIONS)}) ([0-9]{{4}})")


class Address(NamedTuple):
    street: str
    suburb: str = ""
    postcode: str = ""


def address_of(facility: Mapping[str, Any]) -> Address:
    """From the `facility` part of a report file. A line that does not end as "…, Suburb VIC 3000" is left whole."""
    line = str(facility.get("address", ""))
    parts = _LINE.fullmatch(line)
    return Address(*parts.groups()) if parts else Address(line)
