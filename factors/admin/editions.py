from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet, Subquery
from django.http import HttpRequest, HttpResponseBase
from django.urls import URLPattern, path
from django.utils.html import format_html
from django.utils.text import capfirst

from factors.admin import exchange, overview
from factors.admin.base import LibraryAdmin
from factors.models import Edition

_PAGES: list[tuple[str, Callable[..., HttpResponseBase], str]] = [
    ("<int:pk>/", overview.contents, "factors_edition_change"),
    ("<int:pk>/<slug:name>.<slug:kind>", exchange.export, "library_export"),
    ("<int:pk>/withdraw/", overview.withdraw, "library_withdraw"),
    ("compare/", overview.compare, "library_compare"),
    ("discard/", overview.discard, "library_discard"),
    ("import/", exchange.upload, "library_upload"),
    ("import/<int:pk>/", exchange.review_import, "library_import"),
    ("to-do/", overview.to_do, "library_to_do"),
    ("upgrade/", exchange.review_upgrade, "library_upgrade"),
]


@admin.register(Edition)
class EditionAdmin(LibraryAdmin):
    about = "Each report uses one edition, and new reports use the current one. A published edition never changes."
    list_display = ["name", "state_tag", "published_at", "published_by", "note"]
    search_fields = ["name", "note"]
    search_help_text = "Search by name or note"

    def get_urls(self) -> list[URLPattern]:
        pages = [("", self.changelist_view, "factors_edition_changelist"), *_PAGES]
        return [path(route, self.admin_site.admin_view(view), name=name) for route, view, name in pages]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False  # A draft is made by the first change.

    def get_queryset(self, request: HttpRequest) -> QuerySet[Edition]:
        return Edition.objects.annotate(current_pk=Subquery(Edition.objects.available().values("pk")[:1]))

    @admin.display(description="state")
    def state_tag(self, edition: Any) -> str:
        if edition.pk == edition.current_pk:
            return format_html('<span class="tag good">{}</span>', "Current")
        return format_html('<span class="tag">{}</span>', capfirst(edition.state))
