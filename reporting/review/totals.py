"""A year's figures, added up by the database. Kilograms of different substances are never added together."""

from dataclasses import dataclass
from decimal import Decimal

from django import forms
from django.db.models import Count, Q, QuerySet

from estimation.core import display
from estimation.library import Library
from estimation.library.tables.anzsic_classes import AnzsicClass
from reporting.documents.words import HEADINGS
from reporting.reports.models import State
from reporting.review.filters import YearFilters
from reporting.submissions.models import Review, Subtotal
from reporting.submissions.subtotals import SUMS

COLUMNS = [*HEADINGS.values(), "Transferred"]


@dataclass(frozen=True, slots=True)
class TotalsRow:
    """`kg` follows `COLUMNS`. None is "no figure", which is never the same as zero."""

    code: str
    name: str
    reports: int
    incomplete: int
    kg: list[Decimal | None]

    @property
    def cells(self) -> list[tuple[str, str]]:
        return [(name, "" if kg is None else display.summary(kg)) for name, kg in zip(COLUMNS, self.kg, strict=True)]


@dataclass(frozen=True, slots=True)
class IndustryTotals:
    code: str
    name: str
    reports: int
    unaccepted: int
    below_thresholds: int


class TotalsFilters(YearFilters):
    """They choose the latest version of each report, whether or not it has been accepted."""

    substance = forms.CharField(max_length=200, required=False, widget=forms.HiddenInput)

    def by_substance(self, library: Library) -> list[TotalsRow]:
        subtotals = Subtotal.objects.filter(self._place, anzsic=self.cleaned_data["anzsic"] or Subtotal.ALL_CLASSES)
        rows = _added(subtotals, "substance", library.substance_names)
        return sorted(rows, key=lambda row: (row.name or row.code).casefold())

    def by_industry(self, substance: str, library: Library) -> list[TotalsRow]:
        subtotals = Subtotal.objects.filter(self._place, self._class, substance=substance)
        return _added(subtotals.order_by("anzsic"), "anzsic", _class_names(library))

    def industries(self, library: Library) -> list[IndustryTotals]:
        names, reviews = _class_names(library), Review.objects.current().filter(self._place, self._class)
        classes = reviews.values_list("anzsic").annotate(
            reports=Count("*"),
            unaccepted=Count("year", filter=~Q(state=State.ACCEPTED)),
            below_thresholds=Count("year", filter=Q(is_below_thresholds=True)),
        )
        return [IndustryTotals(code, names.get(code, ""), *counts) for code, *counts in classes.order_by("anzsic")]

    @property
    def _place(self) -> Q:
        return Q(year=self.chosen_year.number, jurisdiction__in=self.jurisdictions)

    @property
    def _class(self) -> Q:
        return Q(anzsic=anzsic) if (anzsic := self.cleaned_data["anzsic"]) else ~Q(anzsic=Subtotal.ALL_CLASSES)


def _class_names(library: Library) -> dict[str, str]:
    """The first edition names only the classes that its manuals are for."""
    of_manuals = {industry.anzsic: industry.anzsic_name for industry in library.industries.values()}
    return of_manuals | library.table(AnzsicClass).names


def _added(subtotals: QuerySet[Subtotal], by: str, names: dict[str, str]) -> list[TotalsRow]:
    groups = subtotals.values_list(by).annotate(**SUMS)
    return [TotalsRow(code, names.get(code, ""), reports, incomplete, kg) for code, reports, incomplete, *kg in groups]
