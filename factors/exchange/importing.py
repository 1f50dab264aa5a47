"""What an upload would do to the library."""

import re
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from estimation.library import Cells
from estimation.library.tables import TABLES, RowCells
from factors.cells import by_identity, without_stale_original
from factors.checks import Fault
from factors.differences import Difference, differences
from factors.drafts import Workspace
from factors.exchange.uploads import Found
from factors.models import Upload
from factors.wording import table_title

_NUMBER = re.compile(r"[-+]?[0-9]*\.?[0-9]+([eE][-+]?[0-9]{1,3})?")
_FLAGS = dict.fromkeys(["yes", "y", "true", "1"], "yes") | dict.fromkeys(["no", "n", "false", "0"], "no")
_PROSE = ("name", "document", "table", "note", "caution")  # Where section 3.10 is not section 3.1.


class BadRow(NamedTuple):
    place: str
    column: str
    message: str


class Import:
    def __init__(self, upload: Upload, workspace: Workspace):
        self.upload, self.workspace = upload, workspace
        self._places: dict[tuple[str, int | None], str] = {}
        self.cells: Cells = {
            table: self._rows(table, upload.tables[table]) if table in upload.tables else workspace.cells[table]
            for table in TABLES
        }

    def _rows(self, table: str, found: Found) -> list[RowCells]:
        held = by_identity(table, self.workspace.cells)
        rows = list(held.values()) if self.upload.keeps_other_rows else []
        replaceable = {identity: index for index, identity in enumerate(held)} if rows else {}
        self._places[table, None] = found["place"]
        for place, row in zip(found["places"], found["rows"], strict=True):
            identity = TABLES[table].identity_in(row)
            index = replaceable.pop(identity, len(rows))
            rows[index : index + 1] = [_as_meant(table, row, held.get(identity, {}))]
            self._places[table, index] = place
        return rows

    @property
    def tables(self) -> list[tuple[str, str, int]]:
        """Each table that was found, with where it was and how many rows it has."""
        found = self.upload.tables
        return [
            (table_title(table), found[table]["place"], len(found[table]["rows"])) for table in TABLES if table in found
        ]

    @cached_property
    def bad_rows(self) -> list[BadRow]:
        faults = self.workspace.faults_brought_by(self.cells)
        return [BadRow(self._place(fault), fault.column, fault.message) for fault in faults]

    def _place(self, fault: Fault) -> str:
        if place := self._places.get((fault.table, fault.index)):
            return place
        if fault.index is None:
            return table_title(fault.table)
        title = self.workspace.names.title(fault.table, self.cells[fault.table][fault.index])
        return f"{table_title(fault.table)}, “{title}”, which is in the library and not in the file"

    @cached_property
    def differences(self) -> list[Difference]:
        return differences(self.workspace.cells, self.cells)

    @cached_property
    def jumps(self) -> list[str]:
        return self.workspace.jumps(self.differences)


def _as_meant(table: str, row: RowCells, held: RowCells) -> RowCells:
    """A row without a spreadsheet's own spellings: TRUE is yes, and 285 is no change from 285.0."""
    if row == held:
        return held
    cells = {}
    for column in TABLES[table].model_fields:
        text, old = row[column], held.get(column, "")
        if TABLES[table].is_flag(column):
            text = _FLAGS.get(text.lower(), text)
        elif column in ("rating", "standing"):
            text = text.upper() if column == "rating" else text.lower()
        elif column not in _PROSE and all(map(_NUMBER.fullmatch, (old, text))) and Decimal(old) == Decimal(text):
            text = old
        cells[column] = text
    return without_stale_original(cells, held)
