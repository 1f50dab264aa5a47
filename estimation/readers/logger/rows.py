"""A block of a logger file's text, as a time, a state and an emission for each row.

Polars reads the usual spellings. Any others go through the same functions as a bill's cells, once for each spelling.
"""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, time, timedelta
from enum import IntEnum
from typing import Any, Literal, cast

import polars as pl

from estimation.core.problems import Refusal
from estimation.core.quantities import LARGEST
from estimation.core.units import ONE, ratio, unit
from estimation.readers.logger.choice import LoggerChoice, status_key
from estimation.readers.tables import cells
from estimation.readers.tables.cells import Numbers
from estimation.readers.tables.choices import column_of, is_toa5
from estimation.readers.tables.sheets import Table
from estimation.site.periods import Period

EPOCH = datetime.fromisoformat("1970-01-01")
SECOND = 1000
HOUR = 3600 * SECOND
DAY = 24 * HOUR
LOWEST = -999
# What loggers write when a sensor fails.
FAULT_CODES = (-9, -99, -99.9, -99.99, 6999, 7999, 9999, 9999.9, 9999.99, 32767, 65535, 99999, 99999.9, 999999)
MARGIN = 32 * DAY  # Rows this near the period are kept, in case it holds too few to show the interval.

_ISO = ("%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S%.f")
_SLASHED = {
    "day-first": ("%d/%m/%Y %H:%M", "%d/%m/%Y %H:%M:%S"),
    "month-first": ("%m/%d/%Y %H:%M", "%m/%d/%Y %H:%M:%S"),
}
_NO_READING = re.compile(
    r"[-+]?(?:nan|inf|infinity)|n/?a|null|none|nil|no ?data|missing|[-–*.?]*|#.*|bad(?: input)?|i/o timeout|"
    r"(?:comm|calc) fail(?:ed)?|scan off|inv(?:ali|l)d|err(?:or)?|fault|cal(?:ib\w*)?|span|purge",
    re.IGNORECASE,
)
_CELLS_CONSULTED = 500


class ReadingState(IntEnum):
    VALID = 0
    OFF = 1
    GAP = 2


