from django.urls import path

from reporting.review.views import board, changes, compare, parts, queue, signed, submission
from reporting.submissions.models import Action

app_name = "review"
urlpatterns = [
    path("", queue.show, name="queue"),
    path("board/", board.facilities, name="board"),
    path("board/totals/", board.totals, name="totals"),
    path("changes/", changes.show, name="changes"),
    path("<int:pk>/", submission.show, name="submission"),
    *(
        path(f"<int:pk>/{action}/", submission.remedy, {"action": action}, name=action.value)
        for action in (Action.VOID, Action.DECLINE_TO_VOID)
    ),
    path("<int:pk>/compare/", compare.show, name="compare"),
    path("<int:pk>/answers/", signed.answers, name="answers"),
    path("<int:pk>/grid/", signed.grid, name="grid"),
    path("<int:pk>/thresholds/", parts.thresholds, name="thresholds"),
    path("<int:pk>/substances/<path:code>/", parts.show, {"kind": "substance"}, name="substance"),
    path("<int:pk>/sources/<path:code>/", parts.show, {"kind": "source"}, name="source"),
]
