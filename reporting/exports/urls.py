from django.urls import path

from reporting.exports.views import downloads, key_in

app_name = "exports"
urlpatterns = [
    path("reports/<int:pk>/workbook/", downloads.draft_workbook, name="draft-workbook"),
    path("submissions/<int:pk>/workbook/", downloads.submission_workbook, name="workbook"),
    path("submissions/<int:pk>/key-in/", key_in.sheet, name="key-in"),
    path("submissions/<int:pk>/national/<slug:table>.csv", downloads.national_report, name="national-report"),
    path("national/<int:year>/<slug:table>.csv", downloads.national_year, name="national-year"),
]
