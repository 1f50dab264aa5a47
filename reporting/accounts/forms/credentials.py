"""Forms that take a password or a code. Most are allauth's, in this site's words."""

from typing import Any

from allauth.account import forms as account_forms
from allauth.core import ratelimit
from allauth.mfa.base import forms as code_forms
from allauth.mfa.totp import forms as totp_forms
from django import forms
from django.contrib.auth.forms import BaseUserCreationForm, SetPasswordForm
from django.http import HttpRequest

from reporting.accounts.models import User

PASSWORD_ADVICE = "Use at least 10 characters. A few unrelated words work well."
NEW_PASSWORD = {"password1": "New password", "password2": "New password again"}


def confirm_password(request: HttpRequest, password: str) -> None:
    """Refuse any password but the signed-in person's, and every password after several wrong ones.

    The count is in the database, so a caller's transaction must commit for a failure to be remembered.
    """
    if not ratelimit.consume(request, action="confirm_password"):
        raise forms.ValidationError("Too many wrong passwords. Wait five minutes, then try again.", code="rate_limited")
    if not request.user.check_password(password):
        raise forms.ValidationError("That is not your password.", code="incorrect_password")
    ratelimit.clear(request, action="confirm_password")


class Reworded(forms.BaseForm):
    """Gives inherited fields plain labels, with no placeholder or hint that repeats them."""

    labels: dict[str, str]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, label in self.labels.items():
            field = self.fields[name]
            field.label, field.help_text = label, PASSWORD_ADVICE if name.endswith("password1") else ""
            field.widget.attrs.pop("placeholder", None)


class NewAccountForm(Reworded, BaseUserCreationForm[User]):
    labels = {"password1": "Password", "password2": "Password again"}

    class Meta:
        model = User
        fields = ["name", "email"]
        widgets = {
            "name": forms.TextInput({"autocomplete": "name"}),
            "email": forms.EmailInput({"autocomplete": "username"}),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].widget.attrs.pop("autofocus")


class FirstAccountForm(NewAccountForm):
    organisation = forms.CharField(
        max_length=200, required=False, help_text="The business that you will report for, if any."
    )

    field_order = ["organisation", "name", "email"]


class JoinForm(NewAccountForm):
    """The address is the invitation's. It is shown so that a password manager can save it."""

    def __init__(self, data: Any, email: str) -> None:
        super().__init__(data, initial={"email": email})
        self.fields["email"].disabled = True


class RecoveryForm(Reworded, SetPasswordForm):  # type: ignore[type-arg]
    remove_two_step = forms.BooleanField(
        label="Turn off two-step sign-in",
        required=False,
        help_text="Tick this if you have lost both your authenticator app and your recovery codes.",
    )

    labels = {f"new_{name}": label for name, label in NEW_PASSWORD.items()}


class SignInForm(Reworded, account_forms.LoginForm):  # type: ignore[misc]
    labels = {"login": "Email address", "password": "Password"}


class ReauthenticateForm(Reworded, account_forms.ReauthenticateForm):  # type: ignore[misc]
    labels = {"password": "Password"}


class ChangePasswordForm(Reworded, account_forms.ChangePasswordForm):  # type: ignore[misc]
    labels = {"oldpassword": "Current password", **NEW_PASSWORD}


class AskForResetForm(Reworded, account_forms.ResetPasswordForm):  # type: ignore[misc]
    labels = {"email": "Email address"}


class ResetPasswordForm(Reworded, account_forms.ResetPasswordKeyForm):  # type: ignore[misc]
    labels = NEW_PASSWORD


class CodeForm(Reworded, code_forms.AuthenticateForm):  # type: ignore[misc]
    labels = {"code": "Code"}


class FirstCodeForm(Reworded, totp_forms.ActivateTOTPForm):  # type: ignore[misc]
    labels = {"code": "Code from the app"}
