"""A record's figures beside those that today's method gives for its own inputs and library rows."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from estimation.assessment import assess
from estimation.core.codes import MEDIA
from estimation.core.figures import settled
from estimation.core.problems import Refusal
from estimation.inputs.validation import read_inputs
from estimation.library import BadLibrary, Library
from estimation.results.outcome import Outcome, outcome_of
from reporting.documents.record import Record
from reporting.documents.words import WAITING

Key = tuple[str, ...]
Writer = Callable[[Decimal, str], str]

_WAITING = WAITING.lower()


class FigureDifference(NamedTuple):
    name: str
    was: str
    now: str


@dataclass(frozen=True)
class Recalculation:
    figures_checked: int = 0
    by_key: Mapping[Key, FigureDifference] = field(default_factory=dict)
    new_errors: list[str] = field(default_factory=list)  # Such as questions that the method now asks.
    refusals: list[str] = field(default_factory=list)

    @property
    def differences(self) -> list[FigureDifference]:
        return list(self.by_key.values())


def _exact(value: Decimal, unit: str) -> str:
    return f"{settled(value):f} {unit}"


def recalculate(record: Record, written: Writer = _exact) -> Recalculation:
    """Two figures differ if they are `written` differently."""
    try:
        library = record.stored_library()
        outcome = outcome_of(assess(read_inputs(record.inputs, library), library))
    except Refusal as refusal:
        return Recalculation(refusals=[f"Its inputs cannot be read: {reason}" for reason in refusal.reasons])
    except BadLibrary as error:
        return Recalculation(refusals=[f"Its library cannot be read: {p.message}" for p in error.problems])
    stored, worked = (dict(_figures(each, library, written)) for each in (record.outcome, outcome))
    differences = {}
    for key, (name, _) in (worked | stored | worked).items():
        absent = "not reportable" if key[0] == "reportable" else "no figure"
        was, now = (figures.get(key, (name, absent))[1] for figures in (stored, worked))
        if key not in worked and _is_withheld(key, outcome):
            now = _WAITING
        if was != now:
            differences[key] = FigureDifference(name, was, now)
    known = {error.key for error in record.errors}
    errors = [found.message for found in outcome.findings if found.severity == "error" and found.key not in known]
    return Recalculation(len(stored), differences, errors)


def _is_withheld(key: Key, outcome: Outcome) -> bool:
    """Whether a figure is missing only until a question is answered, or until it is known to be reportable."""
    if key[0] not in ("total", "reportable"):
        return False
    if total := outcome.substances.get(key[1]):
        return bool(total.waits_for)
    undecided = (measure for each in outcome.thresholds for measure in each.measures if measure.state == "unknown")
    return any(measure.is_withheld and (measure.category != "1" or measure.code == key[1]) for measure in undecided)


def _figures(outcome: Outcome, library: Library, written: Writer) -> Iterator[tuple[Key, tuple[str, str]]]:
    """Each reported figure: a key that no change of wording affects, then its name and its value."""

    def said(value: Decimal | None, unit: str) -> str:
        return _WAITING if value is None else written(value, unit)

    yield ("categories",), ("Categories reached", ", ".join(outcome.categories) or "none")
    for code, total in outcome.substances.items():
        yield ("reportable", code), (total.name, "reportable")
        yield ("techniques", code), (f"{total.name}, technique codes", str(total.techniques))
        for to, kg in total.amounts.items():
            destination = MEDIA.get(to) or library.destination_names.get(to, to)
            yield ("total", code, to), (f"{total.name}, {destination.lower()}", written(kg, "kg"))
    yield ("fuel",), ("Fuel burnt", said(outcome.fuel_burnt_t, "t"))
    for code, used in outcome.use.items():
        yield ("use", code), (f"Use of {library.substance_names.get(code, code)}", said(used, "kg"))
    for measure in (measure for category in outcome.thresholds for measure in category.measures):
        stated = f"{said(measure.value, measure.unit)}, " if measure.value is not None or measure.is_withheld else ""
        key = ("threshold", measure.category, measure.code)
        yield key, (f"Category {measure.category}, {measure.name}", stated + measure.state)
