"""Factors that are formulas, such as `1.165 * sulfur_percent + 0.4083`."""

import ast
import operator
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from simpleeval import SimpleEval

from estimation.core.figures import Figure, constant
from estimation.core.quantities import LARGEST, SMALLEST

VARIABLES = ("sulfur_percent", "load_factor", "ash_percent", "fluoride_ppm", "diesel_sulfur_percent")
LONGEST = 200
_LEAST = SMALLEST**2  # The least number, times the least variable.

_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: lambda figure: 0 - figure,
}
_WORDS = re.compile(r"(?:[-+*/()\s]|[0-9.]++(?:[eE][-+]?[0-9]++)?(?!\w)|[a-zA-Z_]\w*+)*+")
_SYNTAX = (ast.BinOp, ast.UnaryOp, ast.Name, ast.Load, *_OPERATORS)


@dataclass(frozen=True)
class Formula:
    text: str
    tree: ast.expr
    variables: tuple[str, ...]

    def evaluate(self, values: Mapping[str, Figure]) -> Figure:
        """The formula's arithmetic on these figures. Raises ArithmeticError if it has no answer for them."""
        evaluator = SimpleEval(operators=_OPERATORS, functions={}, names=dict(values))
        # Python reads a literal as a float, so take its digits from the text.
        evaluator.nodes[ast.Constant] = lambda node: constant(ast.get_source_segment(self.text, node) or "")
        figure: Figure = evaluator.eval(self.text, previously_parsed=self.tree)
        if not (figure.value == 0 or _LEAST <= figure.value <= LARGEST):
            raise ArithmeticError(self.text)
        return figure


@lru_cache(maxsize=1024)
def formula(text: str) -> Formula:
    """Read a formula of numbers, variables, brackets and + - * / ^."""
    if len(text) > LONGEST:
        raise ValueError(f"A formula can be {LONGEST} characters at most.")
    source = text.replace("^", "**").strip()
    unreadable = ValueError(f"“{text}” is not a number, “negligible”, “ND” or a formula of + - * / ^ and brackets.")
    # Python's parser warns of some things that are no formula, such as `1if`.
    if not _WORDS.fullmatch(source):
        raise unreadable
    try:
        tree = ast.parse(source, mode="eval").body
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant):
                constant(ast.get_source_segment(source, node) or "")
            elif not isinstance(node, _SYNTAX):
                raise unreadable
    except (SyntaxError, ArithmeticError):
        raise unreadable from None
    names = tuple(dict.fromkeys(node.id for node in ast.walk(tree) if isinstance(node, ast.Name)))
    for name in names:
        if name not in VARIABLES:
            raise ValueError(f"“{name}” is not a variable. A formula may use {' and '.join(VARIABLES)}.")
    return Formula(source, tree, names)
