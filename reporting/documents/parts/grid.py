"""The grid, set out for its template."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from estimation.calculation.totals import Total
from estimation.core import display
from estimation.core.codes import ABBREVIATIONS, TOTAL_VOC
from estimation.results.grid import CellState, Grid, GridCell, GridRow

_TRAILING = re.compile(r" (?:& |and )compounds$| \([^()]*\)$")  # A synonym, or what a heading can do without.
_WORDS = {
    CellState.NONE: "None",
    CellState.NOT_ESTIMATED: "Not estimated",
    CellState.NO_FACTOR: "No factor",
    CellState.OPEN: "To do",
    CellState.UNFINISHED: "Not finished",
    CellState.WAITING: "Question",
}


class ShownCell(NamedTuple):
    code: str
    state: str
    text: str
    transferred: str


@dataclass(frozen=True)
class ShownRow:
    row: GridRow
    cells: list[ShownCell | None]
    open_names: str  # The substances that it can be answered for at once.


@dataclass(frozen=True)
class GridColumn:
    total: Total
    open_cells: int
    is_unfinished: bool  # Some cell is still to do, so its total may grow.

    @property
    def name(self) -> str:
        return ABBREVIATIONS.get(self.total.code) or _TRAILING.sub("", self.total.name)

    @property
    def is_unexplained(self) -> bool:
        """No source has a figure for it or is still to be answered, and nothing says why."""
        total = self.total
        return not (total.has_figure or total.waits_for or total.reason or total.not_estimated or self.open_cells)

    @property
    def emitted(self) -> str:
        total = self.total
        if "emitted" in total.flows:
            return display.summary(total.flows["emitted"])
        if total.waits_for:
            return _WORDS[CellState.WAITING]
        return _WORDS[CellState.NOT_ESTIMATED] if total.reason or total.not_estimated else ""

    @property
    def transferred(self) -> str:
        return display.summary(self.total.flows["transferred"]) if self.total.transfers else ""


class ShownGrid:
    """Total VOC comes first, then the substances that are reportable for use, and then those of burning."""

    def __init__(self, grid: Grid):
        totals = sorted(grid.totals, key=lambda total: (total.code != TOTAL_VOC, total.categories[0].startswith("2")))
        self.columns = [_column(total, grid) for total in totals]
        self.rows = [
            ShownRow(
                row,
                [_shown(total.code, cell) if (cell := row.cells.get(total.code)) else None for total in totals],
                display.series(c.name for c in self.columns if _is_open(row.cells.get(c.total.code))),
            )
            for row in grid.rows
        ]

    @property
    def reasons(self) -> list[tuple[str, str, str, str]]:
        """Each reason that a source gives: the source, the answer, the substances and the words."""
        said: dict[tuple[str, str, str], list[str]] = {}
        names = {column.total.code: column.name for column in self.columns}
        for row in (shown.row for shown in self.rows):
            for code, cell in row.cells.items():
                if cell.reason:
                    said.setdefault((row.name, _WORDS[cell.state], cell.reason), []).append(names[code])
        return [(name, word, display.series(codes, most=100), reason) for (name, word, reason), codes in said.items()]


def _column(total: Total, grid: Grid) -> GridColumn:
    states = [cell.state for row in grid.rows if (cell := row.cells.get(total.code))]
    return GridColumn(total, states.count(CellState.OPEN), CellState.OPEN in states or CellState.UNFINISHED in states)


def _is_open(cell: GridCell | None) -> bool:
    return cell is not None and cell.state is CellState.OPEN


def _shown(code: str, cell: GridCell) -> ShownCell:
    emitted, transferred = ("" if kg is None else display.summary(kg) for kg in (cell.emitted, cell.transferred))
    return ShownCell(code, cell.state.value, _WORDS.get(cell.state, emitted), transferred)
