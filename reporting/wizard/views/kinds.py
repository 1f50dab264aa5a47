"""Many sources at once: the walk through those that were just counted, a table of one kind, and a duplicate."""

import re

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from estimation.techniques import TECHNIQUES
from reporting.reports.draft import Draft
from reporting.reports.models import new_key
from reporting.reports.sources import expected_sources, source_kinds
from reporting.reports.starting import copying
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.forms.kinds.columns import tabled_prompts
from reporting.wizard.forms.kinds.table import KindTableForm
from reporting.wizard.listings import listings
from reporting.wizard.pages import draft_page, edit, found


@draft_page
def describe(request: HttpRequest, draft: Draft) -> HttpResponse:
    """Leads to the next source that has nothing yet, or to a table if there are several alike. Each form leads back."""
    if source := next(expected_sources.awaiting_processes(draft), None):
        return redirect(links.page(draft, "source-processes", source.key))
    kinds = source_kinds.kinds(draft.library)
    ordered = [source for kind in kinds.values() for source in source_kinds.sources_of(kind, draft)]
    keys, after = [source.key for source in ordered], request.GET.get("after")
    later = ordered[keys.index(after) + 1 if after in keys else 0 :]
    if not (empty := [source for source in later if source_kinds.is_empty(source, draft)]):
        return redirect(links.after(draft, Step.PROCESSES))
    kind = kinds[empty[0].kind]
    technique = TECHNIQUES.get(source_kinds.technique_of(kind) or "")
    if technique and technique.climate and not (draft.report.climate or "climate" in request.GET):
        return redirect(links.page(draft, "climate", next=links.page(draft, "describe", after=after, climate="asked")))
    alike = [source for source in empty if source.kind == kind.code]
    if len(alike) > 1 and tabled_prompts(kind):
        return redirect(links.page(draft, "kind", kind.code, next=links.page(draft, "describe", after=alike[-1].key)))
    return redirect(links.first_form(draft, alike[0], links.page(draft, "describe", after=alike[0].key)))


@draft_page
def table(request: HttpRequest, draft: Draft, code: str) -> HttpResponse:
    kind = found(source_kinds.kinds(draft.library).get(code))
    loose = listings(draft, draft.fuels.at(None), request.get_full_path()) if kind.burns_fuel else []
    form = KindTableForm(draft, request.POST or None, kind)
    return edit(request, form, "kind", then=links.page(draft, Step.PROCESSES), kind=kind, loose=loose)


@require_POST
@draft_page
def duplicate(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    """The page chose the copy's key, so that a double click makes one."""
    source, chosen = found(draft.sources.get(key)), request.POST.get("key", "")
    chosen = chosen if re.fullmatch("[0-9a-f]{8}", chosen) else new_key()
    if not draft.sources.get(chosen):
        copying.duplicate(source, draft, chosen)
        messages.success(request, f"This is a copy of “{source}”, without its amounts and test results.")
    return redirect(links.page(draft, "source", chosen))
