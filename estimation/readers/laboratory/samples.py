"""Telling samples of the discharge from all else that a laboratory's table holds."""

import re
from collections.abc import Iterable

from estimation.readers.tables import guesses
from estimation.readers.tables.choices import Choice
from estimation.readers.tables.sheets import SheetRow, Table
from estimation.readers.tables.spans import OUTSIDE, is_outside
from estimation.site.periods import Period

PARTS = " · "  # Joins the parts of a cross-tab's heading.
QUALITY, LIMIT, STATISTIC = "A blank, duplicate or spike", "A limit or a guideline", "A statistic"
ELSEWHERE = "Not of the discharge"
_QUALITY_WORDS = (
    r"q[ac]\d*|blanks?|blk|dup(?:licate|e)?s?\d*|replicate|triplicate|spiked?|surrogates?|rinsate|lcsd?|crm|"
    r"(?:lab\w*|quality) control|control sample|reference material|recovery|rpd|(?:field|lab|interlab) d"
)
_QUALITY_CODES = re.compile(r"mb|lb|fb|tb|eb|rb|fd|lr|msd?|ms_d|sur+|sc|is|ncp|srm|bs|split|control", re.IGNORECASE)
_INLET = r"inlet|influent|intake|raw|untreated|upstream|downstream|u/s|d/s|background|supply"
_OUTLET = r"outlet|outfall|effluent|discharge|final|treated|trade waste|sewer"
_OTHER_WATERS = (r"storm ?water", r"ground ?water|bores?|mw\d+", "tap|mains|potable", "river|creek")
AGAINST = {
    QUALITY: _QUALITY_WORDS,
    LIMIT: r"lor|lod|loq|pql|eql|m?dl|mrl|rl|limits?|guidelines?|criteri\w+|triggers?|licen[cs]e|standards?|"
    r"consent|permit\w*|"
    r"anzecc|anzg|adwg|nepm|dgv|thresholds?|targets?|objectives?|accept\w+|allow\w+|spec|[ul]cl|uncertainty|mu",
    STATISTIC: r"av(?:e|g|erage)|(?:geo)?mean|median|min(?:imum)?|max(?:imum)?|highest|lowest|percentile|"
    r"\d+(?:th|%ile)|"
    r"p\d\d(?= |$)(?<=[059]0|95)|std|sd|(?:st)?dev|deviation|count|(?:no|number) of|samples|exceed\w*|range|"
    r"change|variance|difference|removal|reduction|efficiency",
    "An earlier result": r"(?:previous|prior|historic(?:al)?) (?:results?|values?)",
    "A load, not a concentration": r"loads?|mass|kg(?!\))|kg\)(?<!/kg\))",
}


def why_no_sample(heading: str, period: Period, choice: Choice) -> str:
    """Of a column in a table that has one for each sample."""
    if any(map(_QUALITY_CODES.fullmatch, heading.split(PARTS))):
        return QUALITY
    reason = guesses.reason_against(heading, AGAINST) or STATISTIC * guesses.says(heading, "^(?:total|sum|n)$")
    reason = reason or "Not a concentration" * bool(re.search(r"\$|(?<!\d)%", heading))
    return reason or OUTSIDE * is_outside(heading, period, choice)


def is_summary(label: str) -> bool:
    """Whether a row's label ends as a limit's or a statistic's does. “Licence point 1” is a sample."""
    return guesses.says(label.strip(" .:*"), rf"(?!samples)(?:{AGAINST[LIMIT]}|{AGAINST[STATISTIC]})$")


def are_of_several_waters(names: Iterable[str]) -> bool:
    """Whether some are of stormwater, a bore or the like, and others are not."""
    waters = {
        "" if is_discharge(name) else next((water for water in _OTHER_WATERS if guesses.says(name, water)), "")
        for name in names
    }
    return len(waters) > 1


def is_discharge(point: str) -> bool | None:
    """None if a sampling point's name does not say."""
    is_inlet, is_outlet = guesses.says(point, _INLET), guesses.says(point, _OUTLET)
    return None if is_inlet == is_outlet else is_outlet


class Labels:
    """The columns that say what a row is of. `taken` are those that hold its results."""

    def __init__(self, table: Table, taken: set[int | None]):
        free = {at: name for at, name in enumerate(table.heading.cells) if at not in taken and name}

        def headed(pattern: str, but: str = "comments?|notes?|remarks?") -> list[int]:
            return [at for at, name in free.items() if guesses.says(name, pattern) and not guesses.says(name, but)]

        self.names = headed(r"sample\w*|id|location|site|point", "comments?|notes?|type|method|chem|analyte|result|cas")
        self.types = headed("type|qc|qa|qaqc|category|purpose", "method")
        self.fractions = headed("fraction|filtered|method type|method name|group")
        self.signs = [at for at in range(len(table.heading.cells)) if at not in taken and _holds_signs(table, at)]
        self.qualifiers, self.detects = headed("qualifiers?|flags?", "detect"), headed("detect(?:ed)?")
        codes = {row.cell(at) for row in table.rows for at in self.names[:1]}
        self._orders = {
            code[:length]
            for code in codes
            if "_" not in code and re.search(r"\d{5}", code)
            for length in range(6, min(len(code), 20))
        }

    @property
    def columns(self) -> dict[int, str]:
        """What each is used for."""
        return (
            dict.fromkeys(self.names + self.types, "To find blanks, duplicates and spikes")
            | dict.fromkeys(self.fractions, "Total or dissolved")
            | dict.fromkeys(self.qualifiers + self.detects + self.signs, "Whether it was detected")
        )

    def is_quality_control(self, row: SheetRow) -> bool:
        """ESdat files also hold other jobs' samples that were duplicated, each with this job's number after its own."""
        if any(guesses.says(row.cell(at), _QUALITY_WORDS) for at in (*self.names, *self.types)):
            return True
        others = (row.cell(at).partition("_")[2] for at in self.names[:1])
        return any(_QUALITY_CODES.fullmatch(row.cell(at)) for at in self.types) or not self._orders.isdisjoint(others)

    def is_dissolved(self, row: SheetRow) -> bool:
        texts = [row.cell(at) for at in self.fractions]
        return any(text in ("F", "D") or guesses.says(text, "^dissolved|^filtered") for text in texts)

    def sign(self, row: SheetRow, column: int, *, is_only: bool) -> str:
        """A < or > that stands in a column of its own. With several columns of results, it is the one on the left."""
        marks = [row.cell(at) for at in self.signs if is_only or at == column - 1]
        if is_only:
            marks += ["<" for at in self.qualifiers if row.cell(at).upper() in ("U", "UJ", "ND", "<")]
            marks += ["<" for at in self.detects if row.cell(at).lower() in ("n", "no", "false")]
        return next((mark[0] for mark in marks if mark.startswith(("<", "≤", ">", "≥"))), "")


def _holds_signs(table: Table, column: int) -> bool:
    if guesses.says(table.heading.cell(column), "eql|lor|pql|limit"):
        return False
    held = {row.cell(column) for row in table.rows} - {"", "=", "-"}
    return bool(held) and held <= {"<", "<=", "≤", ">", ">=", "≥"}
