"""The NPI's emissions and facilities files, as batches of facilities and figures."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import IO, NamedTuple, TypeVar

import polars as pl

from estimation.core.problems import Refusal
from estimation.core.quantities import LARGEST, SMALLEST
from estimation.library import Library
from estimation.readers.tables import blocks
from estimation.readers.tables.cells import Ambiguous, Numbers, is_only_total
from estimation.readers.tables.sheets import SheetRow, find_table, plain
from estimation.readers.text import check_size
from reporting.inventory import cells, years
from reporting.inventory.models import LARGEST_FILE, Medium

MOST_ROWS = 3_000_000
MOST_UNMATCHED = 500  # Names.
REMEMBERED = 150_000  # Facility-years. More may follow, but are read again if their rows are far apart.

FACILITY, NAME, ANZSIC, REPORT = "facility_id", "facility_name", "primary_anzsic_class_code", "report_id"
SUBSTANCE, YEARS = "substance_name", ("report_year", "latest_report_year")
MEDIA = {Medium.AIR: "air_total_emission_kg", Medium.WATER: "water_emission_kg", Medium.LAND: "land_emission_kg"}
AIR_PARTS = ("air_point_emission_kg", "air_fugitive_emission_kg")
AMOUNTS = (*MEDIA.values(), *AIR_PARTS)
COLUMNS = (FACILITY, ANZSIC, REPORT, SUBSTANCE, *YEARS, *AMOUNTS, *cells.DETAIL_COLUMNS)

_BLANK = "This is blank, and every row needs one."
T = TypeVar("T")


class Batch(NamedTuple):
    """A facility's line stands for it in the figures."""

    facilities: list[tuple[object, ...]]  # Line, number, year, report, class, and details.
    figures: pl.DataFrame  # Line, facility, substance, medium, kg.


class _LongerFile(blocks.LongFile):
    """The national file can be larger than a logger's may be."""

    def _counted(self, pieces: Iterable[bytes]) -> Iterator[bytes]:
        return iter(pieces)


