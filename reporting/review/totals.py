"""A year's figures, added up by the database. Kilograms of different substances are never added together."""

from dataclasses import dataclass
from decimal import Decimal

from django import forms
from django.db.models import Count, Q, QuerySet, Sum

from estimation import display
from estimation.library import Library
from reporting.reports.models import State
from reporting.review.filters import YearFilters
from reporting.review.parts import HEADINGS
from reporting.submissions.models import Amount, Submission

COLUMNS = {heading: Q(destination=medium) for medium, heading in HEADINGS.items()}
COLUMNS["Transferred"] = ~Q(destination__in=list(HEADINGS))


class TotalsFilters(YearFilters):
    substance = forms.CharField(max_length=200, required=False, widget=forms.HiddenInput)

    def submissions(self) -> QuerySet[Submission]:
        """The latest version of each report, whether or not it has been accepted."""
        found = Submission.objects.regulated_by(self.user).current()
        found = found.filter(jurisdiction__in=self.jurisdictions, year=self.chosen_year.number)
        return found.filter(anzsic=anzsic) if (anzsic := self.cleaned_data["anzsic"]) else found


@dataclass(frozen=True, slots=True)
class Row:
    """`kg` follows `COLUMNS`. None is "no figure", which is never the same as zero."""

    code: str
    name: str
    reports: int
    kg: list[Decimal | None]

    @property
    def cells(self) -> list[tuple[str, str]]:
        return [(name, "" if kg is None else display.number(kg)) for name, kg in zip(COLUMNS, self.kg, strict=True)]


@dataclass(frozen=True, slots=True)
class Industry:
    code: str
    name: str
    reports: int
    unaccepted: int
    below_thresholds: int


def by_substance(submissions: QuerySet[Submission], library: Library) -> list[Row]:
    rows = _added(Amount.objects.filter(submission__in=submissions), "substance", library.substance_names)
    return sorted(rows, key=lambda row: (row.name or row.code).casefold())


def by_industry(submissions: QuerySet[Submission], substance: str, library: Library) -> list[Row]:
    amounts = Amount.objects.filter(submission__in=submissions, substance=substance)
    return sorted(_added(amounts, "submission__anzsic", class_names(library)), key=lambda row: row.code)


def industries(submissions: QuerySet[Submission], library: Library) -> list[Industry]:
    names = class_names(library)
    classes = submissions.values_list("anzsic").annotate(
        reports=Count("pk"),
        unaccepted=Count("pk", filter=~Q(review__state=State.ACCEPTED)),
        below_thresholds=Count("pk", filter=Q(is_below_thresholds=True)),
    )
    return [Industry(code, names.get(code, ""), *counts) for code, *counts in classes.order_by("anzsic")]


def class_names(library: Library) -> dict[str, str]:
    """The library names only the classes that its manuals are for."""
    return {industry.anzsic: industry.anzsic_name for industry in library.industries.values()}


def _added(amounts: QuerySet[Amount], by: str, names: dict[str, str]) -> list[Row]:
    sums = {f"kg_{number}": Sum("kg", filter=condition) for number, condition in enumerate(COLUMNS.values())}
    groups = amounts.values_list(by).annotate(reports=Count("submission", distinct=True), **sums)
    return [Row(code, names.get(code, ""), reports, kg) for code, reports, *kg in groups]
