"""Steps of working, laid out as a table. Each citation is a lettered note beneath it, given once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from estimation.accounts import Account, Line
from estimation.codes import RATINGS, STANDINGS
from estimation.figures import Citation
from estimation.working import Step

# In print, a word stands for each standing, and a key gives it in full. The usual one goes without saying.
STANDING_WORDS = {"npi": "", "derived": "derived", "us-epa": "second hand", "unconfirmed": "unconfirmed"}


@dataclass(frozen=True, slots=True)
class Row:
    step: Step
    same_as: int | None  # The earlier step whose result this one only carries forward.
    letters: str
    remarks: list[str]
    lines: Sequence[Line]

    @property
    def is_replaced(self) -> bool:
        return any(line.replaced_by for line in self.lines)


@dataclass(frozen=True, slots=True)
class Table:
    rows: list[Row]
    notes: list[tuple[str, str]]


def laid_out(steps: Iterable[Step], lines: Mapping[int, Sequence[Line]] | None = None, brief: bool = False) -> Table:
    """`lines` holds the results that each step gives, where their notes are to be shown beside the working."""
    letters: dict[str, str] = {}
    said: dict[str, int] = {}
    rows = []
    for step in steps:
        cited = [_note(term.name, term.citation, term.notes, brief) for term in step.sourced_terms]
        remarks = step.notes
        if step.citation and step.citation.rating:  # A factor that is worked out reads like one that is given.
            cited, remarks = [_note(step.name, step.citation, step.notes, brief), *cited], ()
        elif step.citation:
            cited.insert(0, _note("", step.citation, (), brief))
        marks = [letters.setdefault(note, _letter(len(letters))) for note in dict.fromkeys(cited)]
        firsts = {remark: said.setdefault(remark, step.number) for remark in remarks}
        once = [text if first == step.number else f"See the remark at step {first}." for text, first in firsts.items()]
        own_lines = lines.get(step.number, ()) if lines else ()
        rows.append(Row(step, _same_as(step), ", ".join(marks), list(dict.fromkeys(once)), own_lines))
    return Table(rows, [(letter, note) for note, letter in letters.items()])


def steps_of(account: Account) -> list[Step]:
    return [*(step for part in account.contributions for step in part.steps), *account.totals]


def lines_by_step(accounts: Iterable[Account]) -> dict[int, list[Line]]:
    """The results that have something to be said at their step: that they were replaced, or the reporter's note."""
    found: dict[int, list[Line]] = {}
    for line in (line for account in accounts for part in account.contributions for line in part.lines):
        if line.step and (line.replaced_by or line.note):
            found.setdefault(line.step, []).append(line)
    return found


def replaced_by_step(account: Account) -> dict[int, list[Line]]:
    lines = lines_by_step([account])
    return {number: [line for line in lines[number] if line.replaced_by] for number in lines}


def _same_as(step: Step) -> int | None:
    return step.terms[0].step if step.formula == "{0}" and step.terms[0].unit == step.unit else None


def _note(name: str, citation: Citation | None, notes: Iterable[str], brief: bool) -> str:
    text = " ".join([_cited(citation, brief), *notes] if citation else notes)
    return f"{name}: {text}" if name else text


def _cited(citation: Citation, brief: bool) -> str:
    rating, standing = citation.rating, citation.standing
    if brief:
        return (
            "; ".join(filter(None, [str(citation), rating and f"rating {rating}", STANDING_WORDS.get(standing)])) + "."
        )
    parts = [str(citation), rating and f"Rating {rating} ({RATINGS[rating]})", STANDINGS.get(standing)]
    return ". ".join(filter(None, parts)) + "."


def _letter(index: int) -> str:
    """a to z, then aa, ab and so on."""
    rounds, place = divmod(index, len(ascii_lowercase))
    return (_letter(rounds - 1) if rounds else "") + ascii_lowercase[place]
