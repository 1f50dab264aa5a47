"""The working, set compactly for print. Sources whose steps have one shape share their formulas.

A PDF's memory and time grow with its elements, at about 10 kB each, so a cell here is one piece of text.
"""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, takewhile
from typing import NamedTuple

from estimation.core import display
from estimation.core.working import Term, WorkingStep
from estimation.results.breakdown import Breakdown, ResultLine
from reporting.documents.record import Record
from reporting.documents.steps import Note, letter, lines_by_step, notes_of, own_notes, same_as, words_of

MANY_STEPS = 1500  # In a longer working, like steps are lines of text, which cost a fifth of a table's rows.
ACROSS = 5  # Columns of figures.
_SHORT_SUM = 8  # Terms.
_LONG_RUN = 4  # Steps. Two sources are worth a table if they have this many, and three always are.
_SHORT_NAME = 16  # Characters. What tells like steps apart goes in their cells if it is this short, or else in a note.
_GAP, _NO_BREAK = "…", "\N{NO-BREAK SPACE}"


class Run(NamedTuple):
    """The steps of one source for one substance. A step that belongs to no source is a run with no name."""

    name: str
    steps: Sequence[WorkingStep]


class PrintedStep(NamedTuple):
    number: int
    name: str  # Empty if it is one of several like steps, whose formula stands above them.
    text: str
    result: str


@dataclass(frozen=True, slots=True)
class StepGroup:
    """Steps in a list. If they are alike, `name` and `words` are said once for them all."""

    steps: list[PrintedStep]
    name: str = ""
    words: str = ""


class WorkingTable(NamedTuple):
    heading: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True, slots=True)
class LikeSources:
    """Formulas on lettered quantities, and then each source's values of them."""

    count: int
    formulas: list[str]
    grids: list[WorkingTable]


