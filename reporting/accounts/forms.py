from typing import Any

from allauth.account import forms as allauth_forms
from allauth.core import ratelimit
from django import forms
from django.contrib.auth.forms import BaseUserCreationForm
from django.http import HttpRequest

from reporting.accounts.models import User

PASSWORD_ADVICE = "Use at least 10 characters. A few unrelated words work well."


def confirm_password(request: HttpRequest, password: str) -> None:
    """Refuse any password but the signed-in person's, and every password after several wrong ones.

    The count is in the database, so a caller's transaction must commit for a failure to be remembered.
    """
    if not ratelimit.consume(request, action="confirm_password"):
        raise forms.ValidationError("Too many wrong passwords. Wait five minutes, then try again.", code="rate_limited")
    if not request.user.check_password(password):
        raise forms.ValidationError("That is not your password.", code="incorrect_password")
    ratelimit.clear(request, action="confirm_password")


class FirstAccountForm(BaseUserCreationForm[User]):
    organisation = forms.CharField(max_length=200, help_text="The business that you will report for.")

    field_order = ["organisation", "name", "email"]

    class Meta:
        model = User
        fields = ["name", "email"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].widget.attrs.pop("autofocus")
        reword(self, password1="Password", password2="Password again")
        self.fields["password1"].help_text = PASSWORD_ADVICE


class SignInForm(allauth_forms.LoginForm):  # type: ignore[misc]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        reword(self, login="Email address", password="Password")


class ChangePasswordForm(allauth_forms.ChangePasswordForm):  # type: ignore[misc]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        reword(self, oldpassword="Current password", password1="New password", password2="New password again")
        self.fields["password1"].help_text = PASSWORD_ADVICE


def reword(form: forms.BaseForm, **labels: str) -> None:
    """Give inherited fields plain labels, with no placeholder or hint that repeats them."""
    for name, label in labels.items():
        field = form.fields[name]
        field.label, field.help_text = label, ""
        field.widget.attrs.pop("placeholder", None)
