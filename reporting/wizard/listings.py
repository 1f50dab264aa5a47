"""A draft's rows as a list shows them: a line each, with what is wrong and where to change it."""

from collections.abc import Iterable
from dataclasses import dataclass

from estimation import display
from estimation.findings import Finding
from estimation.techniques import TECHNIQUES
from reporting.reports.draft import Draft
from reporting.reports.models import Activity, Control, Estimate, Fuel, Material, Row
from reporting.wizard import links


@dataclass(frozen=True)
class Listing:
    title: str
    detail: str
    amount: str
    is_unfinished: bool
    findings: list[Finding]
    url: str
    removal_url: str


def listings(draft: Draft, rows: Iterable[Row], back: str) -> list[Listing]:
    return [
        Listing(
            title_of(row, draft),
            " · ".join(filter(None, _details(row, draft))),
            "" if isinstance(row, Estimate) else _amount(row),
            is_unfinished=draft.unfinished(row) is not None,
            findings=list({finding.message: finding for finding in draft.findings_on(row)}.values()),
            url=links.row_page(draft, row.part, row.key, next=back),
            removal_url=links.page(draft, "remove", row.part, row.key, next=back),
        )
        for row in rows
    ]


def title_of(row: Row, draft: Draft) -> str:
    library = draft.library
    match row:
        case Fuel():
            return library.fuel_names[row.fuel]
        case Activity():
            return library.process_names[row.process]
        case Control():
            return library.device_names.get(row.device, "Control")
        case Estimate():
            return f"{library.substances[row.substance].short_name}: {TECHNIQUES[row.technique].title.lower()}"
    return str(row)


def _details(row: Row, draft: Draft) -> list[str]:
    library, answers = draft.library, row.answers
    match row:
        case Fuel():
            return [row.source.name if row.source else "", library.process_names.get(row.equipment, "")]
        case Material():
            parts = answers.get("contents", [])
            names = [part.get("name") or library.substance_names.get(part.get("substance"), "") for part in parts]
            return [f"{name} {part.get('share', '')}".strip() for name, part in zip(names, parts, strict=True)]
        case Control():
            words = {"capture": "Captures", "removal": "Removes", "uptime": "Runs"}
            return [f"{word} {answers[name]}" for name, word in words.items() if name in answers]
        case Estimate():
            return [row.source.name, library.destination_names.get(answers.get("to") or row.source.to, "")]
    return []


def _amount(row: Row) -> str:
    typed = row.answers
    if "rate" in typed and "hours" in typed:
        return display.symbol(f"{typed['rate']} for {typed['hours']}")
    return display.symbol(f"{typed['purchased']} purchased" if "purchased" in typed else typed.get("amount", ""))
