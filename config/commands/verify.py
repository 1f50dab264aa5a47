"""`npi-reporter verify`: checks a submission's PDF or record, with no database and no data folder."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from estimation.core.problems import Refusal
from estimation.readers.text import MEGABYTE, read_bytes
from reporting.documents.terminal import printable, show
from reporting.documents.verification import Verdict, verify

DIFFERS, REFUSED = 1, 2
LARGEST = 200 * MEGABYTE


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="npi-reporter verify",
        description="Check a record's hash and working, work its totals out again, and check those that a PDF prints.",
        epilog="The exit status is 0 if all agrees, 1 if anything differs, and 2 if the file cannot be read. "
        "What differs only because the method has been corrected since is listed, with status 0.",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="a submission's PDF, or its record as JSON")
    path = parser.parse_args(argv).file
    try:
        verdict = _verdict_on(path)
    except Refusal as refusal:
        print(printable(f"npi-reporter: {refusal}"), file=sys.stderr)
        return REFUSED
    show("\n".join(map(printable, _lines(verdict))))
    return 0 if verdict.is_sound else DIFFERS


def _verdict_on(path: Path) -> Verdict:
    content = read_bytes(path, most=LARGEST)
    try:
        return verify(content)
    except Refusal as refusal:
        raise Refusal(f"{path}: {refusal}") from None


def _lines(verdict: Verdict) -> list[str]:
    record = verdict.record
    signed = f"Version {record.version}, signed by {record.declaration.name}" if record.declaration else "A draft, made"
    heading = [
        f"{record.facility.name}, {record.period.start:%d/%m/%Y} to {record.period.end:%d/%m/%Y}",
        f"{signed} on {record.made_at:%d/%m/%Y}",
        f"SHA-256 {record.digest}",
        "",
    ]
    if verdict.faults:
        return [*heading, "This does not verify.", *(f"- {fault}" for fault in verdict.faults)]
    lines = [*heading, "The record is verified. This was checked:", *(f"- {each}" for each in _checks(verdict))]
    if verdict.corrections:
        lines += ["", "The method has been corrected since. The record stands as it was made, but today:"]
        lines += [f"- {correction}" for correction in verdict.corrections]
    if verdict.is_pdf:
        lines += ["", "Not checked: the rest of the PDF's text, such as its working, and any picture laid over a page."]
    return [*lines, "", "To be sure that it is what was submitted, look the hash up on the site that holds it."]


def _checks(verdict: Verdict) -> Iterator[str]:
    yield "Its hash matches its text."
    yield f"Each of its {verdict.steps_checked} lines of working gives its stored figure."
    if not verdict.corrections:
        yield f"{verdict.figures_checked} totals, uses and threshold figures follow from its own inputs and factors."
    if verdict.is_pdf:
        yield "The PDF prints that hash."
    for title, rows in verdict.rows_checked.items():
        yield f"The PDF's {title} prints the record's figures ({rows} row{'s' * (rows != 1)})."
