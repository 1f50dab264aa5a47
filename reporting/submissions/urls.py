from django.urls import path

from reporting.submissions import views

app_name = "submissions"
urlpatterns = [
    path("<int:pk>/", views.show, name="show"),
    path("<int:pk>/pdf/", views.download, name="pdf"),
]
