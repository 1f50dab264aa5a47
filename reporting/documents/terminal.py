"""An assessment as plain text, for a terminal. It does not import Django."""

import os
import sys
import textwrap
from collections.abc import Container, Iterator, Mapping, Sequence

from estimation.assessment import Assessment
from estimation.calculation.thresholds import Category
from estimation.calculation.totals import Total
from estimation.core import display
from estimation.results.outcome import Transfer, transfers_of
from reporting.documents.words import HEADINGS, VERDICTS, codes, technique_key

WIDTH = 100


def table(assessment: Assessment) -> str:
    inputs = assessment.inputs
    sections = {
        "Thresholds": _thresholds(assessment),
        **_totals(list(assessment.substances.values()), transfers_of(assessment)),
        "Findings": _findings(assessment),
    }
    period = f"{inputs.period.start:%d/%m/%Y} to {inputs.period.end:%d/%m/%Y}"
    lines = [inputs.facility.name, f"{period}. Library: {assessment.library.name}", *_headed(sections)]
    return "\n".join(map(printable, lines))


def totals(emitted: Sequence[Total], transfers: Sequence[Transfer]) -> list[str]:
    """The lines of the two tables alone."""
    return list(_headed(_totals(emitted, transfers)))


def printable(text: str) -> str:
    """One line in which nothing can move the cursor, change a colour or reverse the text. Such codes are spelt out."""
    return "".join(map(_shown, text))


def _shown(character: str) -> str:
    if character.isprintable() or character in "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}":
        return character
    return " " if character.isspace() else ascii(character)[1:-1]


def _headed(sections: Mapping[str, Iterator[str]]) -> Iterator[str]:
    for heading, body in sections.items():
        yield from ("", heading, *(f"  {line}".rstrip() for line in list(body) or ["None"]))


def _totals(emitted: Sequence[Total], transfers: Sequence[Transfer]) -> dict[str, Iterator[str]]:
    return {"Emissions, in kg": _emissions(emitted), "Transfers, in kg": _transfers(transfers)}


def _thresholds(assessment: Assessment) -> Iterator[str]:
    rows = [row for category in assessment.screening.categories for row in _measures(category)]
    yield from _columns(("Category", "Measure", "Value", "Limit", "Margin"), rows, right={2, 3, 4})
    for message in assessment.uncounted:
        yield from _wrapped(f"Not counted: {message}")


def _measures(category: Category) -> Iterator[Sequence[str]]:
    shown = [measure for measure in category.measures if not measure.is_trace]
    rows = [(measure.name, measure.value_text, measure.limit_text, measure.margin_text) for measure in shown]
    if traces := [measure for measure in category.measures if measure.is_trace]:
        largest = max(traces, key=lambda measure: measure.value or 0)
        name = f"Largest of {len(traces)} traces" if len(traces) > 1 else largest.name
        rows.append((name, largest.value_text, largest.limit_text, largest.margin_text))
    for number, row in enumerate(rows or [(category.title, "None entered", "", "")]):
        yield ("" if number else f"{category.code:<2} {VERDICTS[category.state].lower()}", *row)


def _emissions(totals: Sequence[Total]) -> Iterator[str]:
    if not totals:
        return
    rows = [
        (total.name, *(cell.text or "-" for cell in total.cells), codes(total.techniques), _remark(total))
        for total in totals
    ]
    heading = ("Substance", *HEADINGS.values(), "Technique", "")
    yield from _columns(heading, rows, right={1, 2, 3, 4})
    yield from _wrapped(
        f"A dash is no figure, which is not the same as zero. Techniques: {technique_key()}.", indent=""
    )


def _remark(total: Total) -> str:
    return "not estimated" if not total.has_figure else "partial" if total.is_partial else ""


def _transfers(transfers: Sequence[Transfer]) -> Iterator[str]:
    rows = [
        (
            transfer.substance_name,
            transfer.destination,
            "Mandatory" if transfer.mandatory else "Voluntary",
            display.number(transfer.kg),
            codes(transfer.techniques),
        )
        for transfer in transfers
    ]
    if rows:
        yield from _columns(("Substance", "Destination", "Reporting", "Amount", "Technique"), rows, right={3})


def _findings(assessment: Assessment) -> Iterator[str]:
    for finding in assessment.findings:
        yield from _wrapped(f"{finding.severity.capitalize()} ({finding.code}): {finding.message}")


def _wrapped(text: str, indent: str = "  ") -> list[str]:
    return textwrap.wrap(printable(text), WIDTH, subsequent_indent=indent, break_on_hyphens=False)


def _columns(heading: Sequence[str], rows: Sequence[Sequence[str]], right: Container[int]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(heading, *rows, strict=True)]
    rule = ["-" * width if title else "" for title, width in zip(heading, widths, strict=True)]
    for row in (heading, rule, *rows):
        yield "  ".join((cell.rjust if n in right else cell.ljust)(widths[n]) for n, cell in enumerate(row))


def show(text: str) -> None:
    """Print whatever the terminal's encoding, and stop quietly if the reader has, as `head` does."""
    encoding = sys.stdout.encoding
    try:
        print(text.encode(encoding, "replace").decode(encoding), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
