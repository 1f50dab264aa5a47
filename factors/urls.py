from django.urls import path

from factors import views

app_name = "library"
urlpatterns = [
    path("", views.search_page, name="search"),
    path("<int:edition_id>/<slug:table>/<path:identity>/", views.row_page, name="row"),
]
