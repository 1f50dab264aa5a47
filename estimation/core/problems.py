"""Why inputs or a library cannot be read, and where."""

import difflib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from pydantic import ValidationError

Path = tuple[str | int, ...]
MOST_REASONS = 20
LONGEST_REASON = 1000


@dataclass(frozen=True)
class Problem:
    """A fault at a path into the data.

    One that is `lacking` is only unanswered, which a draft may be. One that is `waiting` is another row's doing.
    """

    path: Path
    message: str
    lacking: bool = False
    unknown: bool = False
    waiting: bool = False
    near: tuple[str, Iterable[str]] | None = field(default=None, compare=False)  # The arguments for `nearest`.

    @property
    def in_full(self) -> str:
        return self.message + (nearest(*self.near) if self.near else "")


class Invalid(ValueError):
    """Raised by a row's own check, to blame one of its fields."""

    lacking = False
    waiting = False

    def __init__(self, field: str | Path, message: str):
        super().__init__(message)
        self.path: Path = (field,) if isinstance(field, str) else field

    def at(self, path: Path) -> Problem:
        return Problem(path + self.path, str(self), self.lacking, waiting=self.waiting)


class Unknown(Invalid):
    """A word that is none of those known. The nearest is slow to find, so that is left to whatever shows it."""

    def __init__(self, field: str | Path, message: str, word: str, known: Iterable[str]):
        super().__init__(field, message)
        self.near = word, known

    def at(self, path: Path) -> Problem:
        return replace(super().at(path), near=self.near)


class MissingAnswer(Invalid):
    """A field is needed because of what else the row holds."""

    lacking = True


class Waiting(MissingAnswer):
    """The row draws on another, which is not finished."""

    waiting = True


class Refusal(Exception):
    """Inputs or a library that cannot be assessed. Each reason names its cause and its place."""

    def __init__(self, *reasons: str):
        self.reasons = tuple(map(_fit_to_show, reasons))
        super().__init__("\n".join(self.reasons))


def _fit_to_show(reason: str) -> str:
    """A reason may quote anything that was in a file, but a page must be able to send it and a database to hold it."""
    if len(reason) > LONGEST_REASON:
        reason = f"{reason[: LONGEST_REASON // 2]}…{reason[-LONGEST_REASON // 2 :]}"
    return reason.encode(errors="backslashreplace").decode().replace("\0", "\\x00")


_EXPECTED = {
    "bool": "true or false",
    "date": "a date, written as 2025-07-01",
    "datetime": "a date and time, written as 2025-07-01 13:00",
    "decimal": "a number",
    "dict": "a table of fields",
    "int": "a whole number",
    "list": "a list",
    "model": "a table of fields",
    "string": "text, in quotes",
}


def problems_in(error: ValidationError) -> Iterator[Problem]:
    """Pydantic's errors, in the product's words."""
    for detail in error.errors(include_url=False):
        path, kind, context = detail["loc"], detail["type"], detail.get("ctx", {})
        cause = context.get("error")
        if isinstance(cause, Invalid):
            yield cause.at(path)
        elif isinstance(cause, ValueError):
            yield Problem(path, str(cause))
        elif kind in ("missing", "too_short"):
            yield Problem(path, "This is needed.", lacking=True)
        elif kind == "string_too_short":
            yield Problem(path, "This cannot be blank.", lacking=True)
        elif kind == "extra_forbidden":
            yield Problem(path, "There is no such field.", unknown=True)
        elif kind == "string_too_long":
            yield Problem(path, f"This is over the limit of {context['max_length']:,} characters.")
        elif kind == "too_long":
            yield Problem(path, f"This is over the limit of {context['max_length']:,} rows.")
        elif kind == "literal_error":
            yield Problem(path, f"“{detail['input']}” is not one of {context['expected']}.")
        elif expected := _EXPECTED.get(kind.partition("_")[0]):
            yield Problem(path, f"This must be {expected}.")
        else:
            yield Problem(path, f"{detail['msg']}.")


def nearest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word most like this one."""
    spellings = {spelling.lower(): spelling for spelling in known}
    matches = difflib.get_close_matches(word[:80].lower(), spellings, n=1, cutoff=0.3)
    return f" The nearest is “{spellings[matches[0]]}”." if matches else ""
