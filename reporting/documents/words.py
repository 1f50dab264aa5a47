"""Phrases that the PDF, the workbook and the terminal share. It does not import Django."""

from collections.abc import Iterable
from datetime import date, datetime

from estimation.core.codes import AIR_FUGITIVE, AIR_POINT, LAND, RATINGS, STANDINGS, WATER, Code
from estimation.core.figures import Citation

HEADINGS = {AIR_POINT: "Air, point", AIR_FUGITIVE: "Air, fugitive", WATER: "Water", LAND: "Land"}
VERDICTS = {"over": "Reached", "under": "Under", "unknown": "Not known"}


def codes(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def technique_key() -> str:
    return ", ".join(f"{code.value}\N{NO-BREAK SPACE}{code.label.lower()}" for code in Code)


def cited(citation: Citation) -> str:
    """With its rating and its standing in full."""
    rating = citation.rating and f"Rating {citation.rating} ({RATINGS[citation.rating]})"
    return " ".join(f"{part}." for part in (citation, rating, STANDINGS.get(citation.standing)) if part)


def day(when: date) -> str:
    return f"{when.day} {when:%B %Y}"


def moment(when: datetime) -> str:
    return f"{day(when)} at {when:%H:%M} (UTC{when.isoformat(timespec='minutes')[16:]})"
