"""Phrases that the PDF, the workbook and the terminal share. It does not import Django."""

from collections.abc import Iterable
from datetime import date, datetime

from estimation.calculation.totals import Total
from estimation.core.codes import AIR_FUGITIVE, AIR_POINT, LAND, RATINGS, STANDINGS, WATER, Code
from estimation.core.figures import Citation
from estimation.core.findings import Answer

HEADINGS = {AIR_POINT: "Air, point", AIR_FUGITIVE: "Air, fugitive", WATER: "Water", LAND: "Land"}
WAITING = "Waiting for an answer"
VERDICTS = {"over": "Reached", "under": "Under", "unknown": "Not known"}


def codes(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def technique_key() -> str:
    return ", ".join(f"{code.value}\N{NO-BREAK SPACE}{code.label.lower()}" for code in Code)


def cited(citation: Citation) -> str:
    """With its rating and its standing in full."""
    rating = citation.rating and f"Rating {citation.rating} ({RATINGS[citation.rating]})"
    return " ".join(f"{part}." for part in (citation, rating, STANDINGS.get(citation.standing)) if part)


def offered(answer: Answer) -> str:
    return f"{answer.label}{f': gives {answer.gives}' if answer.gives else ''}."


def not_estimated(total: Total) -> list[str]:
    """Each source that is stated to emit a substance that it has no figure for, with the reason."""
    return [f"{source} emits it, but it is not estimated: {reason}" for source, reason in total.not_estimated]


def day(when: date) -> str:
    return f"{when.day} {when:%B %Y}"


def moment(when: datetime) -> str:
    return f"{day(when)} at {when:%H:%M} (UTC{when.isoformat(timespec='minutes')[16:]})"
