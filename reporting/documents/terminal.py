"""An assessment as plain text, for a terminal. It does not import Django."""

import os
import sys
import textwrap
from collections.abc import Container, Iterator, Mapping, Sequence

from estimation.assessment import Assessment
from estimation.calculation.thresholds import Category
from estimation.calculation.totals import REPORTS_TRANSFERS, Cell, Total
from estimation.core import display
from estimation.core.findings import Answer, Place
from estimation.results.outcome import transfers_of
from reporting.documents.words import HEADINGS, VERDICTS, WAITING, codes, not_estimated, offered, technique_key

WIDTH = 100


def table(assessment: Assessment) -> str:
    inputs = assessment.inputs
    sections = {
        "Thresholds": _thresholds(assessment),
        "Emissions, in kg": _emissions(list(assessment.substances.values())),
        "Transfers, in kg": _transfers(assessment),
        "Findings": _findings(assessment),
    }
    period = f"{inputs.period.start:%d/%m/%Y} to {inputs.period.end:%d/%m/%Y}"
    lines = [inputs.facility.name, f"{period}. Library: {assessment.library.name}", *_headed(sections)]
    return "\n".join(map(printable, lines))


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


def _thresholds(assessment: Assessment) -> Iterator[str]:
    rows = [row for category in assessment.screening.categories for row in _measures(category)]
    yield from _columns(("Category", "Measure", "Value", "Limit", "Margin"), rows, right={2, 3, 4})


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
        (total.name, *(_figure(cell) for cell in total.cells), codes(total.techniques), _remark(total))
        for total in totals
    ]
    heading = ("Substance", *HEADINGS.values(), "Technique", "")
    yield from _columns(heading, rows, right={1, 2, 3, 4})
    yield from _wrapped(
        f"A dash is no figure, which is not the same as zero. Techniques: {technique_key()}.", indent=""
    )
    for total in totals:
        for statement in not_estimated(total):
            yield from _wrapped(f"{total.name}: {statement}")


def _figure(cell: Cell) -> str:
    return "?" if cell.kind == "withheld" else cell.text or "-"


def _remark(total: Total) -> str:
    if total.waits_for:
        return WAITING.lower()
    return "not estimated" if not total.has_figure else "partial" if total.is_partial else ""


def _transfers(assessment: Assessment) -> Iterator[str]:
    rows = [
        (
            transfer.substance_name,
            transfer.destination,
            "Mandatory" if transfer.mandatory else "Voluntary",
            display.number(transfer.kg),
            codes(transfer.techniques),
            _remark(assessment.substances[transfer.substance]),
        )
        for transfer in transfers_of(assessment)
    ]
    for total in assessment.substances.values():
        if total.waits_for and REPORTS_TRANSFERS.intersection(total.categories):
            rows.append((total.name, "Any", "", "?", "", _remark(total)))
    if rows:
        yield from _columns(("Substance", "Destination", "Reporting", "Amount", "Technique", ""), rows, right={3})


def _findings(assessment: Assessment) -> Iterator[str]:
    for finding in assessment.findings:
        yield from _wrapped(f"{finding.severity.capitalize()} ({finding.code}): {finding.question or finding.message}")
        for number, answer in enumerate(finding.answers, 1):
            yield from _wrapped(f"    ({number}) {offered(answer)}", indent=" " * 8)
            for edit in _edits(answer, finding.place):
                yield from _wrapped(f"        {edit}", indent=" " * 10)


def _edits(answer: Answer, asked_at: Place) -> list[str]:
    """How a report file gives an answer."""
    typed = f"Type it into {_path(asked_at)}" + f", at or beside {asked_at.field}" * bool(asked_at.field)
    return [f"In {_path(edit.place)}: {edit}" for edit in answer.edits] or [typed]


def _path(place: Place) -> str:
    """As in `sources[kiln].estimates[#2]`, where a row with no key is given by its position."""
    source = f"sources[{place.source}]" if place.source else ""
    part = "" if place.part == "sources" and source else place.part + (f"[{place.row}]" if place.row else "")
    return ".".join(filter(None, [source, part]))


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
