"""The demo's invented facilities, each at a different point in its report."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from django.db import transaction

from estimation.readers.report_file import read_report
from factors.editions import library_of
from factors.models import Edition
from reporting.accounts.models import Organisation
from reporting.demo import past, reviews
from reporting.facilities.models import Facility
from reporting.reports import quick_check
from reporting.reports.draft import Draft
from reporting.reports.models import Fuel, Report
from reporting.reports.sources import expected_sources
from reporting.reports.sources.candidate_sources import candidates
from reporting.reports.starting.loading import load
from reporting.reports.steps import Step

FOLDER = Path(__file__).with_name("sites")


@dataclass(frozen=True)
class DemoSite:
    file: str
    activities: str
    employees: int
    suburb: str
    postcode: str
    latitude: float
    longitude: float
    up_to: Step = Step.DECLARE  # The first step that is not done.
    has_past: bool = False
    then: Callable[[Report], object] | None = None


SITES = [
    DemoSite("part-way", "Malting barley for brewers.", 24, "Northam", "6401", -31.65, 116.67, up_to=Step.FUEL),
    DemoSite("confectionery", "Making chocolate.", 210, "Ballarat", "3350", -37.56, 143.85, up_to=Step.SUBSTANCES),
    DemoSite("resin", "Making resins and paints.", 120, "Sunshine", "3020", -37.78, 144.83, up_to=Step.GRID),
    DemoSite(
        "malt",
        "Malting barley for export.",
        48,
        "Port Adelaide",
        "5015",
        -34.84,
        138.51,
        has_past=True,
        then=reviews.ready,
    ),
    DemoSite("small", "Roasting coffee.", 9, "Brunswick", "3056", -37.77, 144.96, then=reviews.submitted),
    DemoSite("chemical", "Making polystyrene.", 95, "Altona", "3018", -37.85, 144.81, then=reviews.in_review),
    DemoSite("tobacco", "Drying and flavouring tobacco.", 140, "Botany", "2019", -33.95, 151.2, then=reviews.returned),
    DemoSite("coffee", "Roasting and packing coffee.", 85, "Penrith", "2750", -33.75, 150.69, then=reviews.accepted),
]


@transaction.atomic
def create(site: DemoSite, organisation: Organisation) -> Report:
    edition = Edition.objects.current()
    inputs = read_report(FOLDER / f"{site.file}.toml", library_of(edition.pk))
    facility = Facility.objects.create(
        organisation=organisation,
        name=inputs.facility.name,
        jurisdiction=inputs.facility.jurisdiction or "",
        industries=inputs.facility.industry,
        business_name=f"{inputs.facility.name} Pty Ltd",
        business_number="99 000 000 000",  # Its check digits are right, and it is plainly no one's.
        added_on=inputs.period.start,
        street_address="1 Example Road",
        suburb=site.suburb,
        postcode=site.postcode,
        latitude=site.latitude,
        longitude=site.longitude,
        anzsic=library_of(edition.pk).industries[inputs.facility.industry[0]].anzsic,
        main_activities=site.activities,
        employees=site.employees,
        public_contact_name="Site manager",
        public_contact_phone="5550 0100",
        technical_contact_name="Plant engineer",
        technical_contact_phone="5550 0101",
    )
    report = facility.reports.create(edition=edition, start=inputs.period.start, end=inputs.period.end)
    load(inputs, report)
    if site.has_past:
        past.create(report, _walk)
    steps = list(Step)
    _walk(report, steps[: steps.index(site.up_to)])
    if site.then:
        site.then(report)
    return report


def _walk(report: Report, done: list[Step]) -> None:
    """Give the answers that a report file has no place for, as a reporter would have on these steps."""
    draft = Draft(report)
    tripped = draft.assessment.screening.categories
    over = {
        (measure.category, measure.code)
        for category in tripped
        for measure in category.measures
        if measure.state == "over"
    }
    over |= {(category, "use") for category, _ in over}
    report.quick_check = {quick_check.BURNS_FUEL: True} | {
        threshold.identity: "over" if (threshold.category, threshold.measure) in over else "under"
        for threshold in quick_check.thresholds(draft.library)
    }
    report.absent_sources = [
        question.identity
        for step in done
        if step in (Step.PROCESSES, Step.WASTEWATER)
        for question in expected_sources.unanswered(draft, step)
    ]
    report.steps_done = [step.value for step in done]
    report.save()

    if Step.FUEL not in done:
        Fuel.objects.create(report=report, fuel="lpg", answers={"amount": "9,600 L"})
    if Step.SUBSTANCES in done:
        for code in draft.assessment.substances:
            for candidate in candidates(draft, code):
                if candidate.is_open:
                    candidate.source.state_none_of(code)
