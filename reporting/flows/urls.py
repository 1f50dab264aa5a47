from django.urls import path

from reporting.flows import views

app_name = "flows"
urlpatterns = [
    path("reports/<int:pk>/diagram/", views.draft_diagram, name="diagram"),
    path("reports/<int:pk>/reconciliation/", views.draft_reconciliation, name="reconciliation"),
    path("submissions/<int:pk>/diagram/", views.signed_diagram, name="signed-diagram"),
    path("submissions/<int:pk>/reconciliation/", views.signed_reconciliation, name="signed-reconciliation"),
]
