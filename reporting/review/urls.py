from django.urls import path

from reporting.review.views import board, compare, parts, queue, submission

app_name = "review"
urlpatterns = [
    path("", queue.show, name="queue"),
    path("board/", board.facilities, name="board"),
    path("board/totals/", board.totals, name="totals"),
    path("<int:pk>/", submission.show, name="submission"),
    path("<int:pk>/assign/", submission.assign, name="assign"),
    path("<int:pk>/compare/", compare.show, name="compare"),
    path("<int:pk>/thresholds/", parts.thresholds, name="thresholds"),
    path("<int:pk>/substances/<path:code>/", parts.show, {"kind": "substance"}, name="substance"),
    path("<int:pk>/sources/<path:code>/", parts.show, {"kind": "source"}, name="source"),
]
