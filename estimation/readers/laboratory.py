"""Wastewater results from a laboratory's table.

With no `analyte` column, each column of results is one analyte, and each row a sample. With one, each row names its
analyte, and has a result in one column or in one for each sample.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Context
from typing import Annotated, Self

from pydantic import Field, model_validator

from estimation.core.problems import Invalid, MissingAnswer, Refusal
from estimation.core.quantities import Kind
from estimation.core.units import unit
from estimation.library import Library
from estimation.readers import names
from estimation.readers.tables import cells, guesses
from estimation.readers.tables.choices import Choice, ChoiceModel, Name, column_of, each, reading, unit_of
from estimation.readers.tables.sheets import Sheet, SheetRow, Table
from estimation.site.periods import Period
from estimation.techniques.wastewater import CONCENTRATION, VOLUME

MOST_ROWS = 50_000
MOST_ANALYTES = 300
MOST_SAMPLES = 400

_IN_WATER = {"ppm": "mg/L", "ppb": "ug/L"}
_HEADED = Kind(CONCENTRATION.noun, (*CONCENTRATION.units, *_IN_WATER))
_LIMITS = re.compile(
    r"(?!exceed|over|above|under|below|within)(?:lor|lod|pql|eql|median|(?:\w+ )?limits?|guideline|criteri\w+)\b",
    re.IGNORECASE,
)
_STATISTIC = re.compile(r"(?:sub\W?|grand )?totals?|sum|average|mean|median|min(?:imum)?|max(?:imum)?", re.IGNORECASE)
_UNTESTED = re.compile(r"[-–.]*|n\.?/?[at]\.?|not (?:tested|analysed|sampled)", re.IGNORECASE)
_UNDETECTED = re.compile(r"n\.?d\.?|bdl|bld|not detected|<\s*(?:lor|lod|pql|eql|dl)", re.IGNORECASE)


class LaboratoryColumns(ChoiceModel):
    results: Annotated[list[Name], Field(min_length=1)]
    analyte: Name | None = None
    unit: Name | None = None
    limit: Name | None = None
    volume: Name | None = None
    date: Name | None = None


class LaboratoryChoice(Choice):
    """`known` overrides the library's match for an analyte, with a substance's code or with nothing."""

    columns: LaboratoryColumns
    unit: Annotated[Name, unit_of(CONCENTRATION)] | None = None
    volume_unit: Annotated[Name, unit_of(VOLUME)] | None = None
    volume: str | None = None
    known: dict[str, str] = {}

    @model_validator(mode="after")
    def _has_volume(self) -> Self:
        if self.columns.volume and self.volume:
            raise Invalid("volume", "The table has a column of volumes. Give one or the other.")
        if self.columns.volume and not self.volume_unit:
            raise MissingAnswer("volume_unit", "Say what unit the volumes are in.")
        if self.columns.volume and self.columns.analyte and len(self.columns.results) > 1:
            raise Invalid(("columns", "volume"), "A row has several samples, so one volume cannot be right for it.")
        return self


@dataclass
class Analyte:
    """`substance` is blank for one that is not an NPI substance, whose results are then not read."""

    name: str
    substance: str
    samples: list[dict[str, str]] = field(default_factory=list)

    @property
    def undetected(self) -> int:
        return sum(sample.get("concentration", "").startswith("<") for sample in self.samples)


@dataclass
class Results:
    analytes: list[Analyte]
    skipped: list[SheetRow]  # Titles, units and totals.
    outside: list[SheetRow]  # Dated outside the period.


def analytes_in(table: Table, choice: LaboratoryChoice, library: Library) -> dict[str, Analyte]:
    """By their names in lower case, with no results yet."""
    if len(table.rows) > MOST_ROWS:
        raise Refusal(f"{table.sheet.place()} is over the limit of {MOST_ROWS:,} rows.")
    at = column_of(table, choice.columns.analyte)
    results = [table.column(name) for name in choice.columns.results]
    listed = (row.cell(at) for row in table.rows if any(map(row.cell, results)))
    found = {name.casefold(): name for name in (choice.columns.results if at is None else listed) if name}
    if len(found) > MOST_ANALYTES:
        raise Refusal(f"{table.sheet.place()} is over the limit of {MOST_ANALYTES} analytes.")
    matches = {name: names.analyte_named(name, library) for name in found.values()}
    return {
        name.casefold(): Analyte(name, choice.known.get(name, match.code if match else ""))
        for name, match in matches.items()
    }


def table_of(sheets: Sequence[Sheet], choice: LaboratoryChoice) -> Table:
    return choice.table_in(sheets, [*choice.columns.results, *choice.columns.model_dump(exclude={"results"}).values()])


def read_results(sheets: Sequence[Sheet], choice: LaboratoryChoice, period: Period, library: Library) -> Results:
    reader = _Reader(table := table_of(sheets, choice), choice, period, library)
    used: dict[str, Analyte] = {}
    for analyte in reader.analytes.values():
        if analyte.substance and (other := used.setdefault(analyte.substance, analyte)) is not analyte:
            name = library.substances[analyte.substance].short_name
            raise Refusal(f"“{other.name}” and “{analyte.name}” cannot both count as {name}. Choose one of them.")
    each(table.rows, reader.read)
    for analyte in used.values():
        if len(analyte.samples) > MOST_SAMPLES:
            raise Refusal(f"{table.sheet.place()}: “{analyte.name}” is over the limit of {MOST_SAMPLES} samples.")
        if choice.volume and analyte.samples:
            for sample, volume in zip(analyte.samples, _shared_out(choice.volume, len(analyte.samples)), strict=True):
                sample["volume"] = volume
    return Results(list(reader.analytes.values()), reader.skipped, reader.outside)


class _Reader:
    def __init__(self, table: Table, choice: LaboratoryChoice, period: Period, library: Library):
        self.table, self.choice, self.period = table, choice, period
        self.at = {role: column_of(table, name) for role, name in choice.columns if role != "results"}
        self.results = {name: table.column(name) for name in choice.columns.results}
        self.numbers = choice.numbers_in(table, *self.results.values(), self.at["volume"], self.at["limit"])
        self.analytes = analytes_in(table, choice, library)
        headed = guesses.ColumnPicker(table)
        self.units = {
            name: headed.unit_of(table.heading.cell(at), _HEADED, own=False) for name, at in self.results.items()
        }
        self.skipped: list[SheetRow] = []
        self.outside: list[SheetRow] = []

    def read(self, row: SheetRow) -> None:
        if not self._is_sample(row):
            return self.skipped.append(row)
        if self.at["date"] is not None:
            with reading(self.table, row, self.at["date"]) as text:
                if not self.period.start <= self.choice.day_in(text) <= self.period.end:
                    return self.outside.append(row)
        for name, column in self.results.items():
            with reading(self.table, row, self.at["analyte"]) as named:
                if self.at["analyte"] is not None and not named:
                    raise ValueError("This is blank, so the row's result is of nothing.")
            analyte = self.analytes.get((named or name).casefold())
            # Water that has no result is kept, so that its estimate is unfinished and not too low.
            if analyte and analyte.substance and (sample := self._volume(row) | self._result(row, name, column, named)):
                analyte.samples.append(sample)
        return None

    def _is_sample(self, row: SheetRow) -> bool:
        texts = [row.cell(column) for column in (*self.results.values(), self.at["volume"])]
        if not any(re.search(r"(?<![a-zA-Z])\d", text) or _UNDETECTED.fullmatch(text) for text in texts):
            return False
        if self.at["analyte"] is not None:
            return not cells.is_only_total(row.cell(self.at["analyte"])) and (
                bool(row.cell(self.at["analyte"])) or not cells.is_total(row.cells)
            )
        # A sample's comment may well be “Exceeds limit” or “Max flow day”, so only a row's own label counts.
        others = [cell for at, cell in enumerate(row.cells) if at not in (*self.results.values(), self.at["volume"])]
        if any(map(_STATISTIC.fullmatch, others)):
            return False
        label = next(filter(None, others), "")
        return any(map(cells.is_date, others)) or not (cells.is_total([label]) or _LIMITS.match(label))

    def _volume(self, row: SheetRow) -> dict[str, str]:
        if self.at["volume"] is None:
            return {}
        with reading(self.table, row, self.at["volume"]) as text:
            value, own = self.numbers.split(text)
            return {"volume": VOLUME.read(f"{cells.written(value)} {own or self.choice.volume_unit}").text}

    def _result(self, row: SheetRow, name: str, column: int, analyte: str) -> dict[str, str]:
        with reading(self.table, row, column) as text:
            if _UNTESTED.fullmatch(text):
                return {}
            if _UNDETECTED.fullmatch(text):
                if not (limit := row.cell(self.at["limit"]).lstrip("< ")):
                    raise ValueError(f"“{text}” does not give the detection limit. Write it as <0.1, with the limit.")
                text = f"<{limit}"
            if text.startswith(">"):
                raise ValueError(f"“{text}” is only a lower limit. Give the figure itself.")
            bound = "<" if text.startswith(("<", "≤")) else ""
            value, own = self.numbers.split(text.lstrip("<≤= "))
            stated = own or row.cell(self.at["unit"]) or guesses.unit_in(analyte, _HEADED) or self.units[name]
            if not (symbol := stated or self.choice.unit):
                raise ValueError(f"“{text}” has no unit. Say what unit the results are in.")
            symbol = unit(_IN_WATER.get(symbol.lower(), symbol.replace("MG/", "mg/"))).symbol
            return {"concentration": CONCENTRATION.read(f"{bound}{cells.written(value)} {symbol}").text}


def _shared_out(volume: str, samples: int) -> Iterator[str]:
    """Equal parts, but for the last, which makes the sum exact."""
    whole = VOLUME.read(volume)
    part = Context(prec=7).divide(whole.value, samples)
    for value in [part] * (samples - 1) + [whole.value - part * (samples - 1)]:
        yield f"{cells.written(value)} {whole.unit.symbol}"
