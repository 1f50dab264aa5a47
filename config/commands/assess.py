"""`npi-reporter assess`: a report file's thresholds and emissions, with no database and no data folder."""

import argparse
import json
import sys
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from estimation.assessment import Assessment, assess
from estimation.core.problems import Refusal
from estimation.readers.library_folder import read_library
from estimation.readers.report_file import read_report
from estimation.results.outcome import outcome_of
from factors.shipped import shipped_library
from reporting.documents import terminal

if TYPE_CHECKING:
    from reporting.documents.record import Record

REFUSED = 2


def main(argv: list[str]) -> int:
    options = _parser().parse_args(argv)
    try:
        library = read_library(options.library, _edition(options.library)) if options.library else shipped_library()
        assessment = assess(read_report(options.file, library), library)
        if options.pdf or options.xlsx:
            _write_documents(assessment, options)
    except Refusal as refusal:
        for reason in refusal.reasons:
            print(f"npi-reporter: {terminal.printable(reason)}", file=sys.stderr)
        return REFUSED
    if options.json:
        terminal.show(json.dumps(outcome_of(assessment).model_dump(mode="json"), indent=2))
    else:
        terminal.show(terminal.table(assessment))
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="npi-reporter assess",
        description="Work out a report file's thresholds and emissions.",
        epilog="The exit status is 0 once the file is assessed, whatever the findings, and 2 if it cannot be.",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="a report file, in TOML or JSON")
    parser.add_argument("--json", action="store_true", help="print unrounded figures and their working as JSON")
    parser.add_argument("--pdf", type=Path, metavar="OUT", help="also write the draft report to this file")
    parser.add_argument("--xlsx", type=Path, metavar="OUT", help="also write a workbook with live formulas")
    parser.add_argument("--library", type=Path, metavar="DIR", help="use the CSV files in this folder as the library")
    return parser


def _edition(folder: Path) -> str:
    return f"The files in “{terminal.printable(folder.resolve().name)}”"


def _write_documents(assessment: Assessment, options: argparse.Namespace) -> None:
    """Both are drawn from one record, so they give the same hash."""
    from reporting.documents.record import record_of

    record = record_of(assessment, made_at=datetime.now().astimezone())
    taken = {options.file: "the report file itself"}
    for option, out, render in [("--pdf", options.pdf, _pdf), ("--xlsx", options.xlsx, _workbook)]:
        if out is None:
            continue
        try:
            for other, what in taken.items():
                if out.exists() and out.samefile(other):
                    raise Refusal(f"{out} is {what}. Give {option} another name.")
            out.write_bytes(render(record))
        except OSError as error:
            raise Refusal(f"{out} cannot be written: {error.strerror}.") from None
        taken[out] = f"the file for {option}"


def _pdf(record: "Record") -> bytes:
    from reporting.documents import pdf

    try:
        return pdf.render(record)
    except OSError as error:
        raise Refusal(f"The PDF cannot be made. Is Pango installed? {error}") from None


def _workbook(record: "Record") -> bytes:
    from reporting.documents import workbook

    return workbook.render(record)
