from django.http import HttpRequest, HttpResponse

from estimation.core.codes import AIR
from estimation.techniques import TECHNIQUES, Multisubstance
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.reports.sources import source_kinds
from reporting.reports.sources.candidate_sources import Candidate
from reporting.wizard import links, results
from reporting.wizard.forms.estimates.estimate import EstimateForm, is_shareable, logger_page
from reporting.wizard.forms.kinds import first
from reporting.wizard.listings import listings
from reporting.wizard.pages import NEW, draft_page, edit, found, row_for, show, way_back

# The source of a waste that is entered at the transfers step. It is made with its first estimate.
OTHER_WASTE = "other-waste"


@draft_page
def techniques(request: HttpRequest, draft: Draft, code: str, key: str) -> HttpResponse:
    """The techniques that fit this substance and source, best first."""
    substance, source = found(draft.library.substances.get(code)), found(draft.sources.get(key))
    candidate, back = Candidate(draft, source, code), way_back(request) or links.page(draft, "substance", code)

    def offer(name: str) -> dict[str, object]:
        url = links.page(draft, "estimate", NEW, source=key, technique=name, substance=code, next=way_back(request))
        described = {trait: getattr(TECHNIQUES[name], trait) for trait in ("title", "needs", "trust")}
        upload = logger_page(draft, source, code) if "logger" in TECHNIQUES[name].model_fields else ""
        return {**described, "url": url, "upload_url": upload, "is_advised": name in candidate.advised}

    tests = {row.group or row.key: row for row in draft.estimates.at(source) if is_shareable(row)}
    covering = {row.group or row.key for row in candidate.estimates}
    return show(
        request,
        draft,
        "techniques",
        substance=substance,
        source=source,
        question=candidate.likely,
        entered=listings(draft, candidate.estimates, back),
        published=results.published(draft, source, code),
        tests=[
            {
                "title": TECHNIQUES[row.technique].title,
                "url": links.page(draft, "estimate", row.key, substance=code, next=back),
            }
            for test, row in tests.items()
            if test not in covering
        ],
        fitting=[offer(name) for name in candidate.techniques],
        others=[
            offer(name) for name in sorted(TECHNIQUES.keys() - candidate.techniques, key=lambda n: TECHNIQUES[n].rank)
        ],
        back=back,
        is_answered=candidate.is_answered,
    )


@draft_page
def estimate(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    row, substances = row_for(request, draft.estimates, key), request.GET.getlist("substance")
    if not row.pk and (test := request.GET.get("test")):  # It may have been taken out of a test that is still there.
        row = next((other for other in draft.estimates if other.group == test), row)
    if not row.pk:
        row.source = _source(draft, request.GET.get("source", ""))
        row.technique = request.GET.get("technique", "")
    technique = found(TECHNIQUES.get(row.technique))
    about = draft.library.substances.get(row.substance or next(iter(substances), ""))
    if not row.pk and not issubclass(technique, Multisubstance):
        row.substance = found(about).code
    is_first = first.is_first(request, row.source, draft)
    form = (first.FirstEstimateForm if is_first else EstimateForm)(draft, request.POST or None, row, also=substances)
    then = links.page(draft, "substance", about.code) if about else links.page(draft, "source", row.source.key)
    can_be_controlled = is_first and technique.is_controllable and technique.default_to in AIR
    return edit(
        request,
        form,
        "row",
        then=then,
        caption=row.source if is_first else f"{form.title} from {row.source}",
        control_url=can_be_controlled
        and links.page(draft, "control", NEW, source=row.source.key, next=way_back(request) or then),
        title=technique.title,
        lead=f"You need: {technique.needs[0].lower()}{technique.needs[1:]}",
    )


def _source(draft: Draft, key: str) -> Source:
    if key == OTHER_WASTE and not draft.sources.get(key):
        return Source(report=draft.report, key=key, name=source_kinds.free_name("Other waste", draft.sources))
    return found(draft.sources.get(key))
