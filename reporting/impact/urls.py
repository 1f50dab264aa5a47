from django.contrib import admin
from django.urls import path

from reporting.impact.views import moving, publishing

app_name = "impact"
urlpatterns = [
    path("admin/preview/", admin.site.admin_view(publishing.preview_page), name="preview"),
    path("admin/preview/<int:pk>/", admin.site.admin_view(publishing.progress), name="progress"),
    path("reports/<int:pk>/edition/", moving.move_page, name="move"),
]
