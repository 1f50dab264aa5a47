"""A library's tables as spreadsheets hold them, and a whole library kept as a folder of CSV files."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from estimation.core.formula_guard import unguarded
from estimation.core.problems import MOST_REASONS, Problem, Refusal
from estimation.library import BadLibrary, Cells, Library
from estimation.library.tables import CORE_TABLES, TABLES
from estimation.readers.tables.sheets import LARGEST, Sheet, plain, read_sheets
from estimation.readers.text import read_bytes


@dataclass(frozen=True)
class TableRead:
    """One table's rows, by the number that an editor or a spreadsheet shows beside each."""

    sheet: Sheet
    rows: dict[int, dict[str, str]]
    unread_columns: list[str]


def read_library(folder: Path, name: str) -> Library:
    """A folder may be older than any table but the core ones, and lack its file."""
    paths = {table: folder / f"{table}.csv" for table in TABLES}
    read = {
        table: _read_file(path, table) for table, path in paths.items() if TABLES[table] in CORE_TABLES or path.exists()
    }
    cells = {table: list(found.rows.values()) for table, found in read.items()}
    try:
        if problems := list(doubtful_commas(cells)):
            raise BadLibrary(problems)
        return Library(cells, name)
    except BadLibrary as error:
        reasons = []
        for problem in error.problems[:MOST_REASONS]:
            table, *cell = problem.path
            found = read[str(table)]
            place = found.sheet.place(list(found.rows)[int(cell[0])], str(cell[1])) if cell else found.sheet.place()
            reasons.append(f"{place}: {problem.message}")
        raise Refusal(*reasons) from None


def doubtful_commas(cells: Cells) -> Iterator[Problem]:
    """In an amount, 1,165 is plainly over a thousand. In a factor or a constant, it may be from a European table."""
    for table, rows in cells.items():
        for column in TABLES[table].constants:
            for index, row in enumerate(rows):
                if "," in (text := row[column]) and re.fullmatch("-?[0-9]+,[0-9]{3}", text):
                    either = f"{text.replace(',', '.')} or {text.replace(',', '')}"
                    yield Problem((table, index, column), f"“{text}” could mean {either}. Write it without a comma.")


def _read_file(path: Path, table: str) -> TableRead:
    return read_table(read_sheets(read_bytes(path, most=LARGEST), str(path))[0], table)


def table_in(sheet: Sheet) -> str | None:
    """The table that a sheet holds: the one with most of its columns there, or else the one that it is named for."""
    shares = dict(_shares_of_columns(sheet))
    named = next((table for table in TABLES if plain(table) == plain(Path(sheet.name).stem)), None)
    likely = [table for table, (share, _) in shares.items() if share > 0.6]
    return max(likely, key=lambda table: (shares[table][1], shares[table][0], table == named), default=named)


def _shares_of_columns(sheet: Sheet) -> Iterator[tuple[str, tuple[float, int]]]:
    """For each table, the share that the sheet has of the columns that it needs, and how many it has in all."""
    for table, model in TABLES.items():
        if heading := sheet.heading(model.model_fields):
            headed = set(map(plain, heading.cells))
            found = {column for column in model.model_fields if plain(column) in headed}
            needed = model.model_fields.keys() - model.later_columns
            yield table, (len(found & needed) / len(needed), len(found))


def read_table(sheet: Sheet, table: str) -> TableRead:
    names = list(TABLES[table].model_fields)
    heading = sheet.heading(names)
    headed = [plain(cell) for cell in heading.cells] if heading else []
    # A blank cell often has a meaning, so a column that is absent or misspelt must not pass for a blank one.
    strange = set(headed).difference(map(plain, names))
    later = [name for name in TABLES[table].later_columns if plain(name) not in headed]
    lacking = {name for name in later if not get_close_matches(plain(name), strange, cutoff=0.8)}
    names = [name for name in names if name not in lacking]
    if (absent := [name for name in names if headed.count(plain(name)) != 1]) or not heading:
        place = sheet.place(heading.number if heading else None)
        raise Refusal(f"{place}: the heading must name each of these columns once: {', '.join(absent)}.")
    columns: Mapping[str, int] = {name: headed.index(plain(name)) for name in names}
    empty = dict.fromkeys(TABLES[table].model_fields, "")
    rows = {
        row.number: empty | {name: unguarded(row.cell(at)) for name, at in columns.items()}
        for row in sheet.under(heading).rows
    }
    unread = [cell for at, cell in enumerate(heading.cells) if cell and at not in columns.values()]
    return TableRead(sheet, {number: row for number, row in rows.items() if any(row.values())}, unread)
