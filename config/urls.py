from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("accounts/", include("reporting.accounts.urls")),
    path("admin/", admin.site.urls),
]
