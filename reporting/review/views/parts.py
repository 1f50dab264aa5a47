"""Each part is a page of its own, and is what a submission's page fetches when that part is unfolded."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from reporting.inventory.peers import peer_ranks
from reporting.review import access, comments, parts
from reporting.review.forms import CommentForm
from reporting.submissions.models import UNDECIDED, Submission
from reporting.submissions.workflow import Refused


@require_http_methods(["GET", "HEAD", "POST"])
def show(request: HttpRequest, pk: int, kind: str, code: str) -> HttpResponse:
    """A substance or a source, with its comments."""
    user, submission = access.regulator(request), access.regulated_submission(request, pk)
    every = parts.all_of(submission.shown_record)
    if not (part := next((each for each in every if (each.kind, each.code) == (kind, code)), None)):
        raise Http404
    is_post, refusal = request.method == "POST", None
    form = CommentForm(request.POST if is_post and "remove" not in request.POST else None, part)
    try:
        if "remove" in request.POST:
            comments.remove(submission, request.POST["remove"])
            form.initial["text"] = request.POST.get("text", "")
        elif form.is_valid():
            comments.add(submission, part, user, form.cleaned_data["text"])
            form = CommentForm(None, part)
    except Refused as error:
        refusal = error
    if is_post and not (_is_folded(request) or refusal or form["text"].value() or form.errors):
        return redirect(f"{request.path}#{part.anchor}-comments")
    discussion = comments.Discussion(submission, access.regulated_versions(submission, user))
    context = {
        "title": part.name,
        "part": part,
        "comments": discussion.on(part),
        "all_comments": comments.placed(discussion.made, every),
        "form": form,
        "refusal": refusal,
        "is_undecided": submission.review.state in UNDECIDED,
    }
    if isinstance(part, parts.SubstancePart):
        context["peer_rank"] = peer_ranks(submission.anzsic, [part.total], leaving_out=submission.facility_name).get(
            code
        )
    body = "comments_changed" if is_post and _is_folded(request) else kind
    return _render(request, submission, f"review/_{body}.html", **context)


@require_safe
def thresholds(request: HttpRequest, pk: int) -> HttpResponse:
    submission = access.regulated_submission(request, pk)
    steps = submission.shown_record.outcome.threshold_working
    steps = parts.steps_behind(submission.shown_record, steps) + steps
    return _render(request, submission, "review/_thresholds.html", title="Thresholds", steps=steps)


def _is_folded(request: HttpRequest) -> bool:
    return "HX-Request" in request.headers


def _render(request: HttpRequest, submission: Submission, body: str, **context: object) -> HttpResponse:
    context |= {"submission": submission, "record": submission.shown_record, "edition_id": submission.edition_id}
    context |= {"body": body, "is_folded": _is_folded(request)}
    return render(request, body if _is_folded(request) else "review/part.html", context)
