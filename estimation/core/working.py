"""The working: the steps behind a figure, as plain data that can be stored, printed or turned into formulas."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from estimation.core import display
from estimation.core.figures import Citation, Figure, is_conversion

_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_SIGNS = str.maketrans({"*": "×", "/": "÷", "-": "−"})
_AS_GIVEN = 15  # Digits shown of an input or a factor, which is enough never to round one.


@dataclass(frozen=True, slots=True)
class Entered:
    """Where a number was entered: the material or source, the row within it, and the question."""

    part: str
    row: str
    label: str


@dataclass(frozen=True, slots=True)
class Term:
    """A number in a step: the result of the earlier step numbered `step`, or else something given.

    Terms with the same `given` number are one input or one factor, used twice. Equal values alone do not make them so.
    """

    name: str
    value: Decimal
    unit: str
    step: int | None = None
    citation: Citation | None = None
    notes: tuple[str, ...] = ()
    given: int | None = field(default=None, compare=False)
    entered: Entered | None = field(default=None, compare=False)

    @property
    def is_arithmetic(self) -> bool:
        """Whether this is only a part of the equation, such as its 273 or a change of unit."""
        return not self.step and not self.entered and (not self.name or is_conversion(self.name))

    def __str__(self) -> str:
        return display.quantity(self.value, self.unit, display.DIGITS if self.step else _AS_GIVEN)


@dataclass(frozen=True, slots=True)
class WorkingStep:
    """One line of working. `formula` is arithmetic on its terms, such as `{0} * (1 - {1})`."""

    number: int
    name: str
    formula: str
    terms: tuple[Term, ...]
    value: Decimal
    unit: str
    citation: Citation | None = None
    notes: tuple[str, ...] = ()

    @property
    def result(self) -> str:
        return display.quantity(self.value, self.unit)

    @property
    def in_numbers(self) -> str:
        return self._written(lambda term: f"({term})" if term.value < 0 else str(term))

    @property
    def in_words(self) -> str:
        return self._written(lambda term: f"{term.name} [{term.step}]" if term.step else term.name or str(term))

    @property
    def is_sum(self) -> bool:
        """Whether the step only adds its terms, so that it reads best as a column."""
        return len(self.terms) > 1 and self.formula == " + ".join(f"{{{n}}}" for n in range(len(self.terms)))

    @property
    def sourced_terms(self) -> list[Term]:
        """The given terms that have a citation or a note to show."""
        return list(dict.fromkeys(term for term in self.terms if term.citation or term.notes))

    def _written(self, write: Callable[[Term], str]) -> str:
        return self.formula.translate(_SIGNS).format(*map(write, self.terms))


class Working:
    """Numbers steps in the order in which they are needed, and gives each one once.

    What is given is numbered too, starting with the `inputs`: each is an answer, with the figures that hold it.
    """

    def __init__(self, inputs: Iterable[tuple[Entered, list[Figure]]] = ()) -> None:
        self._numbers: dict[Figure, int] = {}
        # A figure may be renamed or copied on its way into a step, but it keeps the very same Decimal.
        self._givens: dict[int, tuple[int, Entered | None]] = {
            id(figure.value): (number, entered)
            for number, (entered, figures) in enumerate(inputs, 1)
            for figure in figures
        }

    def number_of(self, figure: Figure) -> int | None:
        return self._numbers.get(figure)

    def numbers_of(self, figures: Mapping[str, Figure]) -> dict[str, int]:
        """The number of each figure that is a step, by the same key."""
        return {key: self._numbers[figure] for key, figure in figures.items() if figure in self._numbers}

    def steps(self, *figures: Figure) -> list[WorkingStep]:
        """The steps that lead to these figures, less any that an earlier call gave."""
        steps: list[WorkingStep] = []
        for figure in figures:
            self._visit(figure, steps)
        return steps

    def _visit(self, figure: Figure, steps: list[WorkingStep]) -> None:
        if figure in self._numbers:
            return
        for operand in figure.operands:
            self._visit(operand, steps)
        if figure.name and figure.operator:
            terms: list[Term] = []
            formula, _ = self._formula(figure, terms)
            number = self._numbers[figure] = len(self._numbers) + 1
            symbol, citation = figure.unit.symbol, figure.citation
            steps.append(
                WorkingStep(number, figure.name, formula, tuple(terms), figure.value, symbol, citation, figure.notes)
            )

    def _formula(self, figure: Figure, terms: list[Term]) -> tuple[str, int]:
        """The arithmetic of a figure, and how tightly it binds. Its numbers are appended to `terms`."""
        parts = [self._operand(operand, terms) for operand in figure.operands]
        if figure.operator == "=":
            return parts[0]
        if figure.operator in ("max", "min"):
            return f"{figure.operator}({'; '.join(text for text, _ in parts)})", 9
        binding = _PRECEDENCE[figure.operator]
        texts = []
        for position, (text, inner) in enumerate(parts):
            order_matters = figure.operator == "^" or (position > 0 and figure.operator in "-/")
            texts.append(f"({text})" if inner < binding or (inner == binding and order_matters) else text)
        return f" {figure.operator} ".join(texts), binding

    def _operand(self, figure: Figure, terms: list[Term]) -> tuple[str, int]:
        if step := self._numbers.get(figure):
            terms.append(Term(figure.name, figure.value, figure.unit.symbol, step))
        elif figure.operator:
            return self._formula(figure, terms)
        else:
            given, entered = self._givens.setdefault(id(figure.value), (len(self._givens) + 1, None))
            symbol = figure.unit.symbol
            terms.append(Term(figure.name, figure.value, symbol, None, figure.citation, figure.notes, given, entered))
        return f"{{{len(terms) - 1}}}", 9
