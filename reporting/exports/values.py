"""What the key-in sheet lists: the PDF's facility, emission and transfer values, as another site's form takes them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from estimation.calculation.totals import Total
from estimation.core import display
from estimation.core.codes import Code
from reporting.documents.facility import address_of, facility_answers
from reporting.documents.record import Record
from reporting.documents.words import HEADINGS, WAITING, not_estimated

_SPACED_DIGITS = re.compile(r"[0-9 ]+")


@dataclass(frozen=True, slots=True)
class KeyInValue:
    key: str
    label: str
    text: str  # Exactly what is copied.
    unit: str = ""
    hint: str = ""


@dataclass(frozen=True, slots=True)
class Group:
    """The values of one substance, or of the facility."""

    title: str
    values: list[KeyInValue]
    note: str = ""


def sections(record: Record) -> dict[str, list[Group]]:
    return {
        "Facility": [Group("", [value for value in _facility(record) if value.text])],
        "Emissions": list(_emissions(record)),
        "Transfers": list(_transfers(record)),
    }


def _facility(record: Record) -> Iterator[KeyInValue]:
    yield KeyInValue("name", "Facility name", record.facility.name)
    yield KeyInValue("start", "First day of the period", display.day(record.period.start))
    yield KeyInValue("end", "Last day of the period", display.day(record.period.end))
    for question, text in facility_answers(record):
        if question.name == "address":
            address = address_of(record.inputs["facility"])
            yield KeyInValue("street", "Street address", address.street)
            yield KeyInValue("suburb", "Suburb or town", address.suburb)
            yield KeyInValue("postcode", "Postcode", address.postcode)
        else:
            yield KeyInValue(
                question.name, question.label, text.replace(" ", "") if _SPACED_DIGITS.fullmatch(text) else text
            )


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
    if total.waits_for:
        return f"{WAITING}."
    if total.reason or not total.has_figure:
        state = f"{'No emission' if total.has_figure else 'Not estimated'}. {total.reason}"
    else:
        state = f"Partial: it has no figure from {display.series(total.lacking_from)}." * total.is_partial
    return " ".join([state.strip(), *not_estimated(total)])


def _transfers(record: Record) -> Iterator[Group]:
    for total in record.totals:
        values = [
            _amount(total.code, t.to, t.destination, t.kg, t.techniques, "Mandatory" if t.mandatory else "Voluntary")
            for t in record.outcome.transfers
            if t.substance == total.code
        ]
        if values:
            yield Group(total.name, values, _note(total) if total.is_partial else "")


def _amount(substance: str, to: str, label: str, kg: Decimal, techniques: list[int], remark: str) -> KeyInValue:
    """Rounded as in the PDF, but with no comma and no exponent."""
    digits = f"{Decimal(display.number(kg).replace(',', '')):f}"
    methods = ", ".join(f"{Code(code).label.lower()}\N{NO-BREAK SPACE}({code})" for code in techniques).capitalize()
    return KeyInValue(f"{substance}:{to}", label, digits, "kg", ". ".join(filter(None, [remark, methods])))
