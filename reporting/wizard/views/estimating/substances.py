from functools import partial
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from estimation.calculation.results import kilograms
from estimation.core.codes import MAIN_COMBUSTION_PRODUCTS, TOTAL_VOC
from estimation.core.working import Working
from estimation.results.breakdown import breakdown_of, weakest_figures
from estimation.results.outcome import transfers_of
from reporting.reports.draft import Draft
from reporting.reports.models import new_key
from reporting.reports.readiness import Readiness
from reporting.reports.sources import expected_sources
from reporting.reports.sources.candidate_sources import Candidate, candidates
from reporting.reports.steps import Step
from reporting.submissions.trends import trends
from reporting.ui.forms import revision_of
from reporting.wizard import links, progress
from reporting.wizard.forms.reasons import NoFactorForm, ReasonForm
from reporting.wizard.listings import listings
from reporting.wizard.pages import draft_page, edit, finish, found, show, step_context

MOST_STEPS_AT_ONCE = 20  # With more, a source's working is fetched when it is unfolded.


@draft_page
def substances(request: HttpRequest, draft: Draft) -> HttpResponse:
    if request.method == "POST" and "reason" not in request.POST:
        return finish(request, draft, Step.SUBSTANCES)
    if (code := request.GET.get("substance")) in draft.library.substances:
        source = draft.sources.get(request.GET.get("source", ""))
        return redirect(
            links.page(draft, "techniques", code, source.key) if source else links.page(draft, "substance", code)
        )

    readiness, reportable, names = Readiness(draft), draft.assessment.substances, draft.library.substance_names
    without_factor = _without_factor(draft)
    onward = "continue" in request.POST
    if request.method == "POST" and not without_factor:  # They were confirmed at the first of a double click.
        return finish(request, draft, Step.SUBSTANCES) if onward else redirect(request.path)
    return edit(
        request,
        NoFactorForm(draft, request.POST or None, without_factor),
        "substances",
        then=links.after(draft, Step.SUBSTANCES) if onward else request.path,
        completes=Step.SUBSTANCES if onward else None,
        without_factor=without_factor,
        substances=[task for task in progress.substance_tasks(readiness) if task.total.code not in without_factor],
        weakest=weakest_figures(draft.assessment),
        estimated={
            code: names[code] for row in draft.estimates for code in draft.substances_of(row) if code not in reportable
        },
        others={code: name for code, name in names.items() if code not in reportable},
        **step_context(draft, Step.SUBSTANCES, readiness),
    )


def _without_factor(draft: Draft) -> list[str]:
    """Substances that are reportable only for Category 2, and that nothing at the site has a factor for.

    A fuel that is not finished might have one. The main products of burning are never waved through together.
    """
    if draft.fuels.at(None) or any(map(draft.unfinished, (*draft.fuels, *draft.activities))):
        return []
    troubled = {finding.substance for finding in draft.assessment.findings if finding.code == "missing-input"}
    return [
        code
        for code, total in draft.assessment.substances.items()
        if not (total.has_figure or total.waits_for or total.not_estimated)
        and code not in draft.reasons
        and code not in troubled
        if all(category.startswith("2") for category in total.categories)
        if not (draft.fuels and code in MAIN_COMBUSTION_PRODUCTS)
        if not any(candidate.is_open or candidate.estimates for candidate in candidates(draft, code))
    ]


