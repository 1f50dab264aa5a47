"""Checking that stored working holds together. It needs no method, so it suits a record of any version."""

import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal

from estimation.core.codes import MEDIA
from estimation.core.figures import settled
from estimation.core.working import WorkingStep
from estimation.results.outcome import Outcome

_TOKEN = re.compile(r"\{[0-9]+\}|[a-z]+\(|\S")
_BY_PRECEDENCE: list[dict[str, Callable[[Decimal, Decimal], Decimal]]] = [
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": operator.truediv},
    {"^": operator.pow},
]
_FUNCTIONS: dict[str, Callable[..., Decimal]] = {"(": Decimal, "max(": max, "min(": min}
# A formula does not say in which order a product or a sum was taken, and that can move the last of 28 digits.
_RELATIVE, _OF_LARGEST_TERM = Decimal("1e-15"), Decimal("1e-22")


def check_working(outcome: Outcome) -> tuple[int, list[str]]:
    """How many steps there are, and the faults."""
    steps = [step for account in outcome.accounts for part in account.contributions for step in part.steps]
    steps += [*(step for account in outcome.accounts for step in account.totals), *outcome.threshold_working]
    values = {step.number: step.value for step in steps}
    return len(steps), [*(fault for step in steps for fault in _step(step, values)), *_totals(outcome, values)]


def _step(step: WorkingStep, values: Mapping[int, Decimal]) -> Iterator[str]:
    place = f"Step {step.number}, {step.name}"
    for term in step.terms:
        if term.step and values.get(term.step) != term.value:
            yield f"{place}: it takes {_exact(term.value)} from step {term.step}, which does not give that."
    try:
        result = evaluated(step.formula, [term.value for term in step.terms])
    except (ArithmeticError, LookupError, TypeError, ValueError, RecursionError):
        yield f"{place}: its formula cannot be worked out."
        return
    cancelled = max(abs(term.value) for term in step.terms) if "-" in step.formula else 0
    if abs(result - step.value) > abs(result) * _RELATIVE + cancelled * _OF_LARGEST_TERM:
        yield f"{place}: the record has {_exact(step.value)}, but its working gives {_exact(result)}."


def _totals(outcome: Outcome, values: Mapping[int, Decimal]) -> Iterator[str]:
    """Each total is its step's result. One with no step is a stated zero."""
    if {account.substance for account in outcome.accounts} != outcome.substances.keys():
        yield "The record's totals and its working are not of the same substances."
        return
    for account in outcome.accounts:
        total = outcome.substances[account.substance]
        for to in total.amounts | account.total_steps:
            worked = values.get(account.total_steps[to]) if to in account.total_steps else Decimal(0)
            if (kg := total.amounts.get(to)) != worked:
                name = f"{total.name}, {MEDIA.get(to, to).lower()}"
                yield f"{name}: the record has {_exact(kg, 'kg')}, but its working gives {_exact(worked, 'kg')}."
    listed = {(transfer.substance, transfer.to): transfer.kg for transfer in outcome.transfers}
    if listed != {(code, to): kg for code, total in outcome.substances.items() for to, kg in total.transfers.items()}:
        yield "The record's table of transfers does not agree with its totals."


def evaluated(formula: str, terms: Sequence[Decimal]) -> Decimal:
    """Python's own parser would refuse a sum of a few thousand terms."""
    tokens = ["", *reversed(_TOKEN.findall(formula))]

    def expression(level: int = 0) -> Decimal:
        if level == len(_BY_PRECEDENCE):
            return operand()
        result = expression(level + 1)
        while tokens[-1] in _BY_PRECEDENCE[level]:
            result = _BY_PRECEDENCE[level][tokens.pop()](result, expression(level + 1))
        return result

    def operand() -> Decimal:
        if (token := tokens.pop()).startswith("{"):
            return terms[int(token[1:-1])]
        function, arguments = _FUNCTIONS[token], [expression()]
        while tokens.pop() == ";":
            arguments.append(expression())
        return function(*arguments)

    result = expression()
    if tokens != [""]:
        raise ValueError(formula)
    return result


def _exact(value: Decimal | None, unit: str = "") -> str:
    return "no figure" if value is None else f"{settled(value):f} {unit}".strip()
