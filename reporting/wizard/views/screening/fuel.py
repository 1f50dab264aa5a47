from dataclasses import replace

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect

from reporting.reports.draft import Draft
from reporting.reports.sources import expected_sources
from reporting.reports.steps import Step
from reporting.wizard import links, results
from reporting.wizard.forms.fuel import EnergyForm, FuelForm
from reporting.wizard.forms.kinds import first
from reporting.wizard.listings import listings
from reporting.wizard.pages import draft_page, edit, found, row_for, show, step_context, way_back


@draft_page
def fuel_and_energy(request: HttpRequest, draft: Draft) -> HttpResponse:
    tonnes = {burnt.place.row: burnt.tonnes for emissions in draft.assessment.sources for burnt in emissions.fuels}
    shown = zip(draft.fuels, listings(draft, draft.fuels, request.path), strict=True)
    return edit(
        request,
        EnergyForm(draft, request.POST or None),
        "fuel",
        then=lambda after: links.after(after, Step.FUEL),
        completes=Step.FUEL,
        fuels=[
            {"listing": listing, "tonnes": tonnes.get(row.key), "is_loose": not row.source} for row, listing in shown
        ],
        burnt=next(iter(results.fuel_measures(draft)), None),
        has_loose=bool(draft.fuels.at(None)),
        unfired=list(expected_sources.burners_without_fuel(draft)),
        reminders=[question.ask for question in expected_sources.questions(draft, Step.FUEL)],
        **step_context(draft, Step.FUEL),
    )


@draft_page
def choose_fuel(request: HttpRequest, draft: Draft) -> HttpResponse:
    """The fuel comes first, so that its form can offer only the equipment that burns it."""
    source, back, rows = draft.sources.get(request.GET.get("source", "")), way_back(request), draft.fuels.at(None)
    loose = [
        replace(listing, url=links.row_page(draft, row.part, row.key, source=source and source.key, next=back))
        for row, listing in zip(rows, listings(draft, rows, back), strict=True)
    ]
    return show(request, draft, "choose_fuel", loose=loose, source=source, next=back)


@draft_page
def fuel_row(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    row = row_for(request, draft.fuels, key)
    row.fuel = row.fuel or found(draft.library.fuels.get(request.GET.get("fuel", ""))).code
    source = draft.sources.get(request.GET.get("source", ""))
    if source and first.is_first(request, source, draft):
        form: FuelForm = first.FirstFuelForm(draft, request.POST or None, row, source)
    else:
        form = FuelForm(draft, request.POST or None, row, suggested=source)
    response = edit(request, form, "row", then=links.page(draft, Step.FUEL), caption="Fuel", title=form.fuel.name)
    if "upload" in request.POST and isinstance(response, HttpResponseRedirect):
        return redirect("uploads:bills", draft.report.pk, row.key)
    return response