@draft_page
def substance(request: HttpRequest, draft: Draft, code: str) -> HttpResponse:
    """Every source that may emit one substance, with its figure and its working."""
    entry, assessment, readiness = found(draft.library.substances.get(code)), draft.assessment, Readiness(draft)
    account = draft.derive(f"breakdown of {code}", partial(breakdown_of, code, assessment, Working()))
    contributions = {contribution.source: contribution for contribution in account.contributions}
    everywhere = candidates(draft, code)
    listed = [candidate for candidate in everywhere if candidate.is_listed or candidate.source.key in contributions]
    listed.sort(key=lambda candidate: (not candidate.is_answered, not candidate.is_open))
    waiting = [task for task in progress.substance_tasks(readiness) if task.state is progress.StepState.ATTENTION]
    history = trends(draft.report.facility, draft.report, assessment.substances.values(), only=code)
    waits = (draft.doubt_at(candidate.waits_for) for candidate in everywhere)
    doubts = {doubt.key: doubt for doubt in (*waits, *(d for d in draft.doubts if d.subject == code)) if doubt}
    grouped = _without_factor(draft) if waiting else []
    return show(
        request,
        draft,
        "substance",
        substance=entry,
        total=assessment.substances.get(code),
        transfers=[transfer for transfer in transfers_of(assessment) if transfer.substance == code],
        reason=draft.reasons.get(code),
        account=account,
        is_working_long=sum(len(part.steps) for part in account.contributions) > MOST_STEPS_AT_ONCE,
        chart=sorted((part for part in account.contributions if part.share), key=lambda part: -(part.share or 0)),
        sources=[_shown(candidate, contributions.get(candidate.source.key), request.path) for candidate in listed],
        open_sources=[candidate.source for candidate in listed if candidate.is_open],
        other_sources=[candidate.source for candidate in everywhere if candidate not in listed],
        suggestions=[
            q
            for q in expected_sources.questions(draft)
            if code in q.substances and not expected_sources.sources_for(q, draft)
        ],
        is_undecided=bool(assessment.screening.reasons(code, or_undecided=True)),
        findings=list(doubts.values())
        + [
            f
            for f in filter(readiness.blocks, readiness.own_findings)
            if f.substance == code and f.place.part not in ("substances", "estimates")
        ],
        comparison=readiness.comparison,
        changes=[change for change in readiness.comparison.changes if change.substance == code],
        peer_rank=readiness.comparison.peers.get(code),
        trends=[trend for trend in history if len(trend.points) > 1],
        up_next=next((task for task in waiting if task.total.code not in (code, *grouped)), None),
        **step_context(draft, Step.SUBSTANCES, readiness),
    )


def _shown(candidate: Candidate, contribution: object, here: str) -> dict[str, Any]:
    draft = candidate.draft
    shown = {
        "candidate": candidate,
        "contribution": contribution,
        "estimates": listings(draft, candidate.estimates, here),
        "files": [file for file in draft.evidence if file.estimate in candidate.estimates],
        "controls": listings(draft, draft.controls.at(candidate.source), here),
    }
    emissions = draft.emissions_at(candidate.source)
    if emissions and candidate.is_open and candidate.substance in draft.library.named_vocs:
        voc = [result for result in emissions.results if result.substance == TOTAL_VOC and result.to_air]
        if voc:  # The share is asked on the spot, and posted to the technique's own form.
            query = {"source": candidate.source.key, "technique": "speciation", "substance": candidate.substance}
            action = links.page(draft, "estimate", new_key(), **query)
            shown["share_form"] = {"total_voc": kilograms(voc), "action": action, "revision": revision_of([])}
    return shown


@require_POST
@draft_page
def add_likely_source(request: HttpRequest, draft: Draft, code: str) -> HttpResponse:
    found(draft.library.substances.get(code))
    question = found(draft.library.likely_sources.get(request.POST.get("likely", "")))
    source = next(iter(expected_sources.sources_for(question, draft)), None) or expected_sources.add_source(
        question, draft
    )
    back = links.page(draft, "substance", code)
    if expected_sources.processes_of(question, draft.library):
        return redirect(links.page(draft, "source-processes", source.key, next=back))
    if expected_sources.step_of(question, draft.library) == Step.FUEL:
        return redirect(links.page(draft, "choose-fuel", source=source.key, next=back))
    return redirect(links.page(draft, "techniques", code, source.key))


@draft_page
def reason(request: HttpRequest, draft: Draft, code: str) -> HttpResponse:
    entry, back = found(draft.library.substances.get(code)), links.page(draft, "substance", code)
    if "withdraw" in request.POST:
        draft.report.reasons.filter(substance=code).delete()
        return redirect(back)
    form = ReasonForm(draft, request.POST or None, code)
    return edit(request, form, "row", then=back, caption=entry.name, title="Why is there no figure?")
