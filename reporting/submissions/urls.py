from django.urls import path

from reporting.submissions.models import Action
from reporting.submissions.views import downloads, remedies, versions, years

app_name = "submissions"
urlpatterns = [
    path("check/", versions.check, name="check"),
    path("facilities/<int:pk>/history/", years.show, name="trends"),
    path("facilities/<int:pk>/history/<int:year>/", years.earlier_totals, name="earlier-totals"),
    path("reports/<int:pk>/amend/", remedies.amend, name="amend"),
    path("reports/<int:pk>/history/", versions.history, name="history"),
    path("submissions/<int:pk>/", versions.show, name="show"),
    *(
        path(f"submissions/<int:pk>/{action}/", remedies.remedy, {"action": action}, name=action.value)
        for action in (Action.WITHDRAW, Action.CANCEL_AMENDMENT, Action.ASK_TO_VOID, Action.DROP_REQUEST)
    ),
    path("submissions/<int:pk>/reuse/", remedies.reuse, name="reuse"),
    path("submissions/<int:pk>/pdf/", downloads.pdf, name="pdf"),
    path("submissions/<int:pk>/public-pdf/", downloads.pdf, {"public": True}, name="public-pdf"),
    path("submissions/<int:pk>/record/", downloads.record, name="record"),
    path("submissions/<int:pk>/evidence/<slug:digest>/", downloads.evidence, name="evidence"),
]
