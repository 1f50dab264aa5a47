from django.urls import path

from reporting.exports import downloads

app_name = "exports"
urlpatterns = [
    path("submissions/<int:pk>/national/<slug:table>.csv", downloads.national_report, name="national-report"),
    path("national/<int:year>/<slug:table>.csv", downloads.national_year, name="national-year"),
]
