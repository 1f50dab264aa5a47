"""The last sheet: what a changed input does and does not do, and what a reader of the figures should know."""

from collections.abc import Iterator

from reporting.documents.parts import summary
from reporting.documents.record import Record
from reporting.documents.words import not_estimated, offered
from reporting.documents.workbook.sheets import Book

_FOLLOWS = [
    "Change a blue figure on the Inputs or Factors sheet, and each step and total that uses it is worked out again. "
    "The changed figure turns orange, and the reported one stays beside it.",
    "A line that predicts an emission from a process reading is not a fixed value: it is fitted again to its tests.",
    "A changed workbook changes nothing in the report. To correct the report, enter the figure in NPI Reporter.",
]
_STAYS = [
    "Which thresholds are reached, and so which substances are listed. The Summary says when an amount crosses its "
    "limit. The report must then be assessed again.",
    "What replaces what: an estimate in place of a published factor, which named VOCs are part of Total VOC, "
    "PM2.5 held down to PM10, and use raised to what leaves the site. Each stays as the report decided it.",
    "A figure from a logger file. It is a value, since the file's readings are not in this workbook.",
    "Errors, warnings, and the numbers inside notes. Nothing checks a changed input, but a result that falls below "
    "zero turns orange.",
    "An entry that no listed figure rests on is left out, such as one for a substance that is not reportable.",
]


def write(book: Book, record: Record) -> None:
    sheet = book.sheet("Notes", [55, 55], upright=True)
    sheet.across("Notes", "title")
    for title, paragraphs in _sections(record):
        if paragraphs:
            sheet.heading(title)
        for paragraph in paragraphs:
            sheet.across(paragraph, "ruled")


def _sections(record: Record) -> Iterator[tuple[str, list[str]]]:
    yield "What follows a change", _FOLLOWS
    yield "What does not", _STAYS
    questions = [error for error in record.errors if error.question]
    yield "Questions", ["\n".join([each.question, *(f"• {offered(a)}" for a in each.answers)]) for each in questions]
    yield "Errors", [error.message for error in record.errors if not error.question]
    yield "Warnings", [f"{warning.message}\nExplanation: {said or 'None yet.'}" for warning, said in record.warnings]
    reasons = [f"{'; '.join(names)}: {reason}" for reason, names in summary.reasons(record)]
    gaps = [f"No figure from {sources} for: {'; '.join(names)}." for sources, names in summary.gaps(record)]
    stated = [f"{total.name}: {statement}" for total in record.totals for statement in not_estimated(total)]
    yield "Gaps", [*reasons, *stated, *gaps, *record.outcome.uncounted]
    yield (
        "About this workbook",
        [
            f"It shows the record whose SHA-256 hash is {record.digest}, with factors from “{record.edition}”.",
            "It does not lodge anything with the NPI. The estimation manuals are © Commonwealth of Australia.",
        ],
    )
