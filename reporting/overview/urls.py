from django.urls import include, path

from reporting.overview import views

pages = [
    path("facilities/<int:pk>/years/", views.site, name="site"),
    path("totals/", views.totals, name="totals"),
    path("totals/<str:code>/", views.substance, name="substance"),
]
urlpatterns = [path("", views.home, name="home"), path("", include((pages, "overview")))]
