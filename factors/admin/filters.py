"""The filters beside a list. Cells are text as it was written, so they are matched whatever their case."""

import re
from collections.abc import Iterator
from typing import Any, ClassVar

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import QuerySet
from django.http import HttpRequest

from estimation.core.codes import RATINGS
from factors.models import Edition, Industry, NamedRow, Process, Substance, Threshold
from factors.wording import STANDING_LABELS

Lookups = list[tuple[str, str]]


def edition_shown(request: HttpRequest) -> Edition | None:
    """The edition that the address asks for, or else the draft, or else the current one."""
    if not hasattr(request, "edition"):  # Each of a page's filters asks.
        request.edition = _edition(request.GET.get("edition"))  # type: ignore[attr-defined]
    return request.edition  # type: ignore[attr-defined, no-any-return]


def _edition(asked: str | None) -> Edition | None:
    if asked is None:
        return Edition.objects.draft() or Edition.objects.available().first()
    return Edition.objects.filter(pk=asked).first() if re.fullmatch("[0-9]{1,18}", asked) else None


class EditionFilter(admin.SimpleListFilter):
    """There is no "All": a list that mixed editions would show each factor several times."""

    title = parameter_name = "edition"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Lookups:
        self.shown = edition_shown(request)
        return [
            (str(edition.pk), edition.name if edition.state == "published" else f"{edition} ({edition.state})")
            for edition in Edition.objects.all()
        ]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(edition=self.shown)

    def choices(self, changelist: Any) -> Iterator[Any]:
        for pk, label in self.lookup_choices:
            yield {
                "selected": self.shown is not None and pk == str(self.shown.pk),
                "query_string": changelist.get_query_string({"edition": pk}),
                "display": label,
            }


class CellFilter(admin.SimpleListFilter):
    """Keeps the rows that have the chosen value in the column named by `parameter_name`."""

    def lookups(self, request: HttpRequest, model_admin: Any) -> Lookups:
        edition = edition_shown(request)
        return list(self.options(edition).items()) if edition else []

    def options(self, edition: Edition) -> dict[str, str]:
        raise NotImplementedError

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        value = self.value()
        if value and not value.isprintable():
            raise IncorrectLookupParameters
        return queryset.filter(**self.condition(value)) if value else queryset

    def condition(self, value: str) -> dict[str, str]:
        return {f"{self.parameter_name}__iexact": value}


class StandingFilter(CellFilter):
    title = parameter_name = "standing"

    def options(self, edition: Edition) -> dict[str, str]:
        return STANDING_LABELS


class RatingFilter(CellFilter):
    title = parameter_name = "rating"

    def options(self, edition: Edition) -> dict[str, str]:
        return {rating: f"{rating}, {meaning}" for rating, meaning in RATINGS.items()}


class IndustryFilter(CellFilter):
    title = parameter_name = "industry"

    def options(self, edition: Edition) -> dict[str, str]:
        return edition.names(Industry)


class ProcessIndustryFilter(IndustryFilter):
    """Processes that any site may have, such as combustion, are grouped under a word that is no industry's code."""

    def options(self, edition: Edition) -> dict[str, str]:
        names = super().options(edition)
        codes = Process.objects.filter(edition=edition).values_list("industry", flat=True)
        return {code: names.get(code) or code.capitalize() for code in codes}


class CategoryFilter(CellFilter):
    title = parameter_name = "category"

    def options(self, edition: Edition) -> dict[str, str]:
        categories = Threshold.objects.filter(edition=edition).values_list("category", flat=True)
        return {category: f"Category {category}" for category in categories}


class SubstanceCategoryFilter(CategoryFilter):
    def condition(self, value: str) -> dict[str, str]:
        return {"categories__iregex": rf"(^|\s){re.escape(value)}(\s|$)"}


class LinkedFilter(CellFilter):
    """Too many options to list, so it appears only when a link from one of them has set it."""

    model: ClassVar[type[NamedRow]]

    def options(self, edition: Edition) -> dict[str, str]:
        code = self.value()
        return {code: edition.name_of(self.model, code)} if code else {}


class ProcessFilter(LinkedFilter):
    title = parameter_name = "process"
    model = Process


class SubstanceFilter(LinkedFilter):
    title = parameter_name = "substance"
    model = Substance
