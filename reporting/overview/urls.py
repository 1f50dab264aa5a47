from django.urls import path

from reporting.overview import views

urlpatterns = [path("", views.home, name="home")]
