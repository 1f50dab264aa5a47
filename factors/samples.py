"""What a factor comes to for a sample input, and which new values are too far from the old to pass unasked."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from pydantic import ValidationError

from estimation.core import display
from estimation.core.figures import Figure, constant, settled
from estimation.core.quantities import Quantity
from estimation.library.tables import TABLES, Factor, RowCells

# Neither is 0 or 1, which would hide a wrong power or coefficient.
VARIABLES = {
    "sulfur_percent": "0.8",
    "load_factor": "0.5",
    "ash_percent": "8",
    "fluoride_ppm": "20",
    "diesel_sulfur_percent": "0.05",
}
AMOUNT = 1000
JUMP = 10
IN_THE_UNIT = ("value", "condensable")  # A factor's columns that its unit applies to.

_ANY_FACTOR = dict.fromkeys(["process", "substance", "document", "table"], "any") | {
    "controlled": "no",
    "rating": "U",
    "standing": "npi",
}


def factor_in(row: RowCells) -> Factor:
    """A factor with this row's value and unit, whatever its other cells hold. Raises `ValidationError`."""
    return Factor.read(_ANY_FACTOR | {"value": row["value"], "unit": row["unit"]})


def variables_of(factor: Factor) -> str:
    names = factor.formula.variables if factor.formula else ()
    return display.series(f"{name} = {VARIABLES[name]}" for name in names)


def figure_of(factor: Factor) -> Figure | None:
    """The factor at the sample variables, unless it has no data. Raises `ArithmeticError` if it has no answer."""
    if factor.formula is None:
        return None
    return factor.given({name: constant(VARIABLES[name]) for name in factor.formula.variables})


def sample(row: RowCells) -> str:
    """A sentence on what a factor gives, or nothing if it cannot be worked out."""
    try:
        factor = factor_in(row)
        figure = figure_of(factor)
    except (ValidationError, ArithmeticError):
        return ""
    if figure is None:
        return "There is no data, so a report has no figure from this factor."
    amount = Figure(Decimal(AMOUNT), factor.per)
    gives = f"{amount} gives {(amount * figure).to('kg')}."
    return f"With {given}, the factor is {figure}, and {gives}" if (given := variables_of(factor)) else gives


@dataclass(frozen=True)
class Jump:
    column: str
    message: str


def jumps(table: str, old: RowCells, new: RowCells) -> Iterator[Jump]:
    """The values that are tenfold or more from those that they replace, whatever their units, as a slipped point is."""
    if table == "factors" and all(old.get(column) == new.get(column) for column in (*IN_THE_UNIT, "unit")):
        return
    before, after = _figures(table, old), _figures(table, new)
    for key in before.keys() & after.keys():
        if (was := before[key]) and (how := _how_far(was, after[key])):
            column = key.partition(".")[0]
            texts = [f"{row[column]} {row['unit']}" if table == "factors" else row[column] for row in (new, old)]
            yield Jump(column, f"“{texts[0]}” {how} “{texts[1]}”.")


def _figures(table: str, row: RowCells) -> dict[str, Figure | None]:
    try:
        if table == "factors":
            return {
                column: figure_of(factor_in({**row, "value": row[column]})) for column in IN_THE_UNIT if row.get(column)
            }
        read = TABLES[table].read(row)
    except (ValidationError, ArithmeticError):
        return {}
    figures: dict[str, Figure | None] = {column: value for column, value in read if isinstance(value, Quantity)}
    return figures | {f"defaults.{name}": value for name, value in getattr(read, "defaults", {}).items()}


def _how_far(old: Figure, new: Figure | None) -> str:
    if new is None:
        return "gives no figure, in place of"
    if new.unit.measure != old.unit.measure:
        return "is in another kind of unit, so it cannot be compared with"
    was, now = abs(settled(old.value)), abs(settled(new.to(old.unit).value))
    if now == was:
        return ""
    if now >= was * JUMP:
        return f"is {display.number(now / was, 3)} times" if was else "is more than zero, in place of"
    if now * JUMP <= was:
        return f"is 1/{display.number(was / now, 3)} of" if now else "counts as zero, in place of"
    return ""
