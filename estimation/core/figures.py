"""A number that remembers how it was made.

Arithmetic on figures builds a tree. A leaf is something given: an input, a factor or a constant. A figure that is
`named` is one step of the working, and later steps refer to it by that name. Every change of unit is a visible
multiplication, so each step can be repeated on a calculator.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache

from estimation.core import display
from estimation.core.units import ONE, Unit, ratio, unit

_DECIDING = Context(prec=20)


def settled(value: Decimal) -> Decimal:
    """The value at 20 significant digits, so that the residue of a division decides no comparison."""
    return value.normalize(_DECIDING)


@dataclass(frozen=True, slots=True)
class Citation:
    """Where a number or an equation comes from. If that is a library, `row` is the table's name and the row's."""

    document: str
    table: str = ""
    rating: str = ""
    standing: str = ""
    row: tuple[str, str] | None = None

    def __str__(self) -> str:
        return f"{self.document}, {self.table}" if self.table else self.document


class Figure:
    __slots__ = ("citation", "name", "notes", "operands", "operator", "unit", "value")

    def __init__(self, value: Decimal, unit: Unit = ONE, operator: str = "", operands: tuple["Figure", ...] = ()):
        self.value = value
        self.unit = unit
        self.operator = operator
        self.operands = operands
        self.name = ""
        self.citation: Citation | None = None
        self.notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return display.quantity(self.value, self.unit.symbol)

    def __repr__(self) -> str:
        return f"<Figure {self.name}: {self}>"

    def named(self, name: str, citation: Citation | str | None = None, *notes: str) -> "Figure":
        """This figure as a step of the working or, if it is a nameless leaf, as something given."""
        operator, operands = ("=", (self,)) if self.name else (self.operator, self.operands)
        figure = Figure(self.value, self.unit, operator, operands)
        figure.name = name
        figure.citation = Citation(citation) if citation and isinstance(citation, str) else citation or None
        figure.notes = tuple(filter(None, notes))
        return figure

    def to(self, target: Unit | str) -> "Figure":
        """The same quantity in another unit. Raises if that unit measures something else."""
        new = unit(target) if isinstance(target, str) else target
        if new is self.unit:
            return self
        figure = self
        for operator, factor in _conversion(self.unit, new):
            figure = figure * factor if operator == "*" else figure / factor
        if figure is self:
            return self.read_as(new)
        figure.unit = new
        return figure

    def read_as(self, target: Unit | str) -> "Figure":
        """The same number with another unit, for an equation whose constants carry the change of unit."""
        new = unit(target) if isinstance(target, str) else target
        if self.operator and not self.name:
            return Figure(self.value, new, self.operator, self.operands)
        return Figure(self.value, new, "=", (self,))

    @property
    def bare(self) -> "Figure":
        return self.read_as(ONE)

    def givens(self) -> Iterator["Figure"]:
        """The inputs and factors that this was worked out from."""
        for operand in self.operands:
            yield from operand.givens()
        if self.name and not self.operator and not is_conversion(self.name):
            yield self

    def reaches(self, other: "Figure") -> bool:
        """Whether this is as much as the other, or more."""
        return settled(self.value) >= settled(other.to(self.unit).value)

    def exceeds(self, other: "Figure") -> bool:
        return not other.reaches(self)

    def at_least(self, floor: "Operand") -> "Figure":
        other = _figure(floor).to(self.unit)
        return Figure(max(self.value, other.value), self.unit, "max", (self, other))

    def at_most(self, ceiling: "Operand") -> "Figure":
        other = _figure(ceiling).to(self.unit)
        return Figure(min(self.value, other.value), self.unit, "min", (self, other))

    def __add__(self, other: "Operand") -> "Figure":
        other = _figure(other).to(self.unit)
        return Figure(self.value + other.value, self.unit, "+", (self, other))

    def __sub__(self, other: "Operand") -> "Figure":
        other = _figure(other).to(self.unit)
        equal = settled(self.value) == settled(other.value)
        return Figure(Decimal(0) if equal else self.value - other.value, self.unit, "-", (self, other))

    def __mul__(self, other: "Operand") -> "Figure":
        other = _figure(other)
        return Figure(self.value * other.value, self.unit * other.unit, "*", (self, other))

    def __truediv__(self, other: "Operand") -> "Figure":
        other = _figure(other)
        return Figure(self.value / other.value, self.unit / other.unit, "/", (self, other))

    def __pow__(self, other: "Operand") -> "Figure":
        other = _figure(other).to(ONE)
        return Figure(self.to(ONE).value ** other.value, ONE, "^", (self, other))

    def __radd__(self, other: int) -> "Figure":
        return constant(other) + self

    def __rsub__(self, other: int) -> "Figure":
        return constant(other) - self


Operand = Figure | int


def constant(value: int | str | Decimal, symbol: str = "") -> Figure:
    return Figure(Decimal(value), unit(symbol))


def _figure(operand: Operand) -> Figure:
    return operand if isinstance(operand, Figure) else constant(operand)


def total(figures: Iterable[Figure], symbol: str = "kg") -> Figure:
    """A sum, as one operation however many terms it has."""
    target = unit(symbol)
    terms = tuple(figure.to(target) for figure in figures)
    if len(terms) == 1:
        return terms[0]
    return Figure(sum((term.value for term in terms), Decimal(0)), target, "+" if terms else "", terms)


def mean(figures: list[Figure], symbol: str) -> Figure:
    return total(figures, symbol) / len(figures) if len(figures) > 1 else figures[0].to(symbol)


def is_conversion(name: str) -> bool:
    """Whether this is what `_conversion` calls its number, such as "(GJ to MJ)"."""
    return name.startswith("(") and name.endswith(")") and " to " in name


@cache
def _conversion(old: Unit, new: Unit) -> tuple[tuple[str, Figure], ...]:
    """The multiplication or division that changes a unit, by a number that can be written out in full."""
    factor = ratio(old, new)

    def exact(fraction: Fraction) -> Figure | None:
        value = Decimal(fraction.numerator) / fraction.denominator
        name = display.symbol(f"({old.symbol or 'fraction'} to {new.symbol or 'fraction'})")
        return Figure(value).named(name) if value == fraction else None

    if factor == 1:
        return ()
    times, over = exact(factor), exact(1 / factor)
    if over and (factor.numerator == 1 or not times):
        return (("/", over),)
    if times:
        return (("*", times),)
    return ("*", constant(factor.numerator)), ("/", constant(factor.denominator))
