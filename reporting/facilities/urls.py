from django.urls import path

from reporting.facilities import views

app_name = "facilities"
urlpatterns = [
    path("new/", views.add, name="add"),
    path("<int:pk>/close/", views.close, name="close"),
    path("<int:pk>/delete/", views.delete, name="delete"),
]
