from django.http import HttpRequest, HttpResponse

from reporting.reports import expected_sources
from reporting.reports.draft import Draft
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.forms.expected_sources import LikelySourcesForm
from reporting.wizard.forms.processes import ActivityForm, ProcessesForm
from reporting.wizard.listings import title_of
from reporting.wizard.pages import draft_page, edit, found, step_context


@draft_page
def questions(request: HttpRequest, draft: Draft) -> HttpResponse:
    form = LikelySourcesForm(draft, request.POST or None, Step.PROCESSES)
    awaiting = list(expected_sources.awaiting_processes(draft))
    sources = [
        {"source": source, "has": [title_of(row, draft) for row in draft.rows_at(source)], "awaits": source in awaiting}
        for source in draft.sources
    ]
    context = step_context(draft, Step.PROCESSES)
    return edit(request, form, "processes", then=_onward, completes=Step.PROCESSES, sources=sources, **context)


@draft_page
def choose(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    source = found(draft.sources.get(key))
    form = ProcessesForm(draft, request.POST or None, source)
    back, question = links.page(draft, Step.PROCESSES), expected_sources.of(source, draft.library)
    return edit(request, form, "source_processes", then=_onward, back=back, source=source, question=question)


@draft_page
def activity(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    row = found(draft.activities.get(key))
    then = links.page(draft, "source", row.source.key)
    form = ActivityForm(draft, request.POST or None, row)
    return edit(request, form, "row", then=then, caption=row.source, title=title_of(row, draft))


def _onward(draft: Draft) -> str:
    """To each source that has processes to choose from, and then to the next step."""
    source = next(expected_sources.awaiting_processes(draft), None)
    return links.page(draft, "source-processes", source.key) if source else links.after(draft, Step.PROCESSES)
