import itertools
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from reporting.facilities.models import Facility
from reporting.reports.models import State
from reporting.reports.periods import national_year
from reporting.submissions import workflow
from reporting.submissions.freezing import open_review
from reporting.submissions.models import Action, Amount, Review
from tests import reports

WORKS = """
[[materials]]
key = "Thinner"
amount = "20 t"
contents = [{ substance = "toluene" }]
[[sources]]
key = "Boiler"
fuels = [{ fuel = "natural-gas", amount = "30000 GJ", equipment = "boiler-gas" }]
[[sources]]
key = "Paint shop"
estimates = [
  { substance = "toluene", technique = "total-loss", amount = "12 t" },
  { substance = "toluene", technique = "waste", amount = "3 t", to = "off-site-destruction", separate = true },
]
"""


@pytest.fixture
def desk(django_app, regulator, edition):
    """The site as `regulator` sees it in a browser with no JavaScript."""
    django_app.set_user(regulator)
    return django_app


@pytest.fixture
def works(organisation, edition):
    return reports.report_of(organisation, WORKS)


@pytest.fixture
def submission(works, user):
    return reports.submitted(works, user)


@pytest.fixture
def next_version(user, regulator):
    """Return a version, let `change` edit the draft, and submit it again."""

    def make(submission, change=lambda draft: None):
        workflow.review(submission, Action.RETURN, regulator, "Please check it.")
        change(reports.draft_of(submission.report))
        return reports.submitted(submission.report, user)

    return make


@pytest.fixture
def listed(organisation, edition):
    """A submission for a list. Its text is no record, so a list that reads one fails. Repeat it for a later version."""
    digests = itertools.count(1)

    def make(name, start=date(2023, 7, 1), end=date(2024, 6, 30), *, basis="financial", amounts=(), **given):
        review = {"state": State.SUBMITTED, "attention": 0, "concerns": [], "assignee": None}
        review = {field: given.pop(field, default) for field, default in review.items()}
        columns = {
            "jurisdiction": "VIC",
            "anzsic": "1161",
            "edition": edition,
            "submitted_at": datetime(end.year, end.month, end.day, tzinfo=UTC),
            "is_below_thresholds": False,
            "is_confidential": False,
            "coverage": {},
            "digest": f"{next(digests):064x}",
        } | given
        details = {
            "organisation": organisation,
            "industries": ["malt"],
            "added_on": date(2020, 1, 1),
            **reports.DETAILS,
        }
        facility, _ = Facility.objects.get_or_create(
            name=name, defaults=details | {field: columns[field] for field in ("jurisdiction", "anzsic")}
        )
        report, _ = facility.reports.get_or_create(start=start, end=end, basis=basis, edition=edition)
        report.version, report.state = report.version + 1, review["state"]
        report.save()
        submission = report.submissions.create(
            facility_details={},
            version=report.version,
            facility_name=name,
            start=start,
            end=end,
            year=national_year(end).number,
            **columns,
        )
        for (substance, to), kg in dict(amounts).items():
            Amount.objects.create(
                submission=submission, substance=substance, destination=to, kg=Decimal(kg), techniques=[4]
            )
        Review.objects.filter(pk=open_review(submission, []).pk).update(**review)
        return submission

    return make
