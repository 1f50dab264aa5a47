"""A source's own page, and its details and controls. Several steps lead here."""

from collections.abc import Callable
from functools import partial

from django.http import HttpRequest, HttpResponse

from estimation.techniques import TECHNIQUES, Multisubstance
from reporting.reports.draft import Draft
from reporting.reports.models import new_key
from reporting.reports.sources import expected_sources, source_kinds
from reporting.reports.steps import Step
from reporting.wizard import links, results
from reporting.wizard.forms.control import ControlForm
from reporting.wizard.forms.source import SourceForm
from reporting.wizard.listings import listings
from reporting.wizard.pages import draft_page, edit, found, row_for, show, step_context, way_back


@draft_page
def source(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    row = found(draft.sources.get(key))
    kind, parts = (
        source_kinds.kind_of(row, draft.library),
        (draft.activities, draft.fuels, draft.controls, draft.estimates),
    )
    whole = {name: technique.title for name, technique in TECHNIQUES.items() if issubclass(technique, Multisubstance)}
    usual = kind.techniques if kind else ()
    unused = [name for name in usual if all(estimate.technique != name for estimate in draft.estimates.at(row))]
    figures = results.source(draft, row)["lines"]
    handled = dict.fromkeys([*row.materials, *(key for each in draft.estimates.at(row) for key in each.materials)])
    return show(
        request,
        draft,
        "source",
        source=row,
        kind=kind,
        may_have_factors=not kind or "published-factor" in usual,
        figures=[line for line in figures if not line.get("is_unreported")],
        unreported=[line for line in figures if line.get("is_unreported")],
        handled=[material.name for key in handled if (material := draft.materials.get(key))],
        first_form=links.first_form(draft, row, request.path) if row.kind and not draft.rows_at(row) else "",
        copy_key=new_key(),
        onward=way_back(request),
        question=expected_sources.of(row, draft.library),
        files=[file for file in draft.evidence if file.source == row],
        destination=draft.library.destination_names.get(row.to),
        usual_techniques={name: whole[name] for name in unused if name in whole},
        other_techniques={name: title for name, title in whole.items() if name not in unused},
        **{rows.model.part: listings(draft, rows.at(row), request.path) for rows in parts},
        **step_context(draft, Step.PROCESSES),
    )


@draft_page
def details(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    """A source that is added for a substance goes on to the choice of a technique for it."""
    row, substance = row_for(request, draft.sources, key), request.GET.get("substance")
    form = SourceForm(draft, request.POST or None, row)
    then: str | Callable[[Draft], str]
    if substance in draft.library.substances:
        form.substance = substance
        then, back = links.page(draft, "techniques", substance, row.key), links.page(draft, "substance", substance)
    else:
        own = links.page(draft, "source", row.key)
        then = partial(links.first_form, source=row, back=own) if form.is_new and request.POST.get("kind") else own
        back = links.page(draft, Step.PROCESSES) if form.is_new else own
    lead = "A source is one stack, vent, area, waste stream or event."
    return edit(
        request, form, "row", then=then, back=back, title="Add a source" if form.is_new else row.name, lead=lead
    )


@draft_page
def control(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    row = row_for(request, draft.controls, key)
    if not row.pk:
        row.source = found(draft.sources.get(request.GET.get("source", "")))
    return edit(
        request,
        ControlForm(draft, request.POST or None, row, request.GET.get("substance", "")),
        "row",
        then=links.page(draft, "source", row.source.key),
        caption=row.source,
        title="Emission control",
        lead="With several devices, add them in the order in which the gas meets them.",
    )
