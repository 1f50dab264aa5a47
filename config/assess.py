"""`npi-reporter assess`: a report file's thresholds and emissions, with no database and no data folder."""

import argparse
import json
import os
import sys
from datetime import datetime
from pathlib import Path

from estimation.assessment import Assessment, assess
from estimation.outcome import outcome_of
from estimation.problems import Refusal
from estimation.readers.library_folder import read_library
from estimation.readers.report_file import read_report
from factors.shipped import shipped_library
from reporting.documents import terminal

REFUSED = 2


def main(argv: list[str]) -> int:
    options = _parser().parse_args(argv)
    try:
        library = read_library(options.library, _edition(options.library)) if options.library else shipped_library()
        assessment = assess(read_report(options.file, library), library)
        if options.pdf:
            _write_pdf(assessment, options.pdf, options.file)
    except Refusal as refusal:
        for reason in refusal.reasons:
            print(f"npi-reporter: {terminal.printable(reason)}", file=sys.stderr)
        return REFUSED
    if options.json:
        _print(json.dumps(outcome_of(assessment).model_dump(mode="json"), indent=2))
    else:
        _print(terminal.table(assessment))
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
    parser.add_argument("--library", type=Path, metavar="DIR", help="use the CSV files in this folder as the library")
    return parser


def _edition(folder: Path) -> str:
    return f"The files in “{terminal.printable(folder.resolve().name)}”"


def _write_pdf(assessment: Assessment, out: Path, source: Path) -> None:
    from reporting.documents import pdf
    from reporting.documents.record import record_of

    try:
        if out.exists() and out.samefile(source):
            raise Refusal(f"{out} is the report file itself. Give --pdf another name.")
    except OSError as error:
        raise _unwritable(out, error) from None
    try:
        content = pdf.render(record_of(assessment, made_at=datetime.now().astimezone()))
    except OSError as error:
        raise Refusal(f"{out} cannot be made. Is Pango installed? {error}") from None
    try:
        out.write_bytes(content)
    except OSError as error:
        raise _unwritable(out, error) from None


def _unwritable(out: Path, error: OSError) -> Refusal:
    return Refusal(f"{out} cannot be written: {error.strerror}.")


def _print(text: str) -> None:
    """Print whatever the terminal's encoding, and stop quietly if the reader has, as `head` does."""
    encoding = sys.stdout.encoding
    try:
        print(text.encode(encoding, "replace").decode(encoding), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
