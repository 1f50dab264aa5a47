"""What every page of the wizard does: find the draft, show a form, save it, and move on."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from estimation.core import display
from reporting.accounts.models import Role
from reporting.accounts.requests import SignedInRequest
from reporting.reports import history
from reporting.reports.draft import Draft, Rows
from reporting.reports.models import DraftRow, Report, State, new_key
from reporting.reports.readiness import Readiness
from reporting.reports.shown import ShownDraft
from reporting.reports.steps import Step
from reporting.wizard import links, progress
from reporting.wizard.forms.base.draft import DraftForm
from reporting.wizard.forms.base.rows import RowForm

P = ParamSpec("P")
R = TypeVar("R", bound=DraftRow)
T = TypeVar("T")

NEW = "new"


View = Callable[Concatenate[SignedInRequest, Draft, P], HttpResponseBase]


def report_page(view: View[P], *, edits: bool = False) -> Callable[..., HttpResponseBase]:
    """Give a view the draft of an open report, for any member. A POST has the report to itself until it is answered."""

    @wraps(view)
    def page(request: SignedInRequest, pk: int, **kwargs: Any) -> HttpResponseBase:
        is_post = request.method == "POST"
        reports = Report.with_annulled.visible_to(request.user).select_related("facility", "edition", "rollover")
        with transaction.atomic() if is_post else nullcontext():
            report = get_object_or_404(reports.locking(pk) if is_post else reports, pk=pk)
            if not report.is_open:
                if edits and is_post and "preview" not in request.POST:
                    messages.warning(request, "This report has been submitted, so your change was not saved.")
                kept = report.submissions.exclude(review__state=State.WITHDRAWN).order_by("version").last()
                return redirect(kept or report.submissions.latest())
            if edits and Role.PREPARER not in report.roles:
                if is_post:
                    raise PermissionDenied("Only a preparer can change a report.")
                messages.info(request, "Only a preparer can open that step. This is what the report holds so far.")
                return redirect("wizard:declare", pk)
            draft = Draft(report) if is_post else ShownDraft(report)
            with history.recording(draft, request.user) if edits and is_post else nullcontext():
                return view(request, draft, **kwargs)  # type: ignore[call-arg]

    return page


def draft_page(view: View[P]) -> Callable[..., HttpResponseBase]:
    """As `report_page`, for a preparer only. Whatever a POST changes goes into the report's history."""
    return report_page(view, edits=True)


def found(value: T | None) -> T:
    if value is None:
        raise Http404
    return value


def row_for(request: HttpRequest, rows: Rows[R], key: str) -> R:
    """The row that a page is about. It may not be saved yet, and a POST may name one that is there no longer."""
    if key == NEW or NEW in request.GET or request.method == "POST":
        return rows.get_or_new(new_key() if key == NEW else key)
    return found(rows.get(key))


def show(request: HttpRequest, draft: Draft, template: str, **context: Any) -> HttpResponse:
    shared = {"draft": draft, "report": draft.report, "edition_id": draft.report.edition_id}
    return render(request, f"wizard/{template}.html", {**shared, **context})


def step_context(draft: Draft, step: Step, readiness: Readiness | None = None) -> dict[str, Any]:
    """What a step's own page shows beside its content: where it is among the others."""
    return {"step": step, "tasks": lambda: progress.tasks(readiness or Readiness(draft))}


def finish(request: HttpRequest, draft: Draft, step: Step) -> HttpResponse:
    draft.report.mark_done(step)
    return redirect(links.after(draft, step))


def way_back(request: HttpRequest) -> str:
    """Where the link or button that was used asks to go afterwards, if that is on this site."""
    url = request.POST.get("next") or request.GET.get("next") or ""
    return url if url.startswith("/") and url_has_allowed_host_and_scheme(url, allowed_hosts=None) else ""


def edit(
    request: HttpRequest,
    form: DraftForm,
    template: str,
    *,
    then: str | Callable[[Draft], str],
    completes: Step | None = None,
    **context: Any,
) -> HttpResponse:
    """Show a form, or save it and go on.

    A preview is a real save that is then undone, so what it shows cannot differ from what saving gives.
    """
    draft, outcome = form.draft, {}
    if form.is_valid():
        before = set(draft.assessment.substances)
        with transaction.atomic():
            form.save()
            form.save_answers()
            after = (Draft if form.is_preview else ShownDraft)(draft.report)  # Kept for the next page.
            form.review(after)
            outcome = {} if form.errors else _outcome(form, after, before)
            transaction.set_rollback(bool(form.errors) or form.is_preview)
        if not (form.errors or form.is_preview):
            if completes:
                draft.report.mark_done(completes)
            _announce(request, form, outcome)
            onward = way_back(request) or (then(after) if callable(then) else then)
            return redirect(_to_new_doubts(request, form, after, onward) or onward)
    elif not form.is_bound:
        form.focus(request.GET.get("field", ""))
        is_blank = isinstance(form, RowForm) and form.is_new
        outcome = (
            _outcome(form, draft, set(draft.assessment.substances)) if form.result_template and not is_blank else {}
        )

    context |= {"form": form, "outcome": outcome, "action": _action(request, form)}
    context["back"] = way_back(request) or context.get("back") or (then if isinstance(then, str) else "")
    return show(request, draft, "_result" if "HX-Request" in request.headers else template, **context)


def _to_new_doubts(request: HttpRequest, form: DraftForm, after: Draft, onward: str) -> str:
    """A question is put as soon as a save raises it: on the same form, if that is where it is answered."""
    earlier = {doubt.key for doubt in form.draft.doubts}
    if not (new := [doubt for doubt in after.doubts if doubt.key not in earlier]):
        return ""
    messages.info(request, f"Saved. That raises {'a question' if len(new) == 1 else 'some questions'}.")
    if all(form.holds(doubt.place) for doubt in new):
        return links.mend(after, new[0], back=onward)
    return links.page(after, "questions", next=onward)


def _outcome(form: DraftForm, after: Draft, reportable_before: set[str]) -> dict[str, Any]:
    tipped = [total for code, total in after.assessment.substances.items() if code not in reportable_before]
    return {
        "needs": form.needs(after),
        "tipped": display.series(total.name for total in tipped),
        "tipped_because": list(dict.fromkeys(reason for total in tipped for reason in total.because)),
        **form.result(after),
    }


def _announce(request: HttpRequest, form: DraftForm, outcome: dict[str, Any]) -> None:
    if needs := outcome["needs"]:
        labels = display.series((f"“{field.label}”" if field else message for field, message in needs), most=3)
        messages.warning(request, f"Saved, but not finished. Still to answer: {labels}")
    if outcome["tipped"] and form.announces_thresholds:
        messages.info(request, f"Now reportable: {outcome['tipped']}. {'. '.join(outcome['tipped_because'])}.")


def _action(request: HttpRequest, form: DraftForm) -> str:
    """Where the form posts. A new row posts to its own key, so that a second click cannot make a second row."""
    if not isinstance(form, RowForm) or request.resolver_match is None:
        return request.get_full_path()
    name = str(request.resolver_match.url_name)
    return links.page(form.draft, name, form.row.key, **form.address, new=int(form.is_new), next=way_back(request))
