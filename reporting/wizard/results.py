"""What a form comes to, picked out of the assessment for the panel beside it. Nothing is worked out here."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from estimation.calculation.results import Result, grouped, kilograms
from estimation.calculation.thresholds import Measure
from estimation.core.codes import NOT_LISTED
from estimation.core.findings import Finding, NoFigure
from estimation.core.working import Working
from reporting.reports.draft import Draft
from reporting.reports.models import DraftRow, Estimate, Fuel, Material, Source

Context = dict[str, Any]


def fuel(draft: Draft, row: Fuel | None = None) -> Context:
    burnt = [burnt for emissions in draft.assessment.sources for burnt in emissions.fuels]
    shown = [entry for entry in burnt if entry.tonnes and (row is None or entry.place.row == row.key)]
    return {
        "has_fuel": bool(burnt),
        "burnt": shown,
        "steps": Working().steps(*filter(None, (entry.tonnes for entry in shown))) if row else [],
        "measures": fuel_measures(draft),
        "findings": _findings(draft, [row] if row else list(draft.fuels), only="missing-input"),
    }


def fuel_measures(draft: Draft) -> list[Measure]:
    """All the fuel burnt, against each limit on it. A measure says so if its figure is withheld or lost."""
    return [
        m for category in draft.assessment.screening.categories for m in category.measures if m.code == "fuel_burnt"
    ]


def material(draft: Draft, row: Material) -> Context:
    held = []
    if finished := draft.assessment.inputs.materials_by_key.get(row.key):
        for part in finished.contents:
            with suppress(NoFigure):  # It is among the findings.
                held += [finished.holding(part, draft.library)] if part.substance != NOT_LISTED else []
    return {
        "is_finished": bool(finished),
        "held": held,
        "steps": Working().steps(*held),
        "findings": _findings(draft, [row]),
    }


def source(draft: Draft, row: Source) -> Context:
    """All that a source emits, by substance and destination."""
    emissions, library = draft.emissions_at(row), draft.library
    groups = grouped(emissions.results if emissions else [], lambda result: (result.substance, result.to))
    lines = [
        {
            "name": library.substances[code].short_name,
            "to": library.destination_names[to],
            "kg": kilograms(results),
            "is_unreported": code not in draft.assessment.substances,
        }
        for (code, to), results in groups.items()
    ]
    lines += _waiting(draft, emissions.withheld if emissions else ())
    rows = [*draft.activities.at(row), *draft.controls.at(row)]
    return {"source": row, "lines": lines, "findings": _findings(draft, rows)}


def estimates(draft: Draft, at: Source, rows: list[Estimate]) -> Context:
    """Each substance's estimate, beside any published figure that it replaces or adds to."""
    emissions, library, working = draft.emissions_at(at), draft.library, Working()
    assert emissions is not None
    lines, figures = [], []
    for row, code in [(each, code) for each in rows for code in draft.substances_of(each)]:
        own = [result for result in emissions.results if (result.origin.place.row, result.substance) == (row.key, code)]
        figures += [figure for result in own for figure in (result.kg, *result.asides)]
        name = library.substances[code].short_name
        lines += _waiting(draft, emissions.withheld.keys() & {code})
        for to, results in grouped(own, lambda result: result.to).items():
            lines.append({"name": name, "to": library.destination_names[to], "kg": kilograms(results)})
        replaced = [e.result for e in emissions.replaced if (e.by.place.row, e.result.substance) == (row.key, code)]
        counted = [result for result in emissions.results if result.substance == code and result.factor]
        for results, fate in ((replaced, "which this replaces"), (counted, "which counts as well")):
            if results and own:
                other = "Published figure" if all(result.factor for result in results) else "Other figures"
                lines.append(
                    {
                        "name": other,
                        "to": f"For {name}, {fate}",
                        "kg": kilograms(results),
                        "is_replaced": results is replaced,
                    }
                )
    worked = [each for each in emissions.estimates if any(each.on.place.row == row.key for row in rows)]
    return {"lines": lines, "worked": worked, "steps": working.steps(*figures), "findings": _findings(draft, rows)}


def published(draft: Draft, at: Source, substance: str) -> list[Result]:
    """The published results that an estimate could replace, before any control."""
    if not (emissions := draft.emissions_at(at)):
        return []
    results = [*emissions.uncontrolled, *(entry.result for entry in emissions.replaced if entry.by.estimate)]
    return [result for result in results if result.substance == substance and result.factor]


def _waiting(draft: Draft, substances: Iterable[str]) -> list[Context]:
    return [{"name": draft.library.substances[code].short_name, "kg": "Waiting for an answer"} for code in substances]


def _findings(draft: Draft, rows: Sequence[DraftRow], only: str = "") -> list[Finding]:
    return [
        finding for row in rows for finding in draft.findings_on(row) if only in ("", finding.code) or finding.question
    ]
