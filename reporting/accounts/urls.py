"""There is no public sign-up. Every link that holds a secret is under link/, which the logs hide."""

from allauth.account import views as allauth
from allauth.mfa.base import views as codes
from allauth.mfa.recovery_codes import views as recovery_codes
from allauth.mfa.totp import views as totp
from django.conf import settings
from django.urls import path, re_path, reverse_lazy

from reporting.accounts import kept_forms
from reporting.accounts.views import account, inviting, links, members, operator, sign_in

urlpatterns = [
    path("", account.account, name="account"),
    path("name/", account.change_name, name="change_name"),
    path("sign-in/", sign_in.SignInView.as_view(), name="account_login"),
    path("sign-out/", allauth.logout, name="account_logout"),
    path("resend/<slug:key>/", kept_forms.resend, name="resend_form"),
    path("inactive/", allauth.account_inactive, name="account_inactive"),
    path("people/", operator.people, name="people"),
    path("organisations/<int:pk>/", members.organisation, name="organisation"),
    path("organisations/<int:pk>/rename/", members.rename, name="rename_organisation"),
    path("organisations/<int:pk>/invite/", members.invite, name="invite_member"),
    path("members/<int:pk>/", members.change_roles, name="change_roles"),
    path("members/<int:pk>/remove/", members.remove, name="remove_member"),
    path("invitations/<int:pk>/renew/", inviting.renew, name="renew_invitation"),
    path("invitations/<int:pk>/withdraw/", inviting.withdraw, name="withdraw_invitation"),
    # The operator's
    path("organisations/add/", operator.add_organisation, name="add_organisation"),
    path("people/all/", operator.everyone, name="everyone"),
    path("people/invite/", operator.invite_official, name="invite_official"),
    path("people/<int:pk>/", operator.person, name="person"),
    path("people/<int:pk>/close/", operator.set_active, {"active": False}, name="close_account"),
    path("people/<int:pk>/reopen/", operator.set_active, {"active": True}, name="reopen_account"),
    path("policy/", operator.policy, name="policy"),
]

if settings.DEMO:  # Whose accounts have no password.
    urlpatterns += [path("demo/<slug:slug>/", sign_in.demo_sign_in, name="demo_sign_in")]
else:
    urlpatterns += [
        path("link/first/<str:token>/", sign_in.create_first_account, name="first_account"),
        path("link/join/<str:token>/", links.join, name="join"),
        path("link/recover/<int:pk>/<str:token>/", links.recover, name="recover"),
        re_path(
            r"^link/reset/(?P<uidb36>[0-9a-z]+)-(?P<key>[^/]+)/$",
            allauth.PasswordResetFromKeyView.as_view(success_url=reverse_lazy("account_login")),
            name="account_reset_password_from_key",
        ),
        path("password/", account.change_password, name="account_change_password"),
        path("password/confirm/", allauth.reauthenticate, name="account_reauthenticate"),
        path("password/forgotten/", sign_in.ask_for_reset, name="account_reset_password"),
        path("password/forgotten/sent/", allauth.password_reset_done, name="account_reset_password_done"),
        path("sign-in/code/", codes.authenticate, name="mfa_authenticate"),
        path("two-step/", codes.index, name="mfa_index"),
        path("two-step/on/", totp.activate_totp, name="mfa_activate_totp"),
        path("two-step/off/", totp.deactivate_totp, name="mfa_deactivate_totp"),
        path("two-step/codes/", recovery_codes.view_recovery_codes, name="mfa_view_recovery_codes"),
        path("two-step/codes/file/", recovery_codes.download_recovery_codes, name="mfa_download_recovery_codes"),
        path("two-step/codes/new/", recovery_codes.generate_recovery_codes, name="mfa_generate_recovery_codes"),
    ]
