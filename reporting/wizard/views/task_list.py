from django.http import HttpRequest, HttpResponse

from reporting.reports.draft import Draft
from reporting.reports.readiness import Readiness
from reporting.submissions.models import Action
from reporting.wizard import progress
from reporting.wizard.pages import report_page, show


@report_page
def task_list(request: HttpRequest, draft: Draft) -> HttpResponse:
    readiness = Readiness(draft)
    tasks = progress.tasks(readiness)
    reasons: dict[tuple[str, ...], list[progress.SubstanceTask]] = {}
    for substance in progress.substance_tasks(readiness):
        reasons.setdefault(tuple(substance.total.because), []).append(substance)
    last_move = draft.report.events.first()
    return show(
        request,
        draft,
        "tasks",
        tasks=tasks,
        up_next=next((task for task in tasks if task.is_outstanding), None),
        reasons=reasons.items(),
        taken_back=last_move if last_move and last_move.action == Action.TAKE_BACK else None,
    )
