"""What the cells of a published file mean, also once a spreadsheet has been through them."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from estimation.core.codes import JURISDICTIONS
from estimation.core.formula_guard import unguarded
from estimation.readers.tables.cells import Numbers, cleaned, quoted
from reporting.inventory.names import plain_name

LONGEST_NAME = 200

_BLANKS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}


def text(cell: str) -> str:
    """On one line."""
    return " ".join(unguarded(cleaned(cell)).split())


def value(cell: str) -> str:
    """The text, or nothing if it is one of the words that programs write for a blank."""
    return "" if (found := text(cell)).lower() in _BLANKS else found


def identifier(cell: str) -> str:
    """A whole number is the same however a spreadsheet shows it."""
    if cell.isdecimal():
        return cell.lstrip("0") or "0"
    found = value(cell)
    whole = re.fullmatch(r"(\d+|\d{1,3}(?:[,. ']\d{3})+)(?:[.,]0{1,2})?", found)
    return (re.sub(r"\D", "", whole[1]).lstrip("0") or "0") if whole else found


@lru_cache(2000)
def anzsic(cell: str) -> str:
    """A spreadsheet drops the zero of 0143."""
    code = identifier(cell)
    if code and not re.fullmatch(r"[0-9]{3,4}", code):
        raise ValueError(f"{quoted(text(cell))} is not an ANZSIC class, which is four digits.")
    return code and code.zfill(4)


def kilograms(cell: str, numbers: Numbers) -> float | None:
    if not (typed := value(cell)):
        return None
    if (kg := numbers.read(typed)) < 0:
        raise ValueError(f"{quoted(typed)} is negative, which an emission cannot be.")
    return float(kg)


class Details(NamedTuple):
    """The fields of a `Listing` that describe its facility."""

    name: str
    plain_name: str
    plain_words: str
    jurisdiction: str
    business_name: str
    business_number: str
    street_address: str
    suburb: str
    postcode: str
    latitude: float | None
    longitude: float | None
    main_activities: str


DETAIL_COLUMNS = (
    *("facility_name", "jurisdiction_code", "state", "registered_business_name", "abn", "acn", "abn_or_acn"),
    *("street_address", "suburb", "postcode", "latitude", "longitude", "main_activities"),
)


def details(row: Mapping[str, str], numbers: Numbers) -> Details:
    """These only save a reporter some typing, so one that makes no sense is left blank."""
    name = text(row["facility_name"])[:LONGEST_NAME]
    business, plain_business = _named(row.get("registered_business_name", ""))
    suburb, plain_suburb = _named(row.get("suburb", ""))
    return Details(
        name=name,
        plain_name=(plain := plain_name(name)),
        plain_words=f"{plain} {plain_business} {plain_suburb}",
        jurisdiction=_state(row.get("jurisdiction_code", "")) or _state(row.get("state", "")),
        business_name=business,
        business_number=(
            _digits(row.get("abn", ""), 11, 11) or _digits(row.get("acn", ""), 1, 9) or _short(row.get("abn_or_acn"))
        ),
        street_address=_short(row.get("street_address")),
        suburb=suburb,
        postcode=_digits(row.get("postcode", ""), 3, 4),
        latitude=_degrees(row.get("latitude", ""), numbers, -90, 0),
        longitude=_degrees(row.get("longitude", ""), numbers, 0, 180),
        main_activities=_short(row.get("main_activities"), 1000),
    )


def _short(cell: str | None, most: int = LONGEST_NAME) -> str:
    return value(cell)[:most] if cell else ""


@lru_cache(5000)
def _named(cell: str) -> tuple[str, str]:
    return (name := _short(cell)), plain_name(name)


@lru_cache(100)
def _state(cell: str) -> str:
    return code if (code := value(cell).upper()) in JURISDICTIONS else ""


@lru_cache(5000)
def _digits(cell: str, least: int, length: int) -> str:
    """With any zeros that a spreadsheet dropped from its start."""
    found = identifier(cell.replace(" ", ""))
    return found.zfill(length) if found.isdecimal() and least <= len(found) <= length else ""


def _degrees(cell: str, numbers: Numbers, least: int, most: int) -> float | None:
    with suppress(ValueError):
        is_plain = numbers.mark == "." and cell.lstrip("-").replace(".", "").isdecimal()
        if cell and (degrees := float(cell if is_plain else numbers.read(value(cell)))) and least <= degrees <= most:
            return degrees
    return None
