"""What the admin does for every table of the library."""

from collections import Counter
from typing import Any, ClassVar

from django.contrib import admin
from django.contrib.admin.utils import unquote
from django.contrib.admin.views.main import ChangeList
from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import URLPattern
from django.utils.text import capfirst

from estimation.core.codes import STANDINGS
from estimation.library.tables import TABLES
from factors import links
from factors.admin import columns, editing
from factors.admin.columns import BLANK, address
from factors.admin.filters import EditionFilter, StandingFilter, edition_shown
from factors.models import MODELS, Edition, EditionRow, NamedRow
from factors.wording import DOUBTFUL


class LibraryAdmin(admin.ModelAdmin[Any]):
    about: str  # Shown above the list.

    actions = None
    empty_value_display = BLANK
    list_per_page = 20
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False  # It would count the rows of every edition.

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        title = capfirst(self.opts.verbose_name_plural)
        return super().changelist_view(request, {"title": title, **(extra_context or {})})


class LibraryRowList(ChangeList):
    def get_results(self, request: HttpRequest) -> None:
        super().get_results(request)
        for row in self.result_list:  # One instance reads each table of names only once.
            row.edition = edition_shown(request)
        # Django would add the filters to each row's link by resolving it, which takes a seventh of the page's time.
        self.filters_kept, self.preserved_filters = self.preserved_filters, ""

    def url_for_result(self, result: Any) -> str:
        return f"{address(result.edition, result.table_name, result.identity)}?{self.filters_kept}".rstrip("?")


class TableAdmin(LibraryAdmin):
    """Lists one edition's rows at a time. Its forms name a row by its identity, and save to the draft."""

    # Cells of other tables that can be searched or sorted by, such as {"process_name": cell(Process, ...)}.
    related_cells: ClassVar[dict[str, Subquery]] = {}

    def __init__(self, model: type[EditionRow], admin_site: admin.AdminSite):
        super().__init__(model, admin_site)
        self.about = TABLES[model.table_name].about

    def get_urls(self) -> list[URLPattern]:
        return [url for url in super().get_urls() if url.name and not url.name.endswith("_history")]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        rows: QuerySet[Any] = super().get_queryset(request).alias(**self.related_cells)
        return rows

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return LibraryRowList

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        return [*self.list_filter, EditionFilter]

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        edition, table = edition_shown(request), self.model.table_name
        context = {"edition": edition, "table": table, "doubts": self.doubts(edition)}
        return super().changelist_view(request, context | (extra_context or {}))

    def doubts(self, edition: Edition | None) -> list[dict[str, Any]]:
        """How many of the edition's rows are second hand or unconfirmed."""
        if StandingFilter not in self.list_filter or not edition:
            return []
        by_standing = self.model.objects.filter(edition=edition).order_by().values_list(Lower("standing"))
        standings = Counter(dict(by_standing.annotate(Count("pk"))))
        return [
            {
                "meaning": STANDINGS[standing],
                "count": standings[standing],
                "total": standings.total(),
                "url": links.listing(self.model.table_name, edition=edition.pk, standing=standing),
            }
            for standing in DOUBTFUL
            if standings[standing]
        ]

    def changeform_view(self, request: HttpRequest, object_id: str | None = None, *_: Any, **__: Any) -> HttpResponse:
        return editing.edit(request, self.model.table_name, unquote(object_id or ""), self._way_back(request))

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        return editing.remove(request, self.model.table_name, unquote(object_id), self._way_back(request))

    def _way_back(self, request: HttpRequest) -> str:
        """The list with the search and filters that it had, but of the draft, where the change can be seen."""
        filters = QueryDict(request.GET.get("_changelist_filters", ""), mutable=True)
        filters.pop("edition", None)
        return f"{links.listing(self.model.table_name)}?{filters.urlencode()}".rstrip("?")


def derived_admin(model: type[EditionRow]) -> type[TableAdmin]:
    """The list of a table that needs none of its own: each row's title and summary, searched by any cell."""
    table = TABLES[model.table_name]
    has_standing = "standing" in table.model_fields
    order = "name" if "name" in table.model_fields else table.identified_by[0]

    class DerivedAdmin(TableAdmin):
        list_display = ["title", *table.summary, *["standing_tag"] * has_standing]
        list_filter = [StandingFilter] * has_standing
        search_fields = list(table.model_fields)
        search_help_text = "Search by any word in a row"

        standing_tag = columns.standing_tag

        @admin.display(description=model._meta.verbose_name, ordering=order)
        def title(self, row: EditionRow) -> str:
            cells = {column: getattr(row, column) for column in table.model_fields}
            return table.title_in(cells, lambda other, code: row.edition.name_of(MODELS[other], code))

    return DerivedAdmin


def cell(model: type[NamedRow], column: str, *, named_in: str) -> Subquery:
    """A cell of the row, in the same edition, whose code is in the outer row's column `named_in`."""
    return Subquery(model.objects.filter(edition=OuterRef("edition"), code=OuterRef(named_in)).values(column))
