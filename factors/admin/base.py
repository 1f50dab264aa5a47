"""What the admin does for every table of the library."""

from collections import Counter
from typing import Any, ClassVar

from django.contrib import admin
from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst

from estimation.codes import STANDINGS
from factors.admin.columns import BLANK, DOUBTFUL, list_url
from factors.admin.filters import EditionFilter, StandingFilter, edition_shown
from factors.models import NamedRow


class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    about: ClassVar[str]  # Shown above the list.

    actions = None
    empty_value_display = BLANK
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False  # It would count the rows of every edition.

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        title = capfirst(self.opts.verbose_name_plural)
        return super().changelist_view(request, {"title": title, **(extra_context or {})})

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        context |= {"title": context["subtitle"], "subtitle": None}
        return super().render_change_form(request, context, *args, **kwargs)


class TableAdmin(ReadOnlyAdmin):
    """Lists one edition's rows at a time."""

    # Cells of other tables that can be searched or sorted by, such as {"process_name": cell(Process, ...)}.
    related_cells: ClassVar[dict[str, Subquery]] = {}

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        # Prefetching gives every row the same Edition instance, which reads each table of names only once.
        rows: QuerySet[Any] = super().get_queryset(request).alias(**self.related_cells)
        return rows.prefetch_related("edition")

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        return super().changelist_view(request, {"doubts": self.doubts(request), **(extra_context or {})})

    def doubts(self, request: HttpRequest) -> list[dict[str, Any]]:
        """How many of the edition's rows are second hand or unconfirmed."""
        if StandingFilter not in self.list_filter or not (edition := edition_shown(request)):
            return []
        standings = Counter(self.model.objects.filter(edition=edition).values_list(Lower("standing"), flat=True))
        return [
            {
                "meaning": STANDINGS[standing],
                "count": standings[standing],
                "total": standings.total(),
                "url": list_url(self.model, edition, standing=standing),
            }
            for standing in DOUBTFUL
            if standings[standing]
        ]

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        return [*self.list_filter, EditionFilter]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return [*super().get_fields(request, obj), "edition"]


def cell(model: type[NamedRow], column: str, *, named_in: str) -> Subquery:
    """A cell of the row, in the same edition, whose code is in the outer row's column `named_in`."""
    return Subquery(model.objects.filter(edition=OuterRef("edition"), code=OuterRef(named_in)).values(column))
