from typing import Any

from django.contrib import admin
from django.db.models import QuerySet, Subquery
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.text import capfirst

from factors.admin import columns
from factors.admin.base import ReadOnlyAdmin
from factors.models import MODELS, Edition


@admin.register(Edition)
class EditionAdmin(ReadOnlyAdmin):
    about = "Each report uses one edition, and new reports use the current one. A published edition never changes."
    list_display = ["name", "state_tag", "published_at", "note"]
    search_fields = ["name", "note"]
    search_help_text = "Search by name or note"
    fields = ["state_tag", "published_at", "note", "contents"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Edition]:
        return Edition.objects.annotate(current_pk=Subquery(Edition.objects.available().values("pk")[:1]))

    @admin.display(description="state")
    def state_tag(self, edition: Any) -> str:
        if edition.pk == edition.current_pk:
            return format_html('<span class="tag good">{}</span>', "Current")
        return format_html('<span class="tag">{}</span>', capfirst(edition.state))

    @admin.display
    def contents(self, edition: Edition) -> str:
        return columns.listed(
            format_html(
                '<a href="{}">{}</a> ({})',
                columns.list_url(model, edition),
                capfirst(model._meta.verbose_name_plural),
                model.objects.filter(edition=edition).count(),
            )
            for model in MODELS.values()
        )