class RowReader:
    """Times are ms from 1970, by the logger's clock. An emission is in kg, kg/h or Nm3/h of the substance."""

    def __init__(self, table: Table, choice: LoggerChoice, period: Period):
        self.table, self.choice = table, choice
        self.time = [table.column(name) for name in choice.columns.time]
        self.status = column_of(table, choice.columns.status)
        self.readings = {role: table.column(getattr(choice.columns, role)) for role in choice.roles}
        self.operating = column_of(table, choice.columns.operating)
        is_text = bool(table.sheet.delimiter)
        self.numbers = choice.numbers_in(table, *self.readings.values()) if is_text else Numbers(in_workbook=True)
        self.start = time_of(datetime.combine(period.start, time()))
        self.end = self.start + period.days * DAY
        self.marks_end = (choice.stamps or ("end" if is_toa5(table.sheet) else "start")) == "end"
        self.closed: Literal["left", "right"] = "right" if self.marks_end else "left"
        self.ends: list[int] = []  # Of each block, whether or not it is in the period.
        self._undated: Refusal | None = None
        self.count = self.dated = 0  # Rows.
        self._format = ""  # Of the last block's times.

    @property
    def columns(self) -> list[int]:
        return [*self.time, *self.readings.values(), *(at for at in (self.status, self.operating) if at is not None)]

    @property
    def numeric(self) -> list[int]:
        """The columns that may come as numbers, where the file's have a point."""
        others = (*self.time, self.status)
        return [at for at in self.columns if at not in others and self.numbers.mark == "."]

    @property
    def gives_volume(self) -> bool:
        return unit(self.choice.units.concentration or "").measure.endswith("fraction")

    def read(self, block: pl.DataFrame) -> pl.DataFrame:
        self.count += block.height
        block = self._dated(self._with_times(block))
        self.dated += block.height
        ends = list(map(int, _range_of(block["time"]))) if block.height else []
        self.ends += ends
        if any(not self.start - MARGIN <= end <= self.end + MARGIN for end in ends):
            block = block.filter(pl.col("time").is_between(self.start - MARGIN, self.end + MARGIN))
        block = block.with_columns(state=self._states(block), undetected=pl.lit(False))
        if self.operating is not None:
            block = self._with_numbers(block, "operating", self.operating)
            is_off = pl.col("operating") == 0
            block = block.with_columns(
                state=pl.when(is_off).then(ReadingState.OFF.value).otherwise("state"),
                operating=pl.when(pl.col("operating").is_between(0, float(LARGEST))).then("operating"),
            )
        for role, column in self.readings.items():
            block = self._with_numbers(block, role, column)
        ranges = {role: _range_of(block[role]) for role in self.readings}
        is_valid = pl.all_horizontal(self._is_reading(role, *ranges[role]) for role in ranges).fill_null(False)
        is_running = pl.col("state") == ReadingState.VALID
        return block.with_columns(is_valid=is_valid).select(
            "line",
            "time",
            "undetected",
            pl.col("^(operating|zone)$"),
            state=pl.col("state") + (is_running & ~pl.col("is_valid")).cast(pl.UInt8) * ReadingState.GAP.value,
            emission=pl.when(is_running, "is_valid").then(self._emission(ranges)).otherwise(0.0),
        )

    # The arithmetic

    def _is_reading(self, role: str, least: float, most: float) -> pl.Expr:
        """A temperature under absolute zero is a broken sensor's."""
        value, lowest = (self._celsius, -273) if role == "temperature" else (pl.col(role), LOWEST)
        is_plain = least > 0 and most < 1e9  # As in most blocks, which then need one test and not three.
        is_possible = pl.col(role).is_finite() if is_plain else value.is_between(lowest, float(LARGEST), closed="right")
        codes = [float(code) for code in FAULT_CODES if least <= code <= most]
        return is_possible & ~pl.col(role).is_in(codes) if codes else is_possible

    @property
    def _celsius(self) -> pl.Expr:
        read = pl.col("temperature")
        return {"K": read - 273.15, "degF": (read - 32) / 1.8}.get(self.choice.units.temperature or "", read)

    def _emission(self, ranges: dict[str, tuple[float, float]]) -> pl.Expr:
        def factor(role: str, symbol: str) -> float:
            return float(ratio(unit(getattr(self.choice.units, role)), unit(symbol) if symbol else ONE))

        def without_drift(role: str) -> pl.Expr:
            return pl.col(role).clip(lower_bound=0) if ranges[role][0] < 0 else pl.col(role)

        role = self.choice.roles[0]
        reading = without_drift(role)
        if role != "concentration":
            return reading * factor(role, "kg/h" if role == "rate" else "kg")
        product, scale = (
            reading * without_drift("flow"),
            factor(role, "" if self.gives_volume else "kg/Nm3"),
        )
        if "temperature" not in self.readings:
            return product * (scale * factor("flow", "Nm3/h"))
        return product * (scale * factor("flow", "m3/h") * 273) / (self._celsius + 273)

    # Times

    def _with_times(self, block: pl.DataFrame) -> pl.DataFrame:
        """With each row's `zone` too, if it has one, in minutes ahead of UTC."""
        texts = [block[str(column)] for column in self.time]
        if len(texts) > 1:
            day, clock = self._day_and_clock([text.str.strip_chars() for text in texts])
            return _with_zones(block.with_columns(time=self._slowly(day, clock)), clock)
        text = texts[0]
        formats, sample = (*_ISO, *_SLASHED[self.choice.dates]), text.head(10)
        if not self._format or _quickly(sample, self._format).has_nulls():
            self._format = min(formats, key=lambda format: _quickly(sample, format).null_count())
        times = _quickly(text, self._format)
        if times.null_count() > text.null_count():
            odd = times.is_null().arg_true()
            times = times.scatter(odd, self._slowly(*self._day_and_clock([text.gather(odd)])))
            block = _with_zones(block, text)
        return block.with_columns(time=times)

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
        return _mapped(day, self._time_at, pl.Int64()) + _mapped(
            clock, lambda text: round(cells.seconds_in(text) * SECOND), pl.Int64()
        )

    def _time_at(self, day: str) -> int:
        return time_of(cells.moment_in(day, month_first=self.choice.dates == "month-first"))

    def _dated(self, block: pl.DataFrame) -> pl.DataFrame:
        """A row with no time is passed over if it has no reading, or is a total. The last need not say it is one."""
        if not block["time"].null_count() and not self._undated:
            return block
        has_number = pl.any_horizontal(
            pl.col(str(n)).cast(pl.String).str.contains(r"^\s*[-+<]?[.,]?\d") for n in self.readings.values()
        )
        last = block.filter(pl.col("time").is_not_null())["line"].max()
        if self._undated and last is not None:
            raise self._undated
        for row in block.filter(pl.col("time").is_null(), has_number).iter_rows(named=True):
            texts = [str(row[str(column)] or "").strip() for column in self.columns]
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
                self._time_at(day)
                column = self.time[-1]
                cells.seconds_in(clock)
            except ValueError as error:
                fault = error
        return self._refusal(fault, line, column)

    # States and readings

    def _states(self, block: pl.DataFrame) -> pl.Expr:
        state = pl.lit(ReadingState.VALID.value, pl.UInt8)
        if self.status is not None:
            seen = block[str(self.status)].rle().struct["value"].drop_nulls().unique().to_list()
            for meaning, values in ((ReadingState.OFF, self.choice.off), (ReadingState.GAP, self.choice.invalid)):
                keys = set(map(status_key, values))
                if spellings := [text for text in seen if status_key(text) in keys]:
                    has_it = pl.any_horizontal(pl.col(str(self.status)) == text for text in spellings)
                    state += has_it.fill_null(False).cast(pl.UInt8) * meaning.value
        return state

    def _with_numbers(self, block: pl.DataFrame, role: str, column: int) -> pl.DataFrame:
        text = block[str(column)]
        if text.dtype == pl.Float64:
            return block.hstack([text.alias(role)])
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
            self.start, self.end, closed=self.closed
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


