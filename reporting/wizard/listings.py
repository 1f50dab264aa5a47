"""A draft's rows as a list shows them: a line each, with what is wrong and where to change it."""

from collections.abc import Iterable
from dataclasses import dataclass

from estimation.core import display
from estimation.core.findings import Finding
from estimation.library import Library
from estimation.techniques import TECHNIQUES
from reporting.reports.draft import Draft
from reporting.reports.models import Activity, Answers, Control, DraftRow, Estimate, Fuel, Material
from reporting.wizard import links


@dataclass(frozen=True)
class RowListing:
    title: str
    detail: str
    amount: str
    is_unfinished: bool
    findings: list[Finding]
    url: str
    removal_url: str


def listings(draft: Draft, rows: Iterable[DraftRow], back: str) -> list[RowListing]:
    burnt = (burnt for emissions in draft.assessment.sources for burnt in emissions.fuels)
    billed = {fuel.place.row: str(fuel.row.quantity) for fuel in burnt if fuel.row.statement and not fuel.is_withheld}
    return [
        RowListing(
            title_of(row, draft),
            " · ".join(filter(None, _details(row, draft))),
            "" if isinstance(row, Estimate) else billed.get(row.key) or _amount(row),
            is_unfinished=draft.unfinished(row) is not None,
            findings=list({finding.message: finding for finding in draft.findings_on(row)}.values()),
            url=links.row_page(draft, row.part, row.key, next=back),
            removal_url=links.page(draft, "remove", row.part, row.key, next=back),
        )
        for row in rows
    ]


def title_of(row: DraftRow, draft: Draft) -> str:
    library = draft.library
    match row:
        case Fuel():
            return library.fuel_names[row.fuel]
        case Activity():
            return library.process_names[row.process]
        case Control():
            return library.device_names.get(row.device, "Control")
        case Estimate():
            title, names = TECHNIQUES[row.technique].title, draft.names_of(row)
            return f"{names}: {title.lower()}" if names else title
    return str(row)


def read_from(row: Fuel) -> str:
    """Such as "7 bills in gas.csv", or nothing if the amount was typed."""
    for part, one in (("bills", "bill"), ("deliveries", "delivery")):
        if count := len(row.answers.get(part, [])):
            name = row.answers.get("read_from")
            return f"{count:,} {one if count == 1 else part}" + (f" in {name}" if name else "")
    return ""


def _details(row: DraftRow, draft: Draft) -> list[str]:
    library, answers = draft.library, row.answers
    match row:
        case Fuel():
            return [row.source.name if row.source else "", library.process_names.get(row.equipment, ""), read_from(row)]
        case Material():
            return ingredients_of(row, library)
        case Control():
            words = {"capture": "Captures", "removal": "Removes", "uptime": "Runs"}
            return [f"{word} {answers[name]}" for name, word in words.items() if name in answers]
        case Estimate():
            to = library.destination_names.get(answers.get("to") or row.source.to, "")
            return [row.source.name, to, answers.get("logger", {}).get("name", "")]
    return []


def ingredients_of(material: Material, library: Library) -> list[str]:
    return [_ingredient(part, library) for part in material.answers.get("contents", [])]


def _ingredient(typed: Answers, library: Library) -> str:
    """Its share is never shown without its strength, which can be a trace."""
    name = typed.get("name") or library.substance_names.get(typed.get("substance", ""), "")
    share, strength = typed.get("share", ""), typed.get("strength", "")
    if strength:
        share = strength if share.replace(" ", "") in ("", "100%") else f"{strength} of {share}"
    return f"{name} {share}".strip()


def _amount(row: DraftRow) -> str:
    typed = row.answers
    if "rate" in typed and "hours" in typed:
        return display.typed(f"{typed['rate']} for {typed['hours']}")
    return display.typed(f"{typed['purchased']} purchased" if "purchased" in typed else typed.get("amount", ""))