@dataclass
class PrintedWorking:
    """The working of one substance, or of the thresholds."""

    lines: Mapping[int, Sequence[ResultLine]]
    like_sources: list[LikeSources] = field(default_factory=list)
    groups: list[StepGroup] = field(default_factory=list)
    notes: dict[Note, str] = field(default_factory=dict)

    def add(self, runs: Sequence[Run]) -> None:
        by_shape: dict[Hashable, list[Run]] = {}
        for run in runs:
            by_shape.setdefault(_shape(run), []).append(run)
        for like in by_shape.values():
            length = len(like[0].steps)
            if length == 1 and len(like) > 1 and not _only_gathers(like[0].steps[0]):
                self.groups.append(self._like_steps(like))
            elif length > 1 and len(like) > (1 if length >= _LONG_RUN else 2):
                self.like_sources.append(self._like_sources(like))
            else:
                self.groups += [StepGroup([self._step(step, run) for step in run.steps]) for run in like]

    def _step(self, step: WorkingStep, run: Run) -> PrintedStep:
        if earlier := same_as(step):
            text = f"= step {earlier}"
        elif step.is_sum and len(step.terms) > _SHORT_SUM and all(term.step for term in step.terms):
            text = f"= the sum of steps {_ranges([term.step or 0 for term in step.terms])}"
        elif step.is_sum:
            text = "= " + " + ".join(_value(t) if t.step else f"{t.name} {t}".strip() for t in step.terms)
        else:
            text = f"\n{words_of(step)} = {_in_numbers(step)}"
        text = "\n".join([text + self._marks(notes_of(step, brief=True)), *self._remarks(step)])
        return PrintedStep(step.number, _full_name(step, run), text, self._result(step))

    def _like_steps(self, runs: Sequence[Run]) -> StepGroup:
        steps = [run.steps[0] for run in runs]
        names = {_without_source(run.steps[0].name, run) for run in runs}
        name = names.pop() if len(names) == 1 and runs[0].name else ""
        rows = []
        for run, step in zip(runs, steps, strict=True):
            text = f"{run.name if name else _full_name(step, run)}: {_in_numbers(step)}{self._all_marks(step)}"
            rows.append(PrintedStep(step.number, "", text, self._result(step)))
        terms = zip(*(step.terms for step in steps), strict=True)
        words = _written(steps[0], [_term_name(like, runs) or str(like[0]) for like in terms])
        return StepGroup(rows, name or "Each of these", words)

    def _like_sources(self, runs: Sequence[Run]) -> LikeSources:
        quantities: dict[Hashable, tuple[str, str, list[str]]] = {}  # Each has a letter, a name and its cells.

        def lettered(key: Hashable, name: str, cells: list[str]) -> str:
            return quantities.setdefault(key, (letter(len(quantities)).upper(), name, cells))[0]

        def operand(terms: Sequence[Term]) -> str:
            key, cells = tuple((term.step, term.given) for term in terms), [_value(term) for term in terms]
            name = _term_name(terms, runs)
            if key in quantities or len(set(cells)) > 1:
                return f"{name} [{lettered(key, name, cells)}]".strip()
            return cells[0] if terms[0].is_arithmetic else f"{name} ({cells[0]})"

        formulas = []
        for steps in zip(*(run.steps for run in runs), strict=True):
            words = _written(steps[0], [operand(terms) for terms in zip(*(s.terms for s in steps), strict=True)])
            name, rests = _in_common([_without_source(s.name, run) for s, run in zip(steps, runs, strict=True)])
            is_brief = max(map(len, rests)) <= _SHORT_NAME
            named = [[] if is_brief else [_without_source(s.name, run)] for s, run in zip(steps, runs, strict=True)]
            marks = [self._all_marks(step, *own) for step, own in zip(steps, named, strict=True)]
            shared = marks[0] if len(set(marks)) == 1 else ""
            cells = [
                f"{self._result(step)}{_NO_BREAK}[{step.number}]{'' if shared else mark} {rest * is_brief}".strip()
                for step, mark, rest in zip(steps, marks, rests, strict=True)
            ]
            own = lettered(tuple((step.number, None) for step in steps), name, cells)
            formulas.append(f"[{own}] {name} = {words}{shared}")
        columns = [(f"[{own}] {name}".strip(), *cells) for own, name, cells in quantities.values()]
        return LikeSources(len(runs), formulas, list(_grids([run.name for run in runs], columns)))

    def _result(self, step: WorkingStep) -> str:
        is_replaced = any(line.replaced_by for line in self.lines.get(step.number, ()))
        return f"({step.result})" if is_replaced else step.result

    def _remarks(self, step: WorkingStep) -> Iterator[str]:
        yield from own_notes(step)
        for line in self.lines.get(step.number, ()):
            if line.replaced_by:
                yield f"Not counted: replaced by “{line.replaced_by}”."
            if line.note:
                yield f"Note: {line.note}"

    def _all_marks(self, step: WorkingStep, *remarks: str) -> str:
        said = (Note(remark, None) for remark in (*remarks, *self._remarks(step)))
        return self._marks([*notes_of(step, brief=True), *said])

    def _marks(self, notes: Sequence[Note]) -> str:
        letters = [self.notes.setdefault(note, letter(len(self.notes))) for note in notes]
        return f" (note{_NO_BREAK}{', '.join(letters)})" if letters else ""


def working_of(account: Breakdown) -> PrintedWorking:
    working = PrintedWorking(lines_by_step([account]))
    working.add([run for part in account.contributions for run in _separated(Run(part.name, part.steps))])
    for step in account.totals:
        working.add([Run("", [step])])
    return working


def threshold_working(record: Record) -> PrintedWorking:
    """Like steps are gathered as far as the next sum, which is usually one substance's use."""
    working = PrintedWorking({})
    for _, steps in groupby(record.outcome.threshold_working, _only_gathers):
        working.add([Run("", [step]) for step in steps])
    return working


