"""The few real reports that a nation's are copied from. Each goes through the product's own workflow."""

from dataclasses import dataclass, replace
from typing import Any

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from reporting.accounts.demo import REGULATOR, account_for
from reporting.accounts.models import Organisation
from reporting.demo import facilities, reviews
from reporting.facilities.models import Facility
from reporting.reports.draft import Draft
from reporting.reports.models import Activity, Control, Estimate, Fuel, Material, Reason, Report, Source
from reporting.reports.steps import Step
from reporting.submissions import workflow
from reporting.submissions.models import Action, Amount, Attachment, Event, Review, Submission
from tests.reports import made_ready

Row = dict[str, Any]  # By column, as PostgreSQL writes it.

# The demo's sites, and the share of the nation that each stands for. The resin plant has tanks and mixtures.
SHARES = {
    "small": 32, "coffee": 25, "malt": 12, "confectionery": 10, "tobacco": 12, "chemical": 7.5, "resin": 1, "wide": 0.5,
}  # fmt: skip
WIDE = "Blending every listed substance."
DRAFT_TABLES = (Material, Source, Fuel, Activity, Control, Estimate, Reason)
SUBMISSION_TABLES = (Amount, Attachment, Event)


@dataclass(frozen=True)
class Version:
    submission: Row
    review: Row
    rows: dict[type, list[Row]]


@dataclass(frozen=True)
class Original:
    facility: Row
    report: Row
    rows: dict[type, list[Row]]
    versions: list[Version]


def create(name: str, organisation: Organisation) -> Original:
    """A report that was submitted, returned and submitted again."""
    site = next(site for site in facilities.SITES if site.file == name.replace("wide", "chemical"))
    site = replace(site, activities=WIDE if name == "wide" else site.activities)
    report = facilities.create(replace(site, up_to=Step.DECLARE, has_past=False, then=None), organisation)
    if name == "tobacco":
        Report.objects.filter(pk=report.pk).update(confidentiality_claim="The blend is a trade secret.")
    if name == "wide":
        _use_every_substance(report)
    for decision in (Action.RETURN, Action.ACCEPT):
        workflow.review(reviews.submitted(made_ready(report)), decision, account_for(REGULATOR), "It was checked.")

    versions = [
        Version(
            *_rows(Submission.objects.filter(pk=pk)),
            *_rows(Review.objects.filter(pk=pk)),
            {model: _rows(model.objects.filter(submission=pk)) for model in SUBMISSION_TABLES},
        )
        for pk in report.submissions.order_by("version").values_list("pk", flat=True)
    ]
    return Original(
        *_rows(Facility.objects.filter(pk=report.facility_id)),
        *_rows(Report.objects.filter(pk=report.pk)),
        {model: _rows(model.objects.filter(report=report)) for model in DRAFT_TABLES},
        versions,
    )


def _use_every_substance(report: Report) -> None:
    """So that the nation's totals have a row for each."""
    draft = Draft(report)
    store = Source.objects.create(report=report, name="Store", to="air_fugitive")
    for code, substance in draft.library.substances.items():
        if substance.use_category and code not in draft.assessment.substances:
            contents = [{"substance": code, "share": "100 %"}]
            Material.objects.create(
                report=report, name=substance.name, answers={"amount": "30 t", "contents": contents}
            )
            loss = {"amount": "20 kg", "to": "land"}
            Estimate.objects.create(report=report, source=store, substance=code, technique="total-loss", answers=loss)


def _rows(rows: QuerySet[Any]) -> list[Row]:
    fields = rows.model._meta.concrete_fields
    texts = rows.order_by("pk").values_list(*(Cast(field.attname, TextField()) for field in fields))
    return [dict(zip((field.column for field in fields), row, strict=True)) for row in texts]
