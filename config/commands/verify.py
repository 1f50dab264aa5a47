"""`npi-reporter verify`: checks a submission's PDF or record, with no database and no data folder."""

import argparse
import sys
from pathlib import Path

from estimation.core.problems import Refusal
from estimation.readers.text import MEGABYTE, read_bytes
from reporting.documents.terminal import printable, show, totals
from reporting.documents.verification import Verdict, verify

DIFFERS, REFUSED = 1, 2
LARGEST = 200 * MEGABYTE


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="npi-reporter verify",
        description="Check a record's hash, and work its totals out again. A PDF's printed pages are not checked.",
        epilog="The exit status is 0 if all agrees, 1 if anything differs, and 2 if the file cannot be read.",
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
    lines = [
        *heading,
        f"The record is verified: its hash matches, and {verdict.figures_checked} totals, uses and threshold figures",
        "follow from its own inputs and factors.",
        "To be sure that it is what was submitted, look the hash up on the site that holds it.",
    ]
    if verdict.is_pdf:
        lines += ["", "What is printed on the PDF's pages was NOT checked. Compare it with the record's totals:"]
        lines += totals(
            sorted(record.outcome.substances.values(), key=lambda total: total.name), record.outcome.transfers
        )
    return lines
