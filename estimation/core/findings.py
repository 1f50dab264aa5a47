"""What an assessment notices. An error blocks submission, a warning needs an explanation, and a note is printed."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from estimation.core.figures import Figure, settled

Severity = Literal["error", "warning", "note"]

SEVERITIES: dict[str, Severity] = {
    "screening-incomplete": "error",
    "unanswered": "error",
    "incomplete": "error",
    "not-estimated": "error",
    "source-unanswered": "error",
    "missing-input": "error",
    "negative-balance": "error",
    "approval-missing": "error",
    "overlap": "error",
    "pm25-exceeds-pm10": "error",
    "hours-exceed-period": "error",
    "counted-twice": "warning",
    "replaces-larger": "warning",
    "control-skipped": "warning",
    "double-control": "warning",
    "uncaptured": "warning",
    "exceeds-use": "warning",
    "material-missing": "warning",
    "fuel-unestimated": "warning",
    "voc-parts-exceed-total": "warning",
    "assumption-decides-threshold": "warning",
    "doubtful-factor": "warning",
    "balance-uncertain": "warning",
    "outside-tested-range": "warning",
    "cems-gaps": "warning",
    "bills-gap": "warning",
    "burner-without-fuel": "warning",
    "estimate-repeated": "warning",
    "source-empty": "warning",
    "implausible": "warning",
    "none-emitted": "warning",
    "higher-reading": "note",
    "no-factor": "note",
    "near-threshold": "note",
    "outside-npi-manuals": "note",
    "no-manual": "note",
}
# The errors that leave a result with no figure.
LOSES_A_FIGURE = ("missing-input", "negative-balance")


@dataclass(frozen=True, slots=True)
class Place:
    """Where in the inputs something is: a part of the report file, then the keys of its source and row, and a field."""

    part: str
    source: str = ""
    row: str = ""
    field: str = ""

    def at(self, field: str) -> "Place":
        return Place(self.part, self.source, self.row, field)

    @property
    def reference(self) -> str:
        """What another row calls this one: its key or, if it has none, its part and position, as in `fuels#2`."""
        return self.part + self.row if self.row.startswith("#") else self.row


@dataclass(frozen=True, slots=True)
class FieldEdit:
    """A field's new value, as a report file holds it. None clears the field or, with no field, removes the row."""

    place: Place
    value: Any

    def __str__(self) -> str:
        if self.value is None:
            return f"remove {self.place.field or self.place.reference}"
        return f"{self.place.field} = {json.dumps(self.value, ensure_ascii=False, default=str)}"


@dataclass(frozen=True, slots=True)
class Answer:
    """One way to answer a question, and the figures that it `gives`. One with no `edits` has to be typed in."""

    label: str
    edits: tuple[FieldEdit, ...] = ()
    gives: str = ""


def answer(label: str, place: Place, value: Any) -> Answer:
    return Answer(label, (FieldEdit(place, value),))


@dataclass(frozen=True, slots=True)
class Finding:
    """`substance` is set if the finding matters only while that substance is reportable.

    `basis` holds the figures that it was raised on. An explanation is kept with them, and lapses when they change.
    """

    code: str
    severity: Severity
    subject: str
    message: str
    place: Place
    substance: str = ""
    basis: str = ""
    question: str = ""  # If it is `unanswered`: the message, without what each of the `answers` gives.
    answers: tuple[Answer, ...] = ()

    @property
    def key(self) -> str:
        """What tells this finding from the others, from one assessment of a report to the next."""
        place = self.place
        return ":".join([self.code, self.subject, place.part, place.source, place.row, place.field])


def finding(
    code: str,
    message: str,
    place: Place,
    *,
    substance: str = "",
    subject: str = "",
    figures: Iterable[Figure] = (),
    severity: Severity | None = None,
) -> Finding:
    basis = " ".join(f"{settled(figure.value):f}" for figure in figures)
    return Finding(code, severity or SEVERITIES[code], subject or substance, message, place, substance, basis)


class NoFigure(Exception):
    """A result cannot be worked out. It becomes an error finding at `field`, and the rest is assessed."""

    def __init__(self, message: str, field: str, *, code: str = "missing-input", place: Place | None = None):
        super().__init__(message)
        self.field = field
        self.code = code
        self.place = place

    def finding(self, about: str, place: Place, *, substance: str = "", subject: str = "") -> Finding:
        at = (self.place or place).at(self.field)
        return finding(self.code, f"{about}: {self}", at, substance=substance, subject=subject)
