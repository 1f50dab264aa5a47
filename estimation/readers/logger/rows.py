"""A block of a logger file's text, as a time, a state and an emission for each row.

Polars reads the usual spellings. Any others go through the same functions as a bill's cells, once for each spelling.
"""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, time, timedelta
from enum import IntEnum
from typing import Any

import polars as pl

from estimation.core.problems import Refusal
from estimation.core.quantities import LARGEST
from estimation.core.units import ONE, ratio, unit
from estimation.readers.logger.choice import LoggerChoice, status_key
from estimation.readers.tables import cells
from estimation.readers.tables.cells import Numbers
from estimation.readers.tables.choices import column_of
from estimation.readers.tables.sheets import Table
from estimation.site.periods import Period

EPOCH = datetime.fromisoformat("1970-01-01")
DAY = 86_400
FAULT_CODE = -999
MARGIN = 32 * DAY  # Rows this near the period are kept, in case it holds too few to show the interval.

_ISO = ("%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M")
_SLASHED = {
    "day-first": ("%d/%m/%Y %H:%M", "%d/%m/%Y %H:%M:%S"),
    "month-first": ("%m/%d/%Y %H:%M", "%m/%d/%Y %H:%M:%S"),
}
_NO_READING = re.compile(r"[-+]?(?:nan|inf|infinity)|n/?a|null|none|nil|no ?data|missing|[-–*.?]*|#.*", re.IGNORECASE)
_CELLS_CONSULTED = 500


class ReadingState(IntEnum):
    VALID = 0
    OFF = 1
    GAP = 2


