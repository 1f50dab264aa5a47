from django.urls import path

from reporting.reports import views

app_name = "reports"
urlpatterns = [
    path("facilities/<int:pk>/", views.change_facility, name="facility"),
    path("facilities/<int:pk>/reports/new/", views.start, name="start"),
    path("reports/<int:pk>/period/", views.change_period, name="period"),
    path("reports/<int:pk>/delete/", views.delete, name="delete"),
]
