"""A new facility's details, from the public inventory."""

import re
from typing import Any

from django.core.exceptions import ValidationError

from reporting.facilities.models import Facility
from reporting.inventory import directory

# Only a suggestion, for a file that names no state. Postcodes that New South Wales shares with the ACT suggest nothing.
_POSTCODES = {"NT": "08", "NSW": "2[^69]", "VIC": "3", "QLD": "4", "SA": "5", "WA": "6", "TAS": "7"}


def details_of(number: str) -> dict[str, Any]:
    """By the name of a facility's field, without any value that the field would refuse."""
    return {name: value for name, value in directory.details_of(number).items() if _fits(name, value)}


def _fits(name: str, value: object) -> bool:
    others = {field.name for field in Facility._meta.fields} - {name}
    try:
        Facility(**{name: value}).clean_fields(exclude=others)
    except ValidationError:
        return False
    return True


def likely_jurisdiction(postcode: str) -> str:
    return next((code for code, start in _POSTCODES.items() if re.match(start, postcode)), "")