def is_long(record: Record) -> bool:
    parts = (part for account in record.outcome.accounts for part in account.contributions)
    return sum(len(part.steps) for part in parts) + len(record.outcome.threshold_working) > MANY_STEPS


def _only_gathers(step: WorkingStep) -> bool:
    return step.is_sum or bool(same_as(step))


def _separated(run: Run) -> Iterator[Run]:
    """A step that neither uses another of its run nor is used by one, such as a fuel times a factor, stands alone."""
    numbers = {step.number for step in run.steps}
    linked = {n for step in run.steps for t in step.terms if t.step in numbers for n in (step.number, t.step)}
    yield from (Run(run.name, [step]) for step in run.steps if step.number not in linked)
    if linked:
        yield Run(run.name, [step for step in run.steps if step.number in linked])


def _shape(run: Run) -> Hashable:
    """All but the values, the citations and the names of steps."""
    own = {step.number: place for place, step in enumerate(run.steps)}

    def role(term: Term) -> Hashable:
        return term.unit, own.get(term.step) if term.step else _without_source(term.name, run)

    return tuple((step.formula, step.unit, *map(role, step.terms)) for step in run.steps)


def _grids(sources: list[str], quantities: Sequence[Sequence[str]]) -> Iterator[WorkingTable]:
    """Sources run down the page if their quantities fit across it, and otherwise across, a few at a time."""
    if len(quantities) <= ACROSS:
        heading, *rows = zip(["Source", *sources], *quantities, strict=True)
        yield WorkingTable(heading, rows)
        return
    for first in range(0, len(sources), ACROSS):
        some = slice(first, first + ACROSS)
        yield WorkingTable(["Quantity", *sources[some]], [[name, *cells[some]] for name, *cells in quantities])


def _full_name(step: WorkingStep, run: Run) -> str:
    return step.name if run.name in step.name else f"{step.name}, for {run.name}"


def _without_source(name: str, run: Run) -> str:
    if not run.name or run.name not in name:
        return name
    return re.sub(rf"(?<!\w){re.escape(run.name)}(?!\w)", _GAP, name, count=1)


def _term_name(terms: Sequence[Term], runs: Sequence[Run]) -> str:
    return _in_common([_without_source(term.name, run) for term, run in zip(terms, runs, strict=True)])[0]


def _in_common(names: Sequence[str]) -> tuple[str, list[str]]:
    """The words with which all the names start and end, and what each has between those."""
    if len(set(names)) == 1:
        return names[0], [""] * len(names)
    words = [name.split() for name in names]
    start = _common_start(words)
    rests = [own[len(start) :] for own in words]
    end = _common_start([rest[::-1] for rest in rests])[::-1]
    pattern = " ".join([*start, _GAP, *end]).replace(f"{_GAP} {_GAP}", _GAP)
    return pattern, [" ".join(rest[: len(rest) - len(end)]) for rest in rests]


def _common_start(names: Sequence[Sequence[str]]) -> list[str]:
    return [words[0] for words in takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))]


def _value(term: Term) -> str:
    text = f"({term})" if term.value < 0 else str(term)
    return (f"{text} [{term.step}]" if term.step else text).replace(" ", _NO_BREAK)


def _in_numbers(step: WorkingStep) -> str:
    return _written(step, [_value(term) for term in step.terms])


def _written(step: WorkingStep, texts: Sequence[str]) -> str:
    terms = (replace(term, name=text, step=None) for term, text in zip(step.terms, texts, strict=True))
    return replace(step, terms=tuple(terms)).in_words


def _ranges(numbers: Sequence[int]) -> str:
    """As in "3 to 7, 9 and 12"."""
    spans = [[n for _, n in span] for _, span in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])]
    texts = [f"{span[0]} to {span[-1]}" if len(span) > 1 else str(span[0]) for span in spans]
    return display.series(texts, most=len(texts)) if len(set(numbers)) == len(numbers) else ", ".join(map(str, numbers))
