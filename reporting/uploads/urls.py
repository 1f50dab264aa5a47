from django.urls import path

from reporting.uploads import report_files, views

app_name = "uploads"
urlpatterns = [
    path("reports/<int:pk>/fuels/<slug:key>/bills/", views.bills, name="bills"),
    path("reports/<int:pk>/fuels/<slug:key>/bills/remove/", views.remove_bills, name="remove-bills"),
    path("reports/<int:pk>/sources/<slug:key>/logger/<str:code>/", views.logger, name="logger"),
    path("reports/<int:pk>/sources/<slug:key>/laboratory/", views.wastewater, name="wastewater"),
    path("reports/<int:pk>/purchases/", views.materials, name="materials"),
    path("reports/<int:pk>/data-request/", views.data_request, name="request"),
    path("reports/<int:pk>/data-request.xlsx", views.request_workbook, name="request-workbook"),
    path("reports/<int:pk>/uploads/<int:upload>/", views.check, name="check"),
    path("reports/<int:pk>/report-file.json", report_files.export, name="export"),
    path("facilities/<int:pk>/import/", report_files.send, name="import"),
    path("facilities/<int:pk>/import/<int:upload>/", report_files.check, name="check-report"),
]
