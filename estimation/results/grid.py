"""The whole report at a glance: sources down, reportable substances across.

It is derived, from an assessment or from a stored outcome, so a record holds nothing for it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Any

from estimation.assessment import Assessment
from estimation.calculation.totals import Total
from estimation.calculation.trace import Fate
from estimation.core.codes import MEDIA
from estimation.library.tables.source_kinds import SourceKind
from estimation.results.outcome import Outcome

At = tuple[str, str]  # A source's key, and a substance's code.


class CellState(StrEnum):
    FIGURE = "figure"
    NONE = "none"
    NOT_ESTIMATED = "not-estimated"
    NO_FACTOR = "no-factor"  # Burning may form it, and the library has no figure. The total is partial.
    OPEN = "open"  # The source may emit it, and nothing is said.
    UNFINISHED = "unfinished"
    WAITING = "waiting"  # For the answer to a question.


TO_DO = (CellState.OPEN, CellState.UNFINISHED, CellState.WAITING)


@dataclass(slots=True)
class GridCell:
    """Amounts are unrounded kilograms."""

    state: CellState
    emitted: Decimal | None = None
    transferred: Decimal | None = None
    reason: str = ""


@dataclass(slots=True)
class GridRow:
    """It has a cell only for a substance that concerns it."""

    key: str
    name: str
    kind: str
    cells: dict[str, GridCell] = field(default_factory=dict)

    @property
    def to_do(self) -> list[str]:
        return [code for code, cell in self.cells.items() if cell.state in TO_DO]


@dataclass(frozen=True, slots=True)
class Grid:
    totals: list[Total]
    rows: list[GridRow]


def grid_of(assessment: Assessment, also_open: Iterable[At] = ()) -> Grid:
    inputs = assessment.inputs
    unfinished = {place.source for place in inputs.unfinished_places}
    gaps = [*also_open, *((key, code) for key, codes in assessment.open_at.items() for code in codes)]
    marks = {at: CellState.UNFINISHED if at[0] in unfinished else CellState.OPEN for at in gaps}
    amounts: dict[At, list[tuple[str, Decimal]]] = defaultdict(list)
    for code, results in assessment.results.items():
        for result in results:
            amounts[result.origin.place.source, code].append((result.to, result.kg.value))
    for emissions in assessment.sources:
        marks |= {(emissions.source.key, gap.substance): CellState.UNFINISHED for gap in emissions.gaps}
        marks |= {(emissions.source.key, code): CellState.WAITING for code in emissions.withheld}
    kinds = assessment.library.table(SourceKind).names
    return _grid(list(assessment.substances.values()), inputs.as_typed.get("sources", []), kinds, amounts, marks)


def stored_grid(outcome: Outcome, inputs: Mapping[str, Any], library: Mapping[str, list[dict[str, str]]]) -> Grid:
    """The grid as it was signed, from a record's three fields of those names."""
    marks: dict[At, CellState] = {}
    for finding in outcome.findings:
        if finding.code == "source-unanswered" and finding.place.source:
            marks |= {(finding.place.source, code): CellState.OPEN for code in finding.basis.split()}
    amounts: dict[At, list[tuple[str, Decimal]]] = {}
    for account in outcome.accounts:
        for part in account.contributions:
            at = part.source, account.substance
            if lines := [(line.to, line.kg) for line in part.lines if not line.replaced_by]:
                amounts[at] = lines
            if part.waits_for or any(line.fate is Fate.LOST and line.kg is None for line in part.ledger):
                marks[at] = CellState.WAITING if part.waits_for else CellState.UNFINISHED
    kinds = {row["code"]: row["name"] for row in library.get(SourceKind.table_name, [])}
    totals = [outcome.substances[account.substance] for account in outcome.accounts]
    return _grid(totals, inputs.get("sources", []), kinds, amounts, marks)


def _grid(
    totals: list[Total],
    sources: Sequence[Mapping[str, Any]],
    kinds: Mapping[str, str],
    amounts: Mapping[At, list[tuple[str, Decimal]]],
    marks: Mapping[At, CellState],
) -> Grid:
    lacking = {(name, total.code) for total in totals for name in total.lacking_from}
    rows = []
    for source in sources:
        key, stated = str(source["key"]).strip(), _statements(source)
        rows.append(row := GridRow(key, str(source.get("name") or key).strip(), kinds.get(source.get("kind", ""), "")))
        for code in (total.code for total in totals):
            if mark := marks.get((key, code)):
                row.cells[code] = GridCell(mark)
            elif sent := amounts.get((key, code)):
                emitted, transferred = ([kg for to, kg in sent if (to in MEDIA) is way] for way in (True, False))
                row.cells[code] = GridCell(CellState.FIGURE, _sum(emitted), _sum(transferred))
            elif code in stated:
                row.cells[code] = stated[code]
            elif (row.name, code) in lacking:
                row.cells[code] = GridCell(CellState.NO_FACTOR)
    return Grid(totals, rows)


def _statements(source: Mapping[str, Any]) -> dict[str, GridCell]:
    cells = {code: GridCell(CellState.NONE) for code in source.get("none_of", [])}
    for name, state in (("not_emitted", CellState.NONE), ("not_estimated", CellState.NOT_ESTIMATED)):
        cells |= {row["substance"]: GridCell(state, reason=row["reason"]) for row in source.get(name, [])}
    return cells


def _sum(amounts: list[Decimal]) -> Decimal | None:
    return sum(amounts, Decimal(0)) if amounts else None
