"""A step of the working as a spreadsheet's formula."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import accumulate

from estimation.core.working import Term, WorkingStep

LONGEST = 8000  # Excel calls a file damaged if a formula has over 8,192 characters.


def formula_of(step: WorkingStep, cell_of: Callable[[Term], str], aside: Callable[[str], str]) -> str:
    """`aside` takes a part of a formula that is too long, such as a sum of a thousand samples, and gives its cell."""
    numbers = (literal(term.value) if term.is_arithmetic else cell_of(term) for term in step.terms)
    return _fitted(step.formula.upper().replace(";", ",").replace(" ", "").format(*numbers), aside)


def literal(value: Decimal) -> str:
    return f"({value:f})" if value < 0 else f"{value:f}"


def _fitted(formula: str, aside: Callable[[str], str]) -> str:
    """Only a sum can be long. It is cut in two at its middle sign, wherever in the formula it is."""
    if len(formula) <= LONGEST:
        return formula
    if signs := list(_outside_brackets(formula, "+")):
        middle = signs[len(signs) // 2]
        return "+".join(aside(_fitted(half, aside)) for half in (formula[:middle], formula[middle + 1 :]))
    brackets = list(_outside_brackets(formula, "()"))
    start, end = max(zip(brackets[::2], brackets[1::2], strict=True), key=lambda pair: pair[1] - pair[0])
    return _fitted(formula[:start] + aside(_fitted(formula[start + 1 : end], aside)) + formula[end + 1 :], aside)


def _outside_brackets(formula: str, characters: str) -> Iterator[int]:
    """The positions of these characters. The outermost brackets count as outside."""
    depths = accumulate((character == "(") - (character == ")") for character in formula)
    for position, (character, depth) in enumerate(zip(formula, depths, strict=True)):
        if character in characters and depth == (character == "("):
            yield position
