"""Only those of allauth's pages that work without mail. There is no public sign-up."""

from allauth.account import views as allauth_views
from django.conf import settings
from django.urls import path

from reporting.accounts import views

urlpatterns = [
    path("sign-in/", views.SignInView.as_view(), name="account_login"),
    path("sign-out/", allauth_views.logout, name="account_logout"),
    path("inactive/", allauth_views.account_inactive, name="account_inactive"),
    path("password/", views.ChangePasswordView.as_view(), name="account_change_password"),
]

if settings.DEMO:
    urlpatterns += [path("demo/<slug:slug>/", views.demo_sign_in, name="demo_sign_in")]
else:
    urlpatterns += [path("first/<str:token>/", views.create_first_account, name="first_account")]
