"""A record's facility, field by field."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from estimation.core.codes import JURISDICTIONS
from estimation.inputs.report import Facility
from estimation.site.declarations import Prompt, answer_text, prompts
from reporting.documents.record import Record

_LINE = re.compile(rf"(.+), ([^,]+) (?:{'|'.join(JURISDICTIONS)}) ([0-9]{{4}})")


class Address(NamedTuple):
    """A record's address is one line, and other systems ask for its parts."""

    street: str
    suburb: str = ""
    postcode: str = ""


def facility_answers(record: Record) -> list[tuple[Prompt, str]]:
    """Everything but the name."""
    typed, library = record.inputs["facility"], record.stored_library()
    asked = [prompt for name, prompt in prompts(Facility).items() if name != "name"]
    given = [prompt for prompt in asked if typed.get(prompt.name) not in (None, "", [])]
    return [(prompt, answer_text(prompt, typed[prompt.name], library, {}, {})) for prompt in given]


def details(record: Record, only_public: bool) -> list[tuple[str, str]]:
    """Labels with their answers. A field is public only if it is declared to be."""
    if not only_public:
        return record.facility.details
    return [(prompt.label, text) for prompt, text in facility_answers(record) if prompt.public]


def address_of(facility: Mapping[str, Any]) -> Address:
    """From the `facility` part of a report file. A line that does not end as "…, Suburb VIC 3000" is left whole."""
    line = str(facility.get("address", ""))
    parts = _LINE.fullmatch(line)
    return Address(*parts.groups()) if parts else Address(line)