def time_of(moment: datetime) -> int:
    return (moment - EPOCH) // timedelta(milliseconds=1)


def moment_of(time: int) -> datetime:
    return EPOCH + timedelta(seconds=time // SECOND)


def _quickly(text: pl.Series, format: str) -> pl.Series:
    """A year of two digits reads as one in the first century, so it is left for the slower way."""
    times = text.str.to_datetime(format, time_unit="ms", strict=False, cache=False).to_physical()
    (first, last), latest = _range_of(times), time_of(EPOCH.replace(year=2200))
    return times if 0 <= first <= last <= latest else times.set(~times.is_between(0, latest).fill_null(False), None)


def _range_of(values: pl.Series) -> tuple[float, float]:
    return cast(float, values.min() or 0), cast(float, values.max() or 0)


def _with_zones(block: pl.DataFrame, texts: pl.Series) -> pl.DataFrame:
    zones = texts.str.extract(r"(?i):\d\d[^-+]*?([-+]\d\d?(?::?\d\d)?|a?[ecw][sd]t)\s*$")
    return block if zones.is_null().all() else block.with_columns(zone=_mapped(zones, _minutes_ahead, pl.Int16()))


def _minutes_ahead(zone: str) -> int:
    if offset := re.fullmatch(r"([-+])(\d\d??):?(\d\d)?", zone):
        return int(f"{offset[1]}1") * (int(offset[2]) * 60 + int(offset[3] or 0))
    region, season = zone[-3].lower(), zone[-2].lower()
    return {"e": 600, "c": 570, "w": 480}[region] + 60 * (season == "d")


def _mapped(texts: pl.Series, read: Callable[[str], Any], kind: pl.DataType) -> pl.Series:
    """Null where a cell cannot be read."""
    known = {}
    for text in texts.drop_nulls().unique():
        with suppress(ValueError):
            known[text] = read(text)
    if not known:
        return pl.repeat(None, len(texts), dtype=kind, eager=True)
    return texts.replace_strict(known, default=None, return_dtype=kind)
