"""A threshold category, laid out as bars."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from estimation.calculation.thresholds import Category, Measure
from estimation.core import display
from reporting.documents.words import VERDICTS

# A whole track stands for this many times the limit. The stylesheet puts the limit's mark at 75% to match.
_TRACK = Decimal(4) / 3

_MEANINGS = {
    "1": "Each substance that reaches the limit is reportable.",
    "1a": "Reaching a limit makes Total VOC reportable.",
    "1b": "Reaching the limit makes mercury reportable.",
    "2a": "Reaching either limit makes every Category 2a substance reportable.",
    "2b": "Reaching any limit makes every Category 2a and 2b substance reportable.",
    "3": "Reaching either limit makes both substances reportable.",
}


@dataclass(frozen=True, slots=True)
class Bar:
    measure: Measure
    width: str
    classes: str


@dataclass(frozen=True, slots=True)
class Chart:
    verdict: str
    meaning: str
    bars: list[Bar]
    traces: str


def chart(category: Category) -> Chart:
    traces = [measure for measure in category.measures if measure.is_trace]
    bars = [_bar(measure) for measure in category.measures if not measure.is_trace]
    return Chart(VERDICTS[category.state], _MEANINGS[category.code], bars, _traces(traces))


def limit_documents(categories: Iterable[Category]) -> list[tuple[list[str], str]]:
    """Where the limits come from, each with the codes of the categories that it is true of."""
    groups: dict[str, list[str]] = {}
    for category in categories:
        if documents := "; ".join(dict.fromkeys(measure.document for measure in category.measures)):
            groups.setdefault(f"{documents}. {category.note}".strip(), []).append(category.code)
    return [(codes, text) for text, codes in groups.items()]


def width(fraction: Decimal) -> str:
    """A CSS width. Anything above zero stays visible."""
    return f"{min(max(fraction * 100, Decimal('0.6')), 100):.1f}%" if fraction else "0"


def _bar(measure: Measure) -> Bar:
    fraction = (measure.value or Decimal(0)) / measure.limit / _TRACK
    traits = {measure.state: True, "bounded": bool(measure.bound), "beyond": fraction > 1}
    return Bar(measure, width(fraction), " ".join(f"doc-{trait}" for trait, holds in traits.items() if holds))


def _traces(measures: list[Measure]) -> str:
    if not measures:
        return ""
    names = display.series((measure.name.removeprefix("Use of ") for measure in measures), most=len(measures))
    largest = max(measures, key=lambda measure: measure.value or 0)
    size = "The largest" if len(measures) > 1 else "It"
    return f"Traces only: {names}. {size} is {largest.value_text}, against a limit of {largest.limit_text}."
