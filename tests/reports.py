"""Facilities and reports for tests to start from."""

from datetime import date

from django.urls import reverse

from estimation.inputs.validation import read_inputs
from estimation.readers.report_file import parse, read_report
from factors.editions import library_of
from factors.models import Edition
from reporting.accounts.models import Membership, User
from reporting.documents.record import Declaration
from reporting.facilities.models import Facility
from reporting.reports.draft import Draft
from reporting.reports.models import Explanation, Reason, Report
from reporting.reports.readiness import Readiness
from reporting.reports.sources import expected_sources
from reporting.reports.sources.candidate_sources import candidates
from reporting.reports.starting.loading import load
from reporting.reports.steps import Step
from reporting.submissions import workflow
from tests import worked_cases

PASSWORD = "kiln ledger autumn"
DECLARATION = Declaration("Facility reporter", "Plant engineer", "reporter@example.com", "It is true.")
DETAILS = {
    "business_name": "Test business",
    "business_number": "99 000 000 000",
    "street_address": "1 Example Road",
    "suburb": "Ballarat",
    "postcode": "3350",
    "latitude": -37.56,
    "longitude": 143.85,
    "anzsic": "1161",
    "main_activities": "Malting",
    "employees": 20,
    "public_contact_name": "Site manager",
    "public_contact_phone": "5550 0100",
    "technical_contact_name": "Plant engineer",
    "technical_contact_phone": "5550 0101",
}
HEADING = """
format = 1
facility = { name = "Test Works", jurisdiction = "VIC", industry = "%s" }
period = { start = 2024-07-01, end = 2025-06-30 }
energy = { peak_fuel_rate = "<1 t/h", electricity = "5000 MWh", max_power = "2 MW" }
"""
SEWER = """
[[sources]]
key = "sewer"
name = "Sewer"
to = "off-site-sewerage"
"""


def new_report(organisation, industries=("malt",), start=date(2024, 7, 1), end=date(2025, 6, 30), **details):
    details = {"name": "Test Works", "jurisdiction": "VIC", **DETAILS, **details}
    facility = Facility.objects.create(organisation=organisation, industries=list(industries), **details)
    return facility.reports.create(edition=Edition.objects.current(), start=start, end=end)


def report_of_case(organisation, name):
    return _loaded(organisation, read_report(worked_cases.path(name), _library()))


def report_of(organisation, toml, industry="malt"):
    """A report with these materials and sources."""
    return _loaded(organisation, read_inputs(parse(HEADING % industry + toml), _library()))


def _library():
    return library_of(Edition.objects.current().pk)


def _loaded(organisation, inputs):
    facility, period = inputs.facility, inputs.period
    details = {"name": facility.name, "jurisdiction": facility.jurisdiction or "VIC"}
    report = new_report(organisation, facility.industry or ["malt"], period.start, period.end, **details)
    load(inputs, report)
    return report


def made_ready(report):
    """Answer whatever a report file has no place for, so that the report can be submitted."""
    report.refresh_from_db()
    draft = Draft(report)
    report.steps_done = list(Step.values)
    report.absent_sources = [question.identity for question in expected_sources.questions(draft)]
    report.save()
    for code, total in draft.assessment.substances.items():
        if not (total.has_figure or total.waits_for or total.not_estimated) and code not in draft.reasons:
            Reason.objects.create(report=report, substance=code, zero=False, reason="No factor is published.")
        for candidate in candidates(draft, code):
            if candidate.is_open:
                candidate.source.state_none_of(code)
    for warning in Readiness(Draft(report)).warnings:
        said = {"basis": warning.basis, "text": "It was checked."}
        Explanation.objects.update_or_create(report=report, finding=warning.key, defaults=said)
    report.comments.filter(answer="").update(answer="It is corrected.")
    return report


def draft_of(report):
    return Draft(Report.objects.get(pk=report.pk))


def blockers(report):
    return Readiness(draft_of(report)).blockers


def url(report, name, *args, **query):
    return reverse(f"wizard:{name}", args=[report.pk, *args], query=query)


def source_named(report, name):
    return next(source for source in draft_of(report).sources if source.name == name)


def submitted(report, user):
    """Make a report ready, and certify it."""
    return workflow.certify(made_ready(report), user, DECLARATION)


def member(organisation, *roles):
    """Someone with only these roles, who is named for them."""
    name = " and ".join(roles)
    user = User.objects.create_user(
        f"{'-'.join(roles)}-{organisation.pk}@example.com", PASSWORD, name=name.capitalize()
    )
    Membership.objects.create(user=user, organisation=organisation, roles=list(roles))
    return user
