"""Steps of working, laid out as a table. Each citation is a lettered note beneath it, given once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase
from typing import NamedTuple

from estimation.core import display
from estimation.core.figures import Citation
from estimation.core.findings import Place
from estimation.core.working import Term, WorkingStep
from estimation.results.breakdown import Breakdown, ResultLine
from reporting.documents.words import cited

# In print, a word stands for each standing, and a key gives it in full. The usual one goes without saying.
STANDING_WORDS = {"npi": "", "derived": "derived", "us-epa": "second hand", "unconfirmed": "unconfirmed"}
_LINE = 90  # Characters.


@dataclass(frozen=True, slots=True)
class StepRow:
    step: WorkingStep
    words: str
    numbers: str
    same_as: int | None  # The earlier step whose result this one only carries forward.
    letters: str
    remarks: Sequence[str]
    lines: Sequence[ResultLine]

    @property
    def fits_a_line(self) -> bool:
        return len(self.words) + len(self.numbers) <= _LINE

    @property
    def is_replaced(self) -> bool:
        return any(line.replaced_by for line in self.lines)


class Note(NamedTuple):
    text: str
    row: tuple[str, str] | None  # The library's table and row that it cites, for a page to link to.


@dataclass(frozen=True, slots=True)
class StepTable:
    rows: list[StepRow]
    notes: list[tuple[str, Note]]


def laid_out(steps: Iterable[WorkingStep], lines: Mapping[int, Sequence[ResultLine]] | None = None) -> StepTable:
    """`lines` holds the results that each step gives, where their notes are to be shown beside the working."""
    letters: dict[Note, str] = {}
    rows = []
    for step in steps:
        marks = [letters.setdefault(note, letter(len(letters))) for note in notes_of(step)]
        words, numbers = ("", "") if step.is_sum else (words_of(step), step.in_numbers)
        own_lines = lines.get(step.number, ()) if lines else ()
        rows.append(StepRow(step, words, numbers, same_as(step), ", ".join(marks), own_notes(step), own_lines))
    return StepTable(rows, [(mark, note) for note, mark in letters.items()])


def steps_of(account: Breakdown) -> list[WorkingStep]:
    """All of an account's working. A step such as "Run 1" is told which source it is for."""
    steps = [
        step if part.name in step.name else replace(step, name=f"{step.name}, for {part.name}")
        for part in account.contributions
        for step in part.steps
    ]
    return [*steps, *account.totals]


def lines_by_step(accounts: Iterable[Breakdown]) -> dict[int, list[ResultLine]]:
    """The results that have something to be said at their step: that they were replaced, or the reporter's note."""
    found: dict[int, list[ResultLine]] = {}
    noted: set[Place] = set()  # An estimate may give several results, and its note goes with the first.
    for line in (line for account in accounts for part in account.contributions for line in part.lines):
        if line.step and (line.replaced_by or (line.note and line.place not in noted)):
            noted.add(line.place)
            found.setdefault(line.step, []).append(line)
    return found


def replaced_by_step(account: Breakdown) -> dict[int, list[ResultLine]]:
    lines = lines_by_step([account])
    return {number: [line for line in lines[number] if line.replaced_by] for number in lines}


def words_of(step: WorkingStep) -> str:
    """If the names of earlier steps would make a wall of text, their numbers stand for them."""
    if len(words := step.in_words) <= 1.5 * _LINE:
        return words
    return replace(step, terms=tuple(replace(t, name="step") if t.step else t for t in step.terms)).in_words


def same_as(step: WorkingStep) -> int | None:
    return step.terms[0].step if step.formula == "{0}" and step.terms[0].unit == step.unit else None


def own_notes(step: WorkingStep) -> Sequence[str]:
    """Those of a factor go with its citation."""
    return () if _is_factor(step) else step.notes


def _is_factor(step: WorkingStep) -> bool:
    """A factor that is worked out from a formula is cited like one that is given."""
    return bool(step.citation and step.citation.rating)


def notes_of(step: WorkingStep, brief: bool = False) -> list[Note]:
    """Where a step's equation and its given numbers come from. Numbers with one origin share a note.

    In print, which is `brief`, so do rows of the library that cite one table. On a page, each has its own link.
    """

    cite = _cited_briefly if brief else cited

    def note(citation: Citation | None, *remarks: str) -> Note:
        text = " ".join([cite(citation), *remarks] if citation else remarks)
        return Note(text, citation.row if citation and not brief else None)

    names: dict[Note, list[str]] = {}
    sourced: Sequence[WorkingStep | Term] = [step, *step.sourced_terms] if _is_factor(step) else step.sourced_terms
    for given in sourced:
        names.setdefault(note(given.citation, *given.notes), []).append(given.name)
    equation = [note(step.citation)] if step.citation and not _is_factor(step) else []
    return equation + [
        Note(f"{display.series(named)}: {text}" if any(named) else text, row) for (text, row), named in names.items()
    ]


def _cited_briefly(citation: Citation) -> str:
    parts = [str(citation), citation.rating and f"rating {citation.rating}", STANDING_WORDS.get(citation.standing)]
    return "; ".join(filter(None, parts)) + "."


def letter(index: int) -> str:
    """a to z, then aa, ab and so on."""
    rounds, place = divmod(index, len(ascii_lowercase))
    return (letter(rounds - 1) if rounds else "") + ascii_lowercase[place]
