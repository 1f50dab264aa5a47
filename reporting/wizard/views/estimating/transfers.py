from django.http import HttpRequest, HttpResponse

from estimation.calculation.totals import REPORTS_TRANSFERS
from estimation.results.outcome import transfers_of
from reporting.reports import quick_check
from reporting.reports.draft import Draft
from reporting.reports.steps import Step
from reporting.wizard.listings import listings
from reporting.wizard.pages import draft_page, finish, show, step_context
from reporting.wizard.views.estimating.estimates import OTHER_WASTE


@draft_page
def transfers(request: HttpRequest, draft: Draft) -> HttpResponse:
    if request.method == "POST":
        return finish(request, draft, Step.TRANSFERS)
    assessment, library = draft.assessment, draft.library
    reported = [
        code for code, total in assessment.substances.items() if REPORTS_TRANSFERS.intersection(total.categories)
    ]
    nutrients = [threshold.measure for threshold in quick_check.nutrients(library)]
    transferring = {
        (result.origin.place.part, result.origin.place.row)
        for emissions in assessment.sources
        for result in emissions.results
        if result.to in library.transfer_destinations
    }
    rows = [
        row
        for row in draft.estimates
        if (row.part, row.key) in transferring or row.technique in ("waste", "waste-stream")
    ]
    return show(
        request,
        draft,
        "transfers",
        transfers=transfers_of(assessment),
        reported=[library.substances[code].short_name for code in reported],
        substances={code: library.substance_names[code] for code in (*reported, *nutrients)},
        rows=listings(draft, [*rows, *(row for row in draft.controls if "residue_to" in row.answers)], request.path),
        other_waste=OTHER_WASTE,
        **step_context(draft, Step.TRANSFERS),
    )
