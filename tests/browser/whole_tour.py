"""Every page and form, at two widths. It is too slow for the suite, so `python -m trials.pages` runs it."""

from datetime import date
from pathlib import Path

import pytest
from django.urls import reverse
from django.utils.text import slugify

from benchmarks.scaling import report_with
from estimation.inputs.validation import read_inputs
from factors.editions import library_of
from reporting.accounts.models import Organisation, User
from reporting.facilities.models import Facility
from reporting.reports.starting.loading import load
from reporting.reports.steps import Step
from reporting.submissions import workflow
from reporting.submissions.models import Action
from tests import reports
from tests.browser.accessibility import DESKTOP, PHONE
from tests.browser.states import open_everything
from tests.browser.tour import VISITORS, Tour, Viewer
from tests.test_access import routes

LONG = "North-western " + "Polymerisation" * 5 + " and finishing building, beside the old cooling towers and the weir"


@pytest.fixture
def look(page, pytestconfig, request):
    def at(pages):
        viewer, faults = Viewer(page), []
        for number, shown in enumerate(pages):
            for window in (PHONE, DESKTOP):
                faults += viewer.faults([shown], window)
                if pytestconfig.getoption("screenshot") == "on":
                    name = slugify(f"{window['width']} {number:03} {shown.title.replace(':', ' ')}")
                    page.screenshot(
                        path=Path(pytestconfig.getoption("output"), request.node.originalname, f"{name}.png"),
                        full_page=True,
                    )
        print(f"\n{len(pages)} pages, {len(faults)} faults")
        assert not faults, "\n".join(faults)

    return at


def test_usual(it, user, look):
    tour = Tour(it.people, is_thorough=True)
    open_everything(tour, it, user)
    for role in VISITORS[1:]:
        tour.open(role, reverse("home"), f"of a {role}")
    look(tour.pages)


def test_empty(edition, organisation, user, regulator, look):
    tour = Tour({"member": user, "regulator": regulator}, is_thorough=True)
    for name in ("home", "overview:totals", "people", "api:tokens"):
        tour.open("member", reverse(name), "empty")
    tour.open("member", reverse("library:search", query={"q": "nothing like it"}), "empty")
    for name in ("home", "review:queue", "review:board", "review:totals"):
        tour.open("regulator", reverse(name), "empty")
    report = reports.new_report(organisation)
    for name in ("tasks", *Step.values, "changes", "comments"):
        tour.open("member", reports.url(report, name), "empty")
    tour.open("member", reverse("submissions:trends", args=[report.facility_id]), "empty")
    look(tour.pages)


def test_crowded(it, user, edition, look):
    data = report_with(60)
    for number, row in enumerate([*data["sources"], *data["materials"]]):
        row["name"] = f"{number} {LONG}"
    it.report = report = reports.new_report(
        it.organisation, ["chemical-products", "malt"], date(2025, 7, 1), date(2026, 6, 30)
    )
    for _ in range(30):
        reports.new_report(it.organisation)
    Facility.objects.update(name=LONG, business_name=LONG, street_address=LONG, suburb=LONG[:100])
    for model in (Organisation, User):
        model.objects.update(name=LONG)
    load(read_inputs(data, library_of(edition.pk)), report)
    it.submission = reports.submitted(report, user)
    it.source = next(iter(reports.draft_of(report).fuels)).source
    it.rows = {part: next(iter(rows)).key for part, rows in reports.draft_of(report).tables.items()}

    listed = [route for route in routes(it) if not route[0].startswith(("admin:", "uploads:check", "wizard:answer"))]
    tour = Tour(it.people, is_thorough=False)
    tour.open_routes(listed, "crowded", ["regulator"])
    workflow.review(it.submission, Action.RETURN, it.people["regulator"], note=LONG)
    tour.open_routes(listed, "crowded", ["preparer", "manager", "operator"])
    tour.open("preparer", reports.url(report, "substance", "tvoc"), "crowded")
    look(tour.pages)
