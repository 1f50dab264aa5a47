from django.http import HttpRequest, HttpResponse

from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.reports.sources import expected_sources, source_kinds
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.forms.kinds.counts import SourcesForm
from reporting.wizard.forms.processes import ActivityForm, ProcessesForm
from reporting.wizard.listings import title_of
from reporting.wizard.pages import draft_page, edit, found, step_context


@draft_page
def questions(request: HttpRequest, draft: Draft) -> HttpResponse:
    form = SourcesForm(draft, request.POST or None)
    awaiting = list(expected_sources.awaiting_processes(draft))

    def entry(source: Source) -> dict[str, object]:
        rows = draft.rows_at(source)
        needs = {
            "Needs its process": source in awaiting,
            "Not finished": any(map(draft.unfinished, rows)),
            "Nothing entered": source.kind and source_kinds.is_empty(source, draft),
        }
        return {
            "source": source,
            "has": [title_of(row, draft) for row in rows],
            "need": next(filter(needs.get, needs), ""),
        }

    kinds = [*source_kinds.kinds(draft.library).items(), ("", None)]
    groups = [(kind, [entry(source) for source in draft.sources if source.kind == code]) for code, kind in kinds]
    context = step_context(draft, Step.PROCESSES) | {"groups": [group for group in groups if group[1]]}
    return edit(
        request,
        form,
        "processes",
        then=lambda after: _onward(after, describe=any(each.kind for each in form.added)),
        completes=Step.PROCESSES,
        **context,
    )


@draft_page
def choose(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    source = found(draft.sources.get(key))
    form = ProcessesForm(draft, request.POST or None, source)
    back, question = links.page(draft, Step.PROCESSES), expected_sources.of(source, draft.library)

    def onward(after: Draft) -> str:
        unopened = (each for each in after.sources if each.kind and not each.has_chosen_processes)
        return _onward(after, describe=any(source_kinds.is_empty(each, after) for each in unopened))

    return edit(request, form, "source_processes", then=onward, back=back, source=source, question=question)


@draft_page
def activity(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    row = found(draft.activities.get(key))
    then = links.page(draft, "source", row.source.key)
    form = ActivityForm(draft, request.POST or None, row)
    return edit(request, form, "row", then=then, caption=row.source, title=title_of(row, draft))


def _onward(draft: Draft, *, describe: bool) -> str:
    """To each source that has processes to choose from, then through any new ones, and then to the next step."""
    if source := next(expected_sources.awaiting_processes(draft), None):
        return links.page(draft, "source-processes", source.key)
    return links.page(draft, "describe") if describe else links.after(draft, Step.PROCESSES)
