"""Two earlier years for one of the demo's facilities, and some invented peers."""

import copy
from collections.abc import Callable
from decimal import Decimal

from estimation.inputs import yearly
from estimation.inputs.report import SOURCE_PARTS
from estimation.inputs.validation import read_inputs
from reporting.accounts.demo import REGULATOR, account_for
from reporting.demo import reviews
from reporting.inventory.invented import add_peers
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Report
from reporting.reports.readiness import Readiness
from reporting.reports.starting.loading import load
from reporting.reports.starting.rollover import put
from reporting.reports.steps import Step
from reporting.submissions import workflow
from reporting.submissions.models import Action

# For each year back: its fuel, and its other amounts, as shares of the latest year's.
SHARES = {2: (Decimal("0.74"), Decimal("0.86")), 1: (Decimal("0.79"), Decimal("0.93"))}


def create(latest: Report, walk: Callable[[Report, list[Step]], None]) -> None:
    draft = Draft(latest)
    for back, shares in SHARES.items():
        start, end = (day.replace(year=day.year - back) for day in (latest.start, latest.end))
        report = latest.facility.reports.create(edition=latest.edition, start=start, end=end)
        load(read_inputs(_scaled(draft.data, *shares), draft.library), report)
        walk(report, list(Step))
        workflow.review(reviews.submitted(report), Action.ACCEPT, account_for(REGULATOR))

    readiness = Readiness(draft)
    for warning in readiness.comparison.warnings:
        text = f"{readiness.comparison.suggestions[warning.key]} A wet harvest meant longer kilning."
        latest.explanations.create(finding=warning.key, basis=warning.basis, text=text)
    totals = draft.assessment.substances.values()
    add_peers(latest.facility.anzsic, {t.code: (t.air_point or Decimal(0)) + (t.air_fugitive or 0) for t in totals})


def _scaled(data: Answers, fuel: Decimal, other: Decimal) -> Answers:
    data = copy.deepcopy(data)
    rows = [(part, row) for source in data["sources"] for part in SOURCE_PARTS for row in source[part]]
    for part, row in rows:
        for entered in list(yearly.quantities(yearly.model_of(part, row), row)):
            if entered.is_amount:
                quantity = entered.quantity
                scaled = quantity.value * (fuel if row.get("fuel") == "natural-gas" else other)
                put(row, entered.path, f"{scaled.normalize():,f} {quantity.unit.symbol}")
    return data | {"reduction_activities": None}
