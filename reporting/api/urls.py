from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern, path, re_path
from django.views.generic import RedirectView

from reporting.api import errors, tokens
from reporting.api.v1 import api

_calls, _app, _namespace = api.urls
for _call in _calls:
    assert isinstance(_call, URLPattern)
    _call.callback = login_not_required(errors.naming_methods(_call.callback))  # A token stands in for signing in.

app_name = "api"
urlpatterns = [
    path("accounts/api-tokens/", tokens.listing, name="tokens"),
    path("accounts/api-tokens/<int:pk>/revoke/", tokens.revoke, name="revoke"),
    path("api/v1/", login_not_required(RedirectView.as_view(pattern_name="api:v1:openapi-view")), name="root"),
    path("api/v1/", (_calls, _app, _namespace)),
    re_path("^api/v1/", errors.not_found, name="not-found"),
]
