"""What the key-in sheet lists: the PDF's facility, emission and transfer values, as another site's form takes them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from django.utils.text import slugify

from estimation.calculation.totals import Total
from estimation.core import display
from estimation.core.codes import Code
from reporting.documents.facility import address_of
from reporting.documents.record import Record
from reporting.documents.words import HEADINGS

_SPACED_DIGITS = re.compile(r"[0-9 ]+")


@dataclass(frozen=True, slots=True)
class Value:
    key: str
    label: str
    text: str  # Exactly what is copied.
    unit: str = ""
    hint: str = ""


@dataclass(frozen=True, slots=True)
class Group:
    """The values of one substance, or of the facility."""

    title: str
    values: list[Value]
    note: str = ""


def sections(record: Record) -> dict[str, list[Group]]:
    return {
        "Facility": [Group("", [Value(slugify(label), label, text) for label, text in _facility(record) if text])],
        "Emissions": list(_emissions(record)),
        "Transfers": list(_transfers(record)),
    }


def _facility(record: Record) -> Iterator[tuple[str, str]]:
    yield "Facility name", record.facility.name
    yield "First day of the period", f"{record.period.start:%d/%m/%Y}"
    yield "Last day of the period", f"{record.period.end:%d/%m/%Y}"
    for label, answer in record.facility.details:
        if label == "Address":
            yield from zip(
                ("Street address", "Suburb or town", "Postcode"), address_of(record.inputs["facility"]), strict=True
            )
        else:
            yield label, answer.replace(" ", "") if _SPACED_DIGITS.fullmatch(answer) else answer


def _emissions(record: Record) -> Iterator[Group]:
    for total, account in zip(record.totals, record.outcome.accounts, strict=True):
        values = [
            _amount(total.code, to, label, kg, account.techniques_to(to), "Negligible" * (to in total.negligible))
            for to, label in HEADINGS.items()
            if (kg := getattr(total, to)) is not None
        ]
        if values or not total.transfers:
            yield Group(total.name, values, _note(total))


def _note(total: Total) -> str:
    if total.reason or not total.has_figure:
        return f"{'No emission' if total.has_figure else 'Not estimated'}. {total.reason}".strip()
    return "Partial: a source that may emit it has no figure." if total.is_partial else ""


def _transfers(record: Record) -> Iterator[Group]:
    for total in record.totals:
        values = [
            _amount(total.code, t.to, t.destination, t.kg, t.techniques, "Mandatory" if t.mandatory else "Voluntary")
            for t in record.outcome.transfers
            if t.substance == total.code
        ]
        if values:
            yield Group(total.name, values)


def _amount(substance: str, to: str, label: str, kg: Decimal, techniques: list[int], remark: str) -> Value:
    """Rounded as in the PDF, but with no comma and no exponent."""
    digits = f"{Decimal(display.number(kg).replace(',', '')):f}"
    methods = ", ".join(f"{Code(code).label.lower()}\N{NO-BREAK SPACE}({code})" for code in techniques).capitalize()
    return Value(f"{substance}:{to}", label, digits, "kg", ". ".join(filter(None, [remark, methods])))
