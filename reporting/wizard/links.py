"""The addresses of a report's pages, and the page and field that put right each finding."""

from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from estimation.core.findings import Finding
from estimation.techniques import TECHNIQUES, Multisubstance
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.reports.sources import source_kinds
from reporting.reports.steps import Step

_STEPS = {part: step for step in Step for part in step.definition.parts}
_ROW_PAGES = {
    "fuels": "fuel-row",
    "materials": "material",
    "activities": "activity",
    "controls": "control",
    "estimates": "estimate",
}


def page(draft: Draft, name: str, *args: str, **query: Any) -> str:
    asked = {parameter: value for parameter, value in query.items() if value}
    path = _path(name, draft.report.pk, *args)
    return f"{path}?{urlencode(asked, doseq=True)}" if asked else path


@lru_cache(maxsize=4096)
def _path(name: str, *args: object) -> str:
    """A page has scores of links, most of them the same as the last page's."""
    return reverse(f"wizard:{name}", args=args)


def row_page(draft: Draft, part: str, key: str, **query: Any) -> str:
    return page(draft, _ROW_PAGES[part], key, **query)


def first_form(draft: Draft, source: Source, back: str = "") -> str:
    """Where a source of this kind is described: its fuel, its usual technique, or its processes."""
    kind = source_kinds.kind_of(source, draft.library)
    if kind and kind.burns_fuel:
        return page(draft, "choose-fuel", source=source.key, next=back)
    if kind and (technique := source_kinds.technique_of(kind)):
        substances = [] if issubclass(TECHNIQUES[technique], Multisubstance) else list(kind.substances)
        return page(draft, "estimate", "new", source=source.key, technique=technique, substance=substances, next=back)
    if kind and not source.has_chosen_processes:
        return page(draft, "source-processes", source.key, next=back)
    return page(draft, "source", source.key, next=back)


def after(draft: Draft, step: Step) -> str:
    """The next step that this report needs."""
    later = list(Step)[list(Step).index(step) + 1 :]
    return page(draft, next(filter(draft.needs, later)))


def step_of(finding: Finding) -> Step:
    place = finding.place
    if finding.code == "source-unanswered" and place.source:
        return Step.GRID
    if place.part == "steps":
        return Step(place.row)
    return Step.FUEL if place.field == "fuels" else _STEPS.get(place.part, Step.SUBSTANCES)


def mend(draft: Draft, finding: Finding, back: str = "") -> str:
    """A question is at the top of its row's form, or else with the others on a page of their own."""
    place = finding.place
    if not finding.question:
        return field_page(draft, finding, back)
    if place.part in _ROW_PAGES and place.row:
        return row_page(draft, place.part, place.row, next=back)
    return page(draft, "questions", next=back)


def field_page(draft: Draft, finding: Finding, back: str = "") -> str:
    place = finding.place
    match place.part, place.field:
        case "period", _ if not draft.report.version:
            return reverse("reports:period", args=[draft.report.pk])
        case "edition", _:
            return reverse("impact:move", args=[draft.report.pk])
        case "rollover", field:
            return page(draft, "new-year", field=field, next=back)
        case "climate", field:
            return page(draft, "climate", field=field, next=back)
        case "comments" | "quick-limits" as name, _:
            return page(draft, name)
        case "substances", _:
            return page(draft, "substance", place.row)
        case "sources", "fuels":
            return page(draft, "choose-fuel", source=place.source, next=back)
        case "sources", "activities":
            return page(draft, "source-processes", place.source, next=back)
        case "sources", _ if finding.code == "source-unanswered":
            return page(draft, Step.GRID)
        case "sources", _ if place.source:
            return page(draft, "source", place.source)
        case "facility" | "energy", field:
            return page(draft, step_of(finding), field=field, next=back)
        case part, field if part in _ROW_PAGES and place.row:
            return row_page(draft, part, place.row, field=field, next=back)
    return page(draft, step_of(finding))
