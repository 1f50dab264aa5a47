"""One result, and the arithmetic that turns a laboratory's figures into those of an NPI substance."""

from decimal import Context, Decimal
from typing import NamedTuple

from estimation.core.units import ratio, unit
from estimation.readers.tables import cells

_MOST_STEPS = 24
_DIGITS = Context(prec=6)


class SampleResult(NamedTuple):
    """`sample` is the same for the results of one sample. `value` is None if it has only a volume."""

    sample: tuple[object, ...]
    volume: str
    value: Decimal | None = None
    symbol: str = ""
    is_undetected: bool = False
    is_over: bool = False


def written(result: SampleResult) -> str:
    return "" if result.value is None else f"{'<' * result.is_undetected}{cells.written(result.value)} {result.symbol}"


def listed(steps: list[str]) -> str:
    return "; ".join(steps[:_MOST_STEPS]) + "; and so on" * (len(steps) > _MOST_STEPS)


def converted(results: list[SampleResult], times: Decimal) -> tuple[list[SampleResult], list[str]]:
    after = [result._replace(value=result.value and _DIGITS.multiply(result.value, times)) for result in results]
    return after, [f"{written(old)} is {written(new)}" for old, new in zip(results, after, strict=True) if old.value]


def added(parts: list[list[SampleResult]]) -> tuple[list[SampleResult], list[str]]:
    """Sample by sample. Beside a part that was detected, one that was not counts as half its limit."""
    by_sample = [{result.sample: result for result in part} for part in parts]
    sums, steps = [], []
    for sample, first in {sample: result for part in by_sample for sample, result in part.items()}.items():
        terms = [term for part in by_sample if (term := part.get(sample)) and term.value is not None]
        if len(terms) < len(parts):
            sums.append(first._replace(value=None, is_undetected=False))
            continue
        is_undetected, value = all(term.is_undetected for term in terms), Decimal(0)
        for term in terms:
            scale = ratio(unit(term.symbol), unit(terms[0].symbol)) / (2 if term.is_undetected > is_undetected else 1)
            value += (term.value or 0) * Decimal(scale.numerator) / scale.denominator
        sums.append(terms[0]._replace(value=value, is_undetected=is_undetected))
        shown = ("half of " * (term.is_undetected > is_undetected) + written(term) for term in terms)
        steps.append(f"{' + '.join(shown)} = {written(sums[-1])}")
    return sums, steps
