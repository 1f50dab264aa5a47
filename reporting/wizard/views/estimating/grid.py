"""The grid, the way from each of its cells to the form behind it, and its two answers that are not figures."""

from importlib.metadata import version

from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from reporting.documents.parts.grid import ShownGrid
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.reports.sources import source_kinds
from reporting.reports.sources.candidate_sources import Candidate, draft_grid
from reporting.reports.steps import Step
from reporting.ui.forms import revision_of
from reporting.wizard import links
from reporting.wizard.forms.statement import StatementForm, without_source
from reporting.wizard.pages import draft_page, edit, finish, found, show, way_back

KEPT_FOR = 60 * 60  # Seconds.
MOST_LISTED = 8
_VERSION = version("npi-reporter")


@draft_page
def grid(request: HttpRequest, draft: Draft) -> HttpResponse:
    if request.method == "POST":
        return finish(request, draft, Step.GRID)
    return show(request, draft, "grid", body=_body(request, draft))


def _body(request: HttpRequest, draft: Draft) -> str:
    """People return to the grid again and again, so it is kept until anything that it is made from changes."""
    report, key = draft.report, f"grid:{draft.report.pk}"
    likenesses = [source.likely for source in draft.sources]
    made_from = revision_of([_VERSION, report.edition_id, draft.data, likenesses, report.quick_check])
    kept_from, html = cache.get(key, ("", ""))
    if kept_from != made_from:
        html = _drawn(request, draft)
        cache.set(key, (made_from, html), KEPT_FOR)
    return SafeString(html)  # A template made it.


def _drawn(request: HttpRequest, draft: Draft) -> str:
    shown, findings = ShownGrid(draft_grid(draft)), draft.assessment.findings
    waiting = [row for row in shown.rows if row.open_names]
    here = links.page(draft, Step.GRID)
    faults = [f for f in findings if f.code in ("incomplete", "source-empty", "missing-input", "negative-balance")]
    context = {
        "draft": draft,
        "report": draft.report,
        "grid": shown,
        "waiting": waiting[:MOST_LISTED],
        "faults": [(finding.message, links.mend(draft, finding, here)) for finding in faults[:MOST_LISTED]],
        "more": sum(max(len(listed) - MOST_LISTED, 0) for listed in (waiting, faults)),
        "without_source": [draft.library.substances[code].short_name for code in without_source(shown)],
        "opens": links.page(draft, "cell"),
        "answers": links.page(draft, "statement"),
    }
    return render_to_string("wizard/_grid.html", context, request)


def _asked(request: HttpRequest, draft: Draft) -> tuple[Source | None, str]:
    key, code = request.GET.get("source", ""), request.GET.get("substance", "")
    return draft.sources.get(key), found(draft.library.substances.get(code)).code if code else ""


@draft_page
def cell(request: HttpRequest, draft: Draft) -> HttpResponse:
    """Which form lies behind a cell is worked out only for the one that is opened."""
    (source, code), back = _asked(request, draft), links.page(draft, Step.GRID)
    if source and code:
        return redirect(_form_behind(Candidate(draft, source, code), back))
    if code:
        return redirect(links.page(draft, "substance", code))
    return redirect(links.page(draft, "source", source.key) if source else links.page(draft, Step.FUEL))


def _form_behind(candidate: Candidate, back: str) -> str:
    draft, source, code = candidate.draft, candidate.source, candidate.substance
    emissions = draft.emissions_at(source)
    lost = [gap.finding for gap in emissions.gaps if gap.substance == code] if emissions else []
    if finding := draft.doubt_at(candidate.waits_for) or next(iter(lost), None):
        return links.mend(draft, finding, back)
    origins = (ancestor.origin.place for result in candidate.results for ancestor in result.lineage())
    rows = {(row.part, row.key) for row in candidate.estimates} or {(p.part, p.row) for p in origins if p.row}
    if len(rows) > 1:
        return links.page(draft, "substance", code) + f"#source-{source.key}"
    if rows:
        return links.row_page(draft, *rows.pop(), next=back)
    if candidate.is_stated:
        return links.page(draft, "statement", source=source.key, substance=code)
    if unfinished := next(filter(draft.unfinished, draft.rows_at(source)), None):
        return links.row_page(draft, unfinished.part, unfinished.key, next=back)
    if source_kinds.kind_of(source, draft.library) and source_kinds.is_empty(source, draft):
        return links.first_form(draft, source, back)
    return links.page(draft, "techniques", code, source.key, next=back)


@draft_page
def statement(request: HttpRequest, draft: Draft) -> HttpResponse:
    (source, code), back = _asked(request, draft), way_back(request) or links.page(draft, Step.GRID)
    if request.GET.get("source") and not source:  # It was removed meanwhile.
        return redirect(back)
    if source and "withdraw" in request.POST:
        source.withdraw([code])
        return redirect(back)
    form = StatementForm(draft, request.POST or None, source, code)
    if not form.offered:  # They were all answered, perhaps at the first of a double click.
        return redirect(back) if request.method == "POST" else show(request, draft, "nothing_open", back=back)
    about = [draft.library.substances[code].short_name if code else "", source.name if source else ""]
    return edit(
        request,
        form,
        "statement",
        then=back,
        caption=" from ".join(filter(None, about)) or "Substances with no source",
        title="Why is there no figure?",
        techniques=links.page(draft, "techniques", code, source.key, next=back) if source and code else "",
    )