class RowReader:
    """Times are seconds from 1970, by the logger's own clock. An emission is in kg, kg/h or Nm3/h of the substance."""

    def __init__(self, table: Table, choice: LoggerChoice, period: Period):
        self.table, self.choice = table, choice
        self.time = [table.column(name) for name in choice.columns.time]
        self.status = column_of(table, choice.columns.status)
        self.readings = {role: table.column(getattr(choice.columns, role)) for role in choice.roles}
        self.numbers = choice.numbers_in(table, *self.readings.values())
        self.start = seconds_of(datetime.combine(period.start, time()))
        self.end = self.start + period.days * DAY
        self.ends: list[int] = []  # Of each block, whether or not it is in the period.
        self._undated: Refusal | None = None

    @property
    def columns(self) -> list[int]:
        return [*self.time, *self.readings.values(), *([] if self.status is None else [self.status])]

    @property
    def gives_volume(self) -> bool:
        return unit(self.choice.units.concentration or "").measure.endswith("fraction")

    def read(self, block: pl.DataFrame) -> pl.DataFrame:
        block = self._dated(block.with_columns(time=self._times(block)))
        self.ends += block.select(first=pl.min("time"), last=pl.max("time")).row(0) if block.height else ()
        block = block.filter(pl.col("time").is_between(self.start - MARGIN, self.end + MARGIN))
        block = block.with_columns(state=self._states(block), undetected=pl.lit(False))
        for role, column in self.readings.items():
            block = self._with_numbers(block, role, column)
        is_valid = pl.all_horizontal(self._is_reading(role) for role in self.readings).fill_null(False)
        state = (
            pl.when(pl.col("state") == ReadingState.VALID, ~is_valid).then(ReadingState.GAP.value).otherwise("state")
        )
        return block.with_columns(state=state.cast(pl.UInt8)).select(
            "line",
            "time",
            "state",
            "undetected",
            emission=pl.when(pl.col("state") == ReadingState.VALID).then(self._emission()).otherwise(0.0),
        )

    # The arithmetic

    def _is_reading(self, role: str) -> pl.Expr:
        """A temperature under absolute zero is a broken sensor's."""
        lowest = (-273 - self._to_celsius) if role == "temperature" else FAULT_CODE
        return pl.col(role).is_between(lowest, float(LARGEST), closed="right")

    @property
    def _to_celsius(self) -> float:
        return -273.15 if self.choice.units.temperature == "K" else 0

    def _emission(self) -> pl.Expr:
        def column(role: str, symbol: str) -> pl.Expr:
            factor = ratio(unit(getattr(self.choice.units, role)), unit(symbol) if symbol else ONE)
            return pl.col(role).clip(lower_bound=0) * float(factor)

        if "concentration" not in self.readings:
            return column("rate", "kg/h") if "rate" in self.readings else column("mass", "kg")
        concentration = column("concentration", "" if self.gives_volume else "kg/Nm3")
        if "temperature" not in self.readings:
            return concentration * column("flow", "Nm3/h")
        return concentration * column("flow", "m3/h") * 273 / (pl.col("temperature") + (273 + self._to_celsius))

    # Times

    def _times(self, block: pl.DataFrame) -> pl.Series:
        texts = [block[str(column)] for column in self.time]
        if len(texts) > 1:
            return self._slowly(*self._day_and_clock([text.str.strip_chars() for text in texts]))
        text = texts[0]
        formats, sample = (*_ISO, *_SLASHED[self.choice.dates]), text.head(10)
        best = min(formats, key=lambda format: _quickly(sample, format).null_count())
        times = _quickly(text, best)
        if times.null_count() > text.null_count():
            odd = times.is_null().arg_true()
            times = times.scatter(odd, self._slowly(*self._day_and_clock([text.gather(odd)])))
        return times

    @staticmethod
    def _day_and_clock(texts: list[pl.Series]) -> tuple[pl.Series, pl.Series]:
        """From one column, or a date and then an hour or a time, or a year, a month, a day and so on."""

        def joined(parts: list[pl.Series], separator: str) -> pl.Series:
            named = [part.alias(str(number)) for number, part in enumerate(parts)]
            return pl.select(pl.concat_str(named, separator=separator)).to_series()

        by_parts = len(texts) >= 3 and texts[0].str.contains(r"^\d{1,4}$").any()
        day, clock = (joined(texts[:3], "-"), texts[3:]) if by_parts else (texts[0], texts[1:])
        own = day.str.extract(f"({cells.CLOCK})").fill_null("0")
        return day.str.replace(rf"(?:T|[\s,]*){cells.CLOCK}", ""), joined(clock, ":") if clock else own

    def _slowly(self, day: pl.Series, clock: pl.Series) -> pl.Series:
        return _mapped(day, self._seconds_at, pl.Int64()) + _mapped(clock, cells.seconds_in, pl.Int64())

    def _seconds_at(self, day: str) -> int:
        return seconds_of(cells.moment_in(day, month_first=self.choice.dates == "month-first"))

    def _dated(self, block: pl.DataFrame) -> pl.DataFrame:
        """A row with no time is passed over if it has no reading, or is a total. The last need not say it is one."""
        if not block["time"].null_count() and not self._undated:
            return block
        has_number = pl.any_horizontal(
            pl.col(str(n)).str.contains(r"^\s*[-+<]?[.,]?\d") for n in self.readings.values()
        )
        last = block.filter(pl.col("time").is_not_null())["line"].max()
        if self._undated and last is not None:
            raise self._undated
        for row in block.filter(pl.col("time").is_null(), has_number).iter_rows(named=True):
            texts = [(row[str(column)] or "").strip() for column in self.columns]
            if not cells.is_total(texts):
                fault = self._fault_in_time(row["line"], texts[: len(self.time)])
                if self._undated or any(texts[: len(self.time)]) or (last is not None and row["line"] < last):
                    raise self._undated or fault
                self._undated = fault
        return block.drop_nulls("time")

    def _fault_in_time(self, line: int, texts: list[str]) -> Refusal:
        column, fault = self.time[texts.index("")] if "" in texts else self.time[0], ValueError("The time is blank.")
        if all(texts):
            day, clock = (part[0] for part in self._day_and_clock([pl.Series([text]) for text in texts]))
            try:
                self._seconds_at(day)
                column = self.time[-1]
                cells.seconds_in(clock)
            except ValueError as error:
                fault = error
        return self._refusal(fault, line, column)

    # States and readings

    def _states(self, block: pl.DataFrame) -> pl.Expr:
        state = pl.lit(ReadingState.VALID.value)
        if self.status is not None:
            seen = block[str(self.status)].drop_nulls().unique().to_list()
            for meaning, values in ((ReadingState.OFF, self.choice.off), (ReadingState.GAP, self.choice.invalid)):
                keys = set(map(status_key, values))
                if spellings := [text for text in seen if status_key(text) in keys]:
                    state = pl.when(pl.col(str(self.status)).is_in(spellings)).then(meaning.value).otherwise(state)
        return state

    def _with_numbers(self, block: pl.DataFrame, role: str, column: int) -> pl.DataFrame:
        text = block[str(column)]
        if self.numbers.mark is None:
            marked = text.filter(text.str.contains("[.,]")).head(_CELLS_CONSULTED).str.strip_chars()
            self.numbers = Numbers.found_in(marked, self.table.sheet.delimiter)
        plain = text
        if self.numbers.mark != ".":  # A mark that may not be the decimal one is spoilt, and so left to `Numbers`.
            plain = text.str.replace_many({".": "!", ",": "." if self.numbers.mark == "," else "!"})
        values = plain.cast(pl.Float64, strict=False)
        if values.null_count() > text.null_count():
            values = plain.str.strip_chars().cast(pl.Float64, strict=False)
        block = block.with_columns(values.alias(role))
        matters = (pl.col("state") == ReadingState.VALID) & pl.col("time").is_between(
            self.start, self.end, closed="left"
        )
        if values.null_count() == text.null_count():
            return block
        odd = block.filter(matters, pl.col(role).is_null()).drop_nulls(str(column))
        spellings = odd.unique(str(column), keep="first", maintain_order=True).select(str(column), "line")
        read = {cell: self._number(cell.strip(), role, line, column) for cell, line in spellings.iter_rows()}
        if not read:
            return block
        return block.with_columns(
            values.fill_null(text.replace_strict(read, default=None, return_dtype=pl.Float64)).alias(role),
            undetected=pl.col("undetected") | text.str.contains(r"^\s*<").fill_null(False),
        )

    def _number(self, text: str, role: str, line: int, column: int) -> float:
        if _NO_READING.fullmatch(text):
            return math.nan
        try:
            return float(self.numbers.read(text.removeprefix("<").strip() if role == self.choice.roles[0] else text))
        except ValueError as fault:
            raise self._refusal(fault, line, column) from None

    def _refusal(self, fault: ValueError, line: int, column: int) -> Refusal:
        return cells.refusal(fault, self.table.sheet.place(line, self.table.heading.cell(column)))


def seconds_of(moment: datetime) -> int:
    return (moment - EPOCH) // timedelta(seconds=1)


def moment_of(seconds: int) -> datetime:
    return EPOCH + timedelta(seconds=seconds)


def _quickly(text: pl.Series, format: str) -> pl.Series:
    """A year of two digits reads as one in the first century, so it is left for the slower way."""
    seconds = text.str.to_datetime(format, time_unit="ms", strict=False, cache=False).to_physical() // 1000
    is_likely = seconds.is_between(0, seconds_of(EPOCH.replace(year=2200)))
    return seconds if is_likely.all() else seconds.set(~is_likely.fill_null(False), None)


def _mapped(texts: pl.Series, read: Callable[[str], Any], kind: pl.DataType) -> pl.Series:
    """Null where a cell cannot be read."""
    known = {}
    for text in texts.drop_nulls().unique():
        with suppress(ValueError):
            known[text] = read(text)
    if not known:
        return pl.repeat(None, len(texts), dtype=kind, eager=True)
    return texts.replace_strict(known, default=None, return_dtype=kind)
