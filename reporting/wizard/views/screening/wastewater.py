from django.http import HttpRequest, HttpResponse

from reporting.reports import quick_check
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.reports.sources import expected_sources
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.forms.expected_sources import LikelySourcesForm
from reporting.wizard.listings import listings
from reporting.wizard.pages import NEW, draft_page, edit, step_context


@draft_page
def wastewater(request: HttpRequest, draft: Draft) -> HttpResponse:
    form = LikelySourcesForm(draft, request.POST or None, Step.WASTEWATER)

    def onward(after: Draft) -> str:
        """A new stream is asked for its analysis."""
        if form.added:
            return _analysis_page(after, form.added[0])
        return links.after(after, Step.WASTEWATER)

    streams = [
        {
            "source": source,
            "destination": draft.library.destination_names.get(source.to),
            "rows": listings(draft, draft.estimates.at(source), request.path),
            "analysis_url": _analysis_page(draft, source),
        }
        for source in expected_sources.wastewater_streams(draft)
    ]
    category = [category for category in draft.assessment.screening.categories if category.code == "3"]
    context = step_context(draft, Step.WASTEWATER)
    return edit(
        request,
        form,
        "wastewater",
        then=onward,
        completes=Step.WASTEWATER,
        streams=streams,
        categories=category,
        **context,
    )


def _analysis_page(draft: Draft, source: Source) -> str:
    nutrients = [threshold.measure for threshold in quick_check.nutrients(draft.library)]
    back = links.page(draft, Step.WASTEWATER)
    return links.page(draft, "estimate", NEW, source=source.key, technique="wastewater", substance=nutrients, next=back)
