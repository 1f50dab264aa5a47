"""What the cells of a published file mean, also once a spreadsheet has been through them."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from estimation.codes import JURISDICTIONS
from estimation.readers.cells import Numbers, quoted
from reporting.inventory.names import plain_name

LONGEST_NAME = 200

_BLANKS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_UNSEEN = re.compile("[\x01-\x08\x0e-\x1b\ufeff\u200b\u200e\u200f\u2060]")


def text(cell: str) -> str:
    """On one line, and without what exports add to keep a spreadsheet from reading text as a number or a formula."""
    if not cell.isascii() or not cell.isprintable():
        cell = _UNSEEN.sub("", unicodedata.normalize("NFC", cell))
    cell = " ".join(cell.split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and re.match(r"'\s*[-=+@－＝＋＠0-9]", cell) else cell


def value(cell: str) -> str:
    """The text, or nothing if it is one of the words that programs write for a blank."""
    return "" if (found := text(cell)).lower() in _BLANKS else found


def identifier(cell: str) -> str:
    """A whole number is the same however a spreadsheet shows it."""
    if cell.isdecimal() and cell[0] != "0":
        return cell
    found = value(cell)
    whole = re.fullmatch(r"(\d+|\d{1,3}(?:[,. ']\d{3})+)(?:[.,]0{1,2})?", found)
    return (re.sub(r"\D", "", whole[1]).lstrip("0") or "0") if whole else found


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


def _degrees(cell: str, numbers: Numbers, least: int, most: int) -> float | None:
    with suppress(ValueError):
        if (degrees := numbers.read(cell)) and least <= degrees <= most:
            return float(degrees)
    return None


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

    def given(column: str, most: int = LONGEST_NAME) -> str:
        return value(row[column])[:most] if row.get(column) else ""

    def digits(column: str, least: int, length: int) -> str:
        found = identifier(given(column).replace(" ", ""))
        return found.zfill(length) if found.isdecimal() and least <= len(found) <= length else ""

    name, business, suburb = (
        text(row["facility_name"])[:LONGEST_NAME],
        given("registered_business_name"),
        given("suburb"),
    )
    states = (given(column).upper() for column in ("jurisdiction_code", "state"))
    return Details(
        name=name,
        plain_name=plain_name(name),
        plain_words=" ".join(map(plain_name, (name, business, suburb))),
        jurisdiction=next((state for state in states if state in JURISDICTIONS), ""),
        business_name=business,
        business_number=digits("abn", 11, 11) or digits("acn", 1, 9) or given("abn_or_acn"),
        street_address=given("street_address"),
        suburb=suburb,
        postcode=digits("postcode", 3, 4),
        latitude=_degrees(given("latitude"), numbers, -90, 0),
        longitude=_degrees(given("longitude"), numbers, 0, 180),
        main_activities=given("main_activities", 1000),
    )
