"""`npi-reporter verify`: checks a submission's PDF or record, with no database and no data folder."""

import argparse
import sys
from pathlib import Path

from estimation.problems import Refusal
from reporting.documents.terminal import printable, totals
from reporting.documents.verification import Verdict, verify

DIFFERS, REFUSED = 1, 2
LARGEST = 200_000_000


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="npi-reporter verify",
        description="Check a record's hash, and work its totals out again. A PDF's printed pages are not checked.",
        epilog="The exit status is 0 if all agrees, 1 if anything differs, and 2 if the file cannot be read.",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="a submission's PDF, or its record as JSON")
    path = parser.parse_args(argv).file
    try:
        verdict = verify(_read(path))
    except Refusal as refusal:
        print(printable(f"npi-reporter: {path}: {refusal}"), file=sys.stderr)
        return REFUSED
    for line in _lines(verdict):
        print(printable(line).encode(sys.stdout.encoding, "replace").decode(sys.stdout.encoding))
    return 0 if verdict.is_sound else DIFFERS


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST + 1)
    except OSError as error:
        raise Refusal(f"It cannot be opened: {error.strerror}.") from None
    if len(content) > LARGEST:
        raise Refusal(f"It is over the limit of {LARGEST // 1_000_000} MB.")
    return content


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
