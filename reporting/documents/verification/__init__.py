"""Checking a record anywhere: its hash, its working, its figures against its inputs, and a PDF's printed totals."""

import json
import logging
import re
from dataclasses import dataclass, field
from io import BytesIO

from pydantic import ValidationError

from estimation.assessment import METHOD_VERSION
from estimation.core.problems import Refusal
from reporting.documents.pdf import ATTACHMENT
from reporting.documents.record import Record, canonical_text
from reporting.documents.verification.arithmetic import check_working
from reporting.documents.verification.printed import check_printed
from reporting.documents.verification.recalculation import recalculate


@dataclass
class Verdict:
    record: Record
    is_pdf: bool
    faults: list[str] = field(default_factory=list)
    corrections: list[str] = field(default_factory=list)  # What differs for a record of an earlier method.
    steps_checked: int = 0
    figures_checked: int = 0
    rows_checked: dict[str, int] = field(default_factory=dict)  # By the title of a PDF's table.

    @property
    def is_sound(self) -> bool:
        return not self.faults


def verify(content: bytes) -> Verdict:
    """Check a PDF or a sealed record. Raises `Refusal` if it is neither."""
    text, last_pages = _from_pdf(content) if b"%PDF-" in content[:1024] else (content, None)
    record, stated = _unsealed(text)
    if record.method > METHOD_VERSION:
        raise Refusal("This record was made by a later version of the method. Check it with a later NPI Reporter.")
    verdict = Verdict(record, is_pdf=last_pages is not None)
    faults = verdict.faults
    if stated != record.digest:
        faults.append(f"The record has been changed: it states the hash {stated}, but its hash is {record.digest}.")
    verdict.steps_checked, wrong = check_working(record.outcome)
    faults += wrong

    if last_pages is not None and record.digest not in last_pages:
        faults.append("The PDF does not show the hash of the record that is attached to it.")
    elif last_pages is not None and not wrong:
        verdict.rows_checked, misprinted = check_printed(content, record)
        faults += misprinted

    again = recalculate(record)
    verdict.figures_checked = again.figures_checked
    if record.method == METHOD_VERSION:
        faults += [f"{name}: the record has {was}, but its inputs give {now}." for name, was, now in again.differences]
        faults += again.refusals
    else:
        differences = [f"{name}: signed as {was}, and now {now}." for name, was, now in again.differences]
        verdict.corrections = [*differences, *again.new_errors, *again.refusals]
    return verdict


def _from_pdf(content: bytes) -> tuple[bytes, str]:
    """The attached record, and the text of the last pages, where the hash is printed."""
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.ERROR)
    try:
        reader = PdfReader(BytesIO(content))
        attached = list(reader.attachments.get(ATTACHMENT, []))
        printed = "".join(page.extract_text() for page in reader.pages[-2:])
    except Exception as error:  # A damaged file can fail anywhere in the parser.
        raise Refusal(f"This PDF is damaged, or locked with a password: {error}") from None
    if not attached:
        raise Refusal(
            "This PDF carries no record. A public copy has none, and printing a PDF to a new file drops it. "
            "The site that holds the submission can still check the hash on its last page."
        )
    return attached[0], re.sub(r"\s", "", printed)


def _unsealed(text: bytes) -> tuple[Record, str]:
    """The record and its stated hash. Its text is made canonical again, so an editor's spacing does not matter."""
    try:
        sealed = json.loads(text)
        return Record.read(canonical_text(sealed["record"])), str(sealed["sha256"])
    except ValidationError as error:
        fault = error.errors()[0]
        if fault["loc"] == ("format",):
            raise Refusal("This record is in a later format. Check it with a later NPI Reporter.") from None
        raise Refusal(f"This record is damaged, at {'.'.join(map(str, fault['loc']))}: {fault['msg']}.") from None
    except (KeyError, TypeError):
        raise Refusal("This is not a submission's record, which has the fields “record” and “sha256”.") from None
    except (ValueError, RecursionError) as error:
        raise Refusal(f"This is neither a PDF nor valid JSON: {error}.") from None
