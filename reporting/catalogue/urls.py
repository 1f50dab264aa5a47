from django.urls import path

from reporting.catalogue.views import copies, items, sheets

app_name = "catalogue"
urlpatterns = [
    path("products/", items.organisations, name="organisations"),
    path("products/<int:organisation>/", items.index, name="index"),
    path("products/<int:organisation>/new/", items.product, name="add-product"),
    path("products/<int:organisation>/<uuid:item>/", items.product, name="product"),
    path("products/<int:organisation>/<uuid:item>/sheet/", items.sheet, name="product-sheet"),
    path("products/<int:organisation>/<uuid:item>/remove/", items.remove, name="remove"),
    path("products/<int:organisation>/factors/new/", items.factor, name="add-factor"),
    path("products/<int:organisation>/factors/<uuid:item>/", items.factor, name="factor"),
    path("reports/<int:pk>/products/", copies.copies, name="copies"),
    path("reports/<int:pk>/sheets/", sheets.batch, name="sheets"),
    path("reports/<int:pk>/sheets/<int:sheet>/", sheets.check, name="sheet"),
    path("reports/<int:pk>/sheets/<int:sheet>/file/", sheets.file, name="sheet-file"),
    path("reports/<int:pk>/sheets/<int:sheet>/pages/<int:page>/", sheets.picture, name="picture"),
]
