from django.urls import path

from reporting.inventory import views

app_name = "inventory"
urlpatterns = [
    path("", views.loads, name="loads"),
    path("<int:pk>/", views.show, name="load"),
    path("<int:pk>/remove/", views.remove, name="remove"),
]
