from django.urls import path

from reporting.submissions import downloads, views, years

app_name = "submissions"
urlpatterns = [
    path("check/", views.check, name="check"),
    path("facilities/<int:pk>/history/", years.show, name="trends"),
    path("facilities/<int:pk>/history/<int:year>/", years.earlier_totals, name="earlier-totals"),
    path("reports/<int:pk>/amend/", views.amend, name="amend"),
    path("reports/<int:pk>/history/", views.history, name="history"),
    path("submissions/<int:pk>/", views.show, name="show"),
    path("submissions/<int:pk>/pdf/", downloads.pdf, name="pdf"),
    path("submissions/<int:pk>/public-pdf/", downloads.pdf, {"public": True}, name="public-pdf"),
    path("submissions/<int:pk>/record/", downloads.record, name="record"),
    path("submissions/<int:pk>/evidence/<slug:digest>/", downloads.evidence, name="evidence"),
]