class PublishedFile:
    """`year` is that of every row of a file with no year column, and picks the rows of a file that has one."""

    def __init__(self, file: IO[bytes], name: str, library: Library, year: int) -> None:
        self.file, self.name, self.library, self.year = file, name, library, year
        self.size = file.seek(0, io.SEEK_END)
        check_size(self.size, name, most=LARGEST_FILE)
        file.seek(0)
        self.content = _LongerFile(iter(lambda: file.read(blocks.BLOCK), b""), name)
        self.table = find_table(self.content.sheets, COLUMNS)
        self.at = {column: self.table.column(column) for column in COLUMNS if self.table.has(column)}
        self.has_figures = self._check_columns()
        self.year_column = next((column for column in YEARS if column in self.at), None)
        self.numbers = Numbers.found_in(
            self._first_cells(*AMOUNTS), self.table.sheet.delimiter, self._first_cells("latitude", "longitude")
        )

        self.taken = self.blank = self.of_other_years = 0
        self.unmatched: Counter[str] = Counter()
        self._known: dict[str, int] = {}
        self._described = [column for column in cells.DETAIL_COLUMNS if column in self.at]
        self._details = lru_cache(20_000)(self._read_details)

    def _check_columns(self) -> bool:
        """Whether it is a file of emissions. If it is not, it is one of facilities."""
        has_amounts = bool(self.at.keys() & MEDIA.values()) or self.at.keys() >= set(AIR_PARTS)
        if not has_amounts and self.table.has("transfer_amount_kg"):
            raise Refusal(f"{self.name} holds transfers, which are not compared. Load emissions or facilities.")
        is_emissions = has_amounts or SUBSTANCE in self.at or "street_address" not in self.at
        needed = [FACILITY, NAME, ANZSIC]
        if is_emissions:
            needed += [SUBSTANCE] if has_amounts else [SUBSTANCE, MEDIA[Medium.AIR]]
        if missing := [f"“{column}”" for column in needed if column not in self.at]:
            raise Refusal(f"{self.table.place(self.table.heading)}: no column is headed {' or '.join(missing)}.")
        return is_emissions

    def _first_cells(self, *columns: str) -> Iterator[str]:
        return (row.cell(self.at.get(column)) for row in self.table.rows for column in columns)

    @property
    def percent(self) -> int:
        return 100 * self.file.tell() // self.size

    def batches(self) -> Iterator[Batch]:
        # A stray quotation mark can keep every row out of the first lines, so start just under the heading.
        rows, first = 0, self.table.rows or [SheetRow(self.table.heading.number + 1, ())]
        for block in self.content.frames(replace(self.table, rows=first), list(self.at.values())):
            if (rows := rows + block.height) > MOST_ROWS:
                raise Refusal(f"{self.name} is over the limit of {MOST_ROWS:,} rows.")
            texts = {column: pl.col(str(at)).fill_null("").str.strip_chars() for column, at in self.at.items()}
            frame, facilities = self._with_facilities(self._without_asides(block.select("line", **texts)))
            if self.has_figures:
                yield Batch(facilities, self._figures(self._with_substances(frame)))
            else:
                self.taken += frame.height
                yield Batch(facilities, pl.DataFrame())
        if not (self.taken or self.blank or self.unmatched):
            raise Refusal(f"{self.name} has no rows{f' of {years.label(self.year)}' if self.of_other_years else ''}.")
        self._check_ending()

    def _check_ending(self) -> None:
        """A download that stops in a row would leave a smaller figure there, and the rest of the file unseen."""
        self.file.seek(max(self.size - 5000, 0))
        ending = self.file.read().replace(b"\0", b"").decode("ascii", "replace")
        if (delimiter := self.table.sheet.delimiter) and not ending.endswith(("\n", "\r")):
            *whole, last = csv.reader(ending.splitlines()[-3:] or [""], delimiter=delimiter)
            is_short = len(last) < len(self.table.heading.cells) <= min(map(len, whole), default=0)
            if is_short and "".join(last)[:1].isdigit():  # A note under the table is short too.
                raise Refusal(f"{self.name} ends in the middle of its last row. Download it again.")

    def _without_asides(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Empty rows, notes, totals, and the heading again."""
        asides = [
            row["line"]
            for row in frame.filter(~pl.col(FACILITY).str.contains(r"^\d+$")).iter_rows(named=True)
            if plain(row[FACILITY]) == plain(FACILITY)
            or all(not name or is_only_total(name) for name in (row[NAME], row.get(SUBSTANCE, "")))
        ]
        return frame.filter(~pl.col("line").is_in(asides)) if asides else frame

    def _with_facilities(self, frame: pl.DataFrame) -> tuple[pl.DataFrame, list[tuple[object, ...]]]:
        """The rows of the year asked for, each with its facility's line, and the facilities that they bring."""
        if len(self._known) > REMEMBERED:
            self._known.clear()
        frame = frame.with_columns(
            key=pl.concat_str(*filter(None, (FACILITY, ANZSIC, self.year_column)), separator="\0")
        )
        firsts, facilities = frame.filter(pl.col("key").is_first_distinct()), []
        keys = firsts["key"].to_list()
        for row in firsts.filter(pl.Series([key not in self._known for key in keys], dtype=pl.Boolean)).to_dicts():
            if facility := self._facility(row["line"], row):
                facilities.append(facility)
            self._known[row["key"]] = row["line"] if facility else 0
        lines = {key: self._known[key] for key in keys}
        wanted = frame.with_columns(facility=_looked_up("key", lines, pl.UInt32)).filter(pl.col("facility") > 0)
        self.of_other_years += frame.height - wanted.height
        return wanted, facilities

    def _facility(self, line: int, row: dict[str, str]) -> tuple[object, ...] | None:
        year = self._read(_year, line, self.year_column, row[self.year_column]) if self.year_column else self.year
        if self.year_column and self.has_figures and year == years.UNSTATED:
            raise self._refusal(line, self.year_column, _BLANK)
        if self.year and year != self.year:
            return None
        number, details = cells.identifier(row[FACILITY]), self._details(*[row[column] for column in self._described])
        if not number or not details.name:
            raise self._refusal(line, NAME if number else FACILITY, _BLANK)
        if len(number) > cells.LONGEST_NAME:
            raise self._refusal(line, FACILITY, "This is too long to be a facility’s number.")
        anzsic = self._read(cells.anzsic, line, ANZSIC, row[ANZSIC])
        return line, number, year, cells.identifier(row[REPORT]) if REPORT in row else "", anzsic, *details

    def _read_details(self, *row: str) -> cells.Details:
        return cells.details(dict(zip(self._described, row, strict=True)), self.numbers)

    def _with_substances(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The rows whose substance the library has, with its code. The others are counted."""
        codes = {}
        for cell, line, rows in frame.group_by(SUBSTANCE, maintain_order=True).agg(pl.min("line"), pl.len()).rows():
            if not (name := cells.text(cell)[: cells.LONGEST_NAME]):
                raise self._refusal(line, SUBSTANCE, _BLANK)
            if substance := self.library.find_substance(name):
                codes[cell] = substance.code
            else:
                self.unmatched[name] += rows
            if len(self.unmatched) > MOST_UNMATCHED:
                raise self._refusal(line, SUBSTANCE, f"Over {MOST_UNMATCHED} names match no substance.")
        return frame.with_columns(substance=_looked_up(SUBSTANCE, codes, pl.String)).drop_nulls("substance")

    def _figures(self, frame: pl.DataFrame) -> pl.DataFrame:
        kg = {column: self._kilograms(frame, column) for column in AMOUNTS}
        media = {medium.value: kg[column] for medium, column in MEDIA.items()}
        if self.at.keys() >= set(AIR_PARTS):
            point, fugitive = (kg[column] for column in AIR_PARTS)
            media[Medium.AIR] = pl.coalesce(media[Medium.AIR], point + fugitive, point, fugitive)
        index = ["line", "facility", "substance"]
        figures = frame.select(*index, **media).unpivot(index=index).drop_nulls().sort("line")
        self.taken += (rows := figures["line"].n_unique())
        self.blank += frame.height - rows
        return figures

    def _kilograms(self, frame: pl.DataFrame, column: str) -> pl.Expr:
        """Plain numbers are read all at once, and any others one by one."""
        if column not in self.at:
            return pl.lit(None, pl.Float64)
        number = pl.col(column).cast(pl.Float64, strict=False)
        is_plain = number.is_between(float(SMALLEST), float(LARGEST)).fill_null(False) | (pl.col(column) == "0")
        if self.numbers.mark != ".":
            is_plain &= ~pl.col(column).str.contains(".", literal=True)
        others = frame.filter(~is_plain & pl.col(column).is_first_distinct()).select("line", column).rows()
        read = {
            cell: self._read(lambda cell: cells.kilograms(cell, self.numbers), line, column, cell)
            for line, cell in others
        }
        return pl.when(is_plain).then(number).otherwise(_looked_up(column, read, pl.Float64))

    def _read(self, read: Callable[[str], T], line: int, column: str, cell: str) -> T:
        try:
            return read(cell)
        except Ambiguous as error:
            raise self._refusal(line, column, f"{error} Save the file with a point for decimals throughout.") from None
        except ValueError as error:
            raise self._refusal(line, column, error) from None

    def _refusal(self, line: int, column: str, cause: object) -> Refusal:
        return Refusal(f"{self.table.sheet.place(line, self.table.heading.cell(self.at[column]))}: {cause}")


def _looked_up(column: str, values: dict[str, T], kind: type[pl.DataType]) -> pl.Expr:
    old, new = pl.Series(list(values), dtype=pl.String), pl.Series(list(values.values()), dtype=kind)
    return pl.col(column).replace_strict(old, new, default=None, return_dtype=kind)


@lru_cache(200)
def _year(cell: str) -> int:
    return years.read(text) if (text := cells.value(cell)) else years.UNSTATED
