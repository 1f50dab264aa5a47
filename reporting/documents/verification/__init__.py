"""Checking a record anywhere: its hash, and its figures against its own inputs and library rows.

A PDF's pages are not checked. Their text need not be what a viewer shows, and no other version would draw them alike.
"""

import json
import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from io import BytesIO

from pydantic import ValidationError

from estimation.assessment import assess
from estimation.core.codes import MEDIA
from estimation.core.figures import settled
from estimation.core.problems import Refusal
from estimation.inputs.validation import read_inputs
from estimation.library import BadLibrary
from estimation.results.outcome import Outcome, outcome_of
from reporting.documents.pdf import ATTACHMENT
from reporting.documents.record import Record, canonical_text


@dataclass(frozen=True)
class Verdict:
    record: Record
    figures_checked: int
    faults: list[str]
    is_pdf: bool

    @property
    def is_sound(self) -> bool:
        return not self.faults


def verify(content: bytes) -> Verdict:
    """Check a PDF or a sealed record. Raises `Refusal` if it is neither."""
    text, printed = _from_pdf(content) if b"%PDF-" in content[:1024] else (content, None)
    record, stated = _unsealed(text)
    faults: list[str] = []
    verdict = partial(Verdict, record, is_pdf=printed is not None)
    if stated != record.digest:
        faults.append(f"The record has been changed: it states the hash {stated}, but its hash is {record.digest}.")
    if printed is not None and record.digest not in printed:
        faults.append("The PDF does not show the hash of the record that is attached to it.")

    stored = dict(_figures(record.outcome))
    try:
        library = record.stored_library()
        worked = dict(_figures(outcome_of(assess(read_inputs(record.inputs, library), library))))
    except Refusal as refusal:
        return verdict(0, faults + [f"Its inputs cannot be read: {reason}" for reason in refusal.reasons])
    except BadLibrary as error:
        return verdict(0, faults + [f"Its library cannot be read: {p.message}" for p in error.problems])
    for key in stored | worked:
        (name, was), (same_name, now) = (figures.get(key, ("", "no figure")) for figures in (stored, worked))
        if was != now:
            faults.append(f"{name or same_name}: the record has {was}, but its inputs give {now}.")
    return verdict(len(stored), faults)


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


def _figures(outcome: Outcome) -> Iterator[tuple[tuple[str, ...], tuple[str, str]]]:
    """Each reported figure: a key that no change of wording affects, then its name and its exact value."""

    def exact(value: Decimal, unit: str = "kg") -> str:
        return f"{settled(value):f} {unit}"

    yield ("categories",), ("Categories reached", ", ".join(outcome.categories) or "none")
    yield ("fuel",), ("Fuel burnt", exact(outcome.fuel_burnt_t, "t"))
    for code, kg in outcome.use.items():
        yield ("use", code), (f"Use of {code}", exact(kg))
    for measure in (measure for category in outcome.thresholds for measure in category.measures):
        stated = "" if measure.value is None else f"{exact(measure.value, measure.unit)}, "
        key = ("threshold", measure.category, measure.code)
        yield key, (f"Category {measure.category}, {measure.name}", stated + measure.state)
    for code, total in outcome.substances.items():
        yield ("techniques", code), (f"{total.name}, technique codes", str(total.techniques))
        amounts = {medium: getattr(total, medium) for medium in MEDIA} | total.transfers
        for to, kg in amounts.items():
            if kg is not None:
                yield ("total", code, to), (f"{total.name}, {MEDIA.get(to, to).lower()}", exact(kg))
    for transfer in outcome.transfers:
        name = f"{transfer.substance_name}, in the table of transfers to {transfer.destination.lower()}"
        yield ("transfer", transfer.substance, transfer.to), (name, exact(transfer.kg))
