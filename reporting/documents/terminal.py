"""An assessment as plain text, for a terminal. It does not import Django."""

import textwrap
from collections.abc import Container, Iterator, Sequence

from estimation import display
from estimation.assessment import Assessment
from estimation.codes import Code
from estimation.outcome import transfers_of
from estimation.thresholds import Category
from estimation.totals import Total

WIDTH = 100

_VERDICTS = {"over": "reached", "under": "under", "unknown": "not known"}


def table(assessment: Assessment) -> str:
    inputs = assessment.inputs
    sections = {
        "Thresholds": _thresholds(assessment),
        "Emissions, in kg": _emissions(list(assessment.substances.values())),
        "Transfers, in kg": _transfers(assessment),
        "Findings": _findings(assessment),
    }
    period = f"{inputs.period.start:%d/%m/%Y} to {inputs.period.end:%d/%m/%Y}"
    lines = [inputs.facility.name, f"{period}. Library: {assessment.library.name}"]
    for heading, body in sections.items():
        lines += ["", heading, *(f"  {line}".rstrip() for line in list(body) or ["None"])]
    return "\n".join(map(printable, lines))


def printable(text: str) -> str:
    """One line in which nothing can move the cursor, change a colour or reverse the text. Such codes are spelt out."""
    return "".join(map(_shown, text))


def _shown(character: str) -> str:
    if character.isprintable() or character in "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}":
        return character
    return " " if character.isspace() else ascii(character)[1:-1]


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
        yield ("" if number else f"{category.code:<2} {_VERDICTS[category.state]}", *row)


def _emissions(totals: list[Total]) -> Iterator[str]:
    if not totals:
        return
    rows = [
        (total.name, *(cell.text or "-" for cell in total.cells), _codes(total.techniques), _remark(total))
        for total in totals
    ]
    heading = ("Substance", "Air, point", "Air, fugitive", "Water", "Land", "Technique", "")
    yield from _columns(heading, rows, right={1, 2, 3, 4})
    key = ", ".join(f"{code.value} {code.label.lower()}" for code in Code)
    yield from _wrapped(f"A dash is no figure, which is not the same as zero. Techniques: {key}.", indent="")


def _remark(total: Total) -> str:
    return "not estimated" if not total.has_figure else "partial" if total.is_partial else ""


def _transfers(assessment: Assessment) -> Iterator[str]:
    rows = [
        (
            transfer.substance_name,
            transfer.destination,
            "Mandatory" if transfer.mandatory else "Voluntary",
            display.number(transfer.kg),
            _codes(transfer.techniques),
        )
        for transfer in transfers_of(assessment)
    ]
    if rows:
        yield from _columns(("Substance", "Destination", "Reporting", "Amount", "Technique"), rows, right={3})


def _findings(assessment: Assessment) -> Iterator[str]:
    for finding in assessment.findings:
        yield from _wrapped(f"{finding.severity.capitalize()} ({finding.code}): {finding.message}")


def _codes(techniques: list[int]) -> str:
    return ", ".join(map(str, techniques))


def _wrapped(text: str, indent: str = "  ") -> list[str]:
    return textwrap.wrap(printable(text), WIDTH, subsequent_indent=indent, break_on_hyphens=False)


def _columns(heading: Sequence[str], rows: Sequence[Sequence[str]], right: Container[int]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(heading, *rows, strict=True)]
    rule = ["-" * width if title else "" for title, width in zip(heading, widths, strict=True)]
    for row in (heading, rule, *rows):
        yield "  ".join((cell.rjust if n in right else cell.ljust)(widths[n]) for n, cell in enumerate(row))
