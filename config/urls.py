from django.conf import settings
from django.contrib import admin
from django.urls import include, path

from reporting.ui import errors

handler400 = errors.bad_request
handler500 = errors.server_error

urlpatterns = [
    path("", include("reporting.overview.urls")),
    path("", include("reporting.reports.urls")),
    path("", include("reporting.submissions.urls")),
    path("", include("reporting.exports.urls")),
    path("", include("reporting.flows.urls")),
    path("", include("reporting.impact.urls")),
    path("", include("reporting.uploads.urls")),
    path("", include("reporting.catalogue.urls")),
    path("", include("reporting.api.urls")),
    path("accounts/", include("reporting.accounts.urls")),
    path("admin/", admin.site.urls),
    path("facilities/", include("reporting.facilities.urls")),
    path("inventory/", include("reporting.inventory.urls")),
    path("library/", include("factors.urls")),
    path("review/", include("reporting.review.urls")),
    path("reports/<int:pk>/", include("reporting.wizard.urls")),
    path("too-large/", errors.too_large, name="too_large"),
]

if settings.DEMO:
    urlpatterns += [path("demo/", include("reporting.demo.urls"))]
