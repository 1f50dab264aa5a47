"""Django's admin, which holds the library and nothing else."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.apps import AdminConfig
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect


class LibrarySite(admin.AdminSite):
    """It takes no password itself, so the site's rate limits and second step cannot be avoided here."""

    site_header = site_title = "NPI Reporter"
    index_title = "Administration"

    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        from allauth.account.decorators import secure_admin_login  # Which needs the models.

        response: HttpResponse = secure_admin_login(lambda _: redirect("admin:index"))(request)
        return response

    login.login_required = False  # type: ignore[attr-defined]

    def get_urls(self) -> list[Any]:
        return [route for route in super().get_urls() if not str(route.pattern).startswith("password_change/")]


class LibraryAdminConfig(AdminConfig):
    default_site = "config.admin.LibrarySite"

    def ready(self) -> None:
        """Drop the pages that other packages register for their own tables."""
        super().ready()
        admin.site.unregister([model for model in admin.site._registry if model._meta.app_label != "factors"])
