from django.urls import path
from django.views.generic import RedirectView

app_name = "review"
urlpatterns = [
    path("", RedirectView.as_view(pattern_name="home"), name="queue"),
    path("<int:pk>/", RedirectView.as_view(pattern_name="submissions:show"), name="submission"),
]
