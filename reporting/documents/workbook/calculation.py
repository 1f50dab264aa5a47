"""The sheets that calculate: each input and factor in one cell, and each step of the working as a formula on them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from estimation.core import display
from estimation.core.figures import Citation
from estimation.core.working import Term, WorkingStep
from estimation.library import Library
from estimation.results.breakdown import ResultLine
from reporting.documents.record import Record
from reporting.documents.steps import lines_by_step, steps_of
from reporting.documents.words import cited
from reporting.documents.workbook.formulas import formula_of
from reporting.documents.workbook.sheets import Book, WorkbookCell, Worksheet, figure, given, unit_text

_LONGEST_WORDS = 400  # Characters.


@dataclass
class Given:
    """An input or a factor, and the steps that use it."""

    term: Term
    steps: list[WorkingStep] = field(default_factory=list)

    @property
    def used_in(self) -> str:
        return display.series((str(step.number) for step in self.steps), most=5)


@dataclass
class Cells:
    """Where things are, for the formulas that refer to them."""

    givens: dict[int | None, str] = field(default_factory=dict)
    steps: dict[int, tuple[str, WorkingStep]] = field(default_factory=dict)
    changes: list[str] = field(default_factory=list)  # Formulas that count the values changed since the report.


def write(book: Book, record: Record) -> Cells:
    outcome, library, cells = record.outcome, record.stored_library(), Cells()
    sections = [(account.name, steps_of(account)) for account in outcome.accounts]
    sections.append(("Thresholds", outcome.threshold_working))
    steps = [step for _, own in sections for step in own]

    givens: dict[int | None, Given] = {}
    for step in steps:
        for term in step.terms:
            if not (term.step or term.is_arithmetic):
                givens.setdefault(term.given, Given(term)).steps.append(step)
    ordered = sorted(givens.values(), key=lambda entry: entry.term.given or 0)

    _inputs(book, [entry for entry in ordered if entry.term.entered], cells)
    _factors(book, [entry for entry in ordered if not entry.term.entered], library, cells)
    _working(book, sections, lines_by_step(outcome.accounts), cells)
    return cells


def _inputs(book: Book, inputs: list[Given], cells: Cells) -> None:
    sheet = book.sheet("Inputs", [48, 28, 14, 10, 14, 20, 36])
    sheet.across("Inputs", "title")
    sheet.across("Change a blue figure, in the unit beside it, and the totals follow.", "quiet")
    _columns(sheet, "Entry", "Figure", "Note")
    first = sheet.row + 1
    for part, entries in groupby(inputs, lambda entry: entry.term.entered and entry.term.entered.part):
        sheet.across(part or "", "band")
        for entry in entries:
            term = entry.term
            assert term.entered is not None
            note = " ".join([*_cited(term.citation), *term.notes])
            if term.name and term.entered.label.lower() not in term.name.lower():
                note = f"The working calls it “{term.name}”. {note}".strip()
            _given(sheet, term.entered.row, term.entered.label, entry, note, cells)
    _watch(sheet, first, cells)


def _factors(book: Book, factors: list[Given], library: Library, cells: Cells) -> None:
    sheet = book.sheet("Factors", [28, 25, 15, 11, 15, 16, 66])
    sheet.across("Factors and constants", "title")
    sheet.across(f"From the library “{library.name}”. A factor that is a formula is a step of the working.", "quiet")
    _columns(sheet, "For", "Figure", "Source")
    first = sheet.row + 1
    tables: dict[str, list[tuple[str, Given]]] = {}
    for entry in factors:
        table, subject = _subject(entry, library)
        tables.setdefault(table, []).append((subject, entry))
    for table in sorted(tables, key=lambda title: title == _OTHERS):
        sheet.across(table, "band")
        for subject, entry in tables[table]:
            source = " ".join([*_cited(entry.term.citation or entry.steps[0].citation), *entry.term.notes])
            _given(sheet, subject, entry.term.name, entry, source, cells)
    _watch(sheet, first, cells)


_OTHERS = "Constants and other figures"


def _subject(entry: Given, library: Library) -> tuple[str, str]:
    """The heading that a factor goes under, and what it is a figure for."""
    match entry.term.citation and entry.term.citation.row:
        case ("factors", identity):
            factor = library.rows["factors"][identity]
            return library.process_names[factor.process], library.substances[factor.substance].short_name
        case ("fuels", code):
            return "Fuels", library.fuel_names[code]
        case ("controls", code):
            return "Controls", library.device_names[code]
    return _OTHERS, entry.steps[0].name


def _columns(sheet: Worksheet, first: str, second: str, last: str) -> None:
    value, reported = WorkbookCell("Value", "right"), WorkbookCell("As reported", "right")
    sheet.columns(first, second, value, "Unit", reported, "Used in steps", last, repeated=True)


def _given(sheet: Worksheet, subject: str, label: str, entry: Given, note: str, cells: Cells) -> None:
    value, unit = entry.term.value, entry.term.unit
    quiet = given(value, unit, "quiet"), WorkbookCell(entry.used_in, "quiet"), WorkbookCell(note, "quiet")
    sheet.add(subject, label, given(value, unit, "input"), unit_text(unit), *quiet)
    cells.givens[entry.term.given] = sheet.at(f"C{sheet.row}")


def _watch(sheet: Worksheet, first: int, cells: Cells) -> None:
    """Mark and count each value that is no longer the reported one."""
    if sheet.row < first:
        sheet.across("None.", "quiet")
        return
    values, reported = f"C{first}:C{sheet.row}", f"E{first}:E{sheet.row}"
    sheet.numbers_only(values)
    sheet.alarm(values, f"=C{first}<>E{first}")
    cells.changes.append(f"SUMPRODUCT(--({sheet.at(values)}<>{sheet.at(reported)}))")


def _working(
    book: Book, sections: list[tuple[str, list[WorkingStep]]], lines: dict[int, list[ResultLine]], cells: Cells
) -> None:
    sheet = book.sheet("Working", [7, 48, 50, 15, 10, 15, 34])
    sheet.across("Working", "title")
    sheet.across("Each result is a formula. Steps are numbered as in the PDF, and [12] means step 12.", "quiet")
    result, reported = WorkbookCell("Result", "right"), WorkbookCell("As reported", "right")
    sheet.columns("Step", "What it is", "How", result, "Unit", reported, "Note", repeated=True)
    first = sheet.row + 1

    def cell_of(term: Term) -> str:
        return cells.steps[term.step][0].removeprefix(sheet.at("")) if term.step else cells.givens[term.given]

    for title, steps in sections:
        if steps:
            sheet.across(title, "band")
        for step in steps:
            own = lines.get(step.number, [])
            style = "struck" if any(line.replaced_by for line in own) else "bold"
            sheet.add(
                WorkbookCell(Decimal(step.number), "quiet left"),
                step.name,
                WorkbookCell(_words(step), "quiet"),
                figure(step.value, step.unit, style, formula_of(step, cell_of, sheet.aside)),
                unit_text(step.unit),
                figure(step.value, step.unit, "quiet"),
                WorkbookCell(" ".join(_remarks(step, own)), "quiet"),
            )
            cells.steps[step.number] = sheet.at(f"D{sheet.row}"), step
    if sheet.row < first:
        sheet.across("Nothing has been worked out.", "quiet")
    else:
        sheet.alarm(f"D{first}:D{sheet.row}", f"=AND(D{first}<0,F{first}>=0)")


def _words(step: WorkingStep) -> str:
    if step.formula == "{0}" and step.terms[0].step:
        return f"Step {step.terms[0].step}"
    if step.is_sum and all(term.step for term in step.terms):
        return f"The sum of steps {display.series((str(term.step) for term in step.terms), most=12)}"
    words = step.in_words
    return words if len(words) <= _LONGEST_WORDS else f"{words[:_LONGEST_WORDS]}…"


def _remarks(step: WorkingStep, lines: Sequence[ResultLine]) -> Iterator[str]:
    yield from (f"Not counted. It is replaced by: {line.replaced_by}." for line in lines if line.replaced_by)
    yield from _cited(step.citation)
    yield from step.notes
    yield from (f"The reporter's note: {line.note}" for line in lines if line.note)


def _cited(citation: Citation | None) -> list[str]:
    return [cited(citation)] if citation else []
