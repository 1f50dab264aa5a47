import time
from typing import Any

from allauth.account import app_settings
from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa.adapter import DefaultMFAAdapter
from django.http import HttpRequest
from django.shortcuts import resolve_url
from django.utils.http import url_has_allowed_host_and_scheme

from reporting.accounts import mail
from reporting.accounts.models import User

# Each by the last part of allauth's name for its template.
MESSAGES = {
    "logged_out.txt": "You have signed out.",
    "password_changed.txt": "Your password is changed.",
    "totp_activated.txt": "Two-step sign-in is on.",
    "totp_deactivated.txt": "Two-step sign-in is off.",
}
ALERTS = {
    "password_changed": "Your password was changed",
    "password_reset": "Your password was reset",
    "totp_activated": "Two-step sign-in was turned on",
    "totp_deactivated": "Two-step sign-in was turned off",
    "recovery_codes_generated": "Your recovery codes were replaced",
}


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    """Where this site differs from allauth's defaults."""

    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": "The email address or the password is not correct.",
        "enter_current_password": "That is not your password.",
        "incorrect_password": "That is not your password.",
        "rate_limited": "Too many failed attempts. Wait five minutes, then try again.",
        "too_many_login_attempts": "Too many failed attempts. Wait five minutes, then try again.",
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def is_safe_url(self, url: str) -> bool:
        """Only a path on this site. The usual test also fails on an address that it cannot parse."""
        return url_has_allowed_host_and_scheme(url, allowed_hosts=None)

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return resolve_url("account")

    def add_message(self, request: HttpRequest, level: int, message_template: str = "", *args: Any, **kw: Any) -> None:
        """In this site's words, and not at all where the next page makes it plain."""
        if message := kw.get("message") or MESSAGES.get(message_template.rpartition("/")[2]):
            super().add_message(request, level, message=message)

    def login(self, request: HttpRequest, user: User) -> None:
        super().login(request, user)
        request.session["signed_in_at"] = time.time()

    def is_reauthentication_required(self, **kwargs: Any) -> bool:
        """Not of someone who has only just signed in, as a newcomer who must set up two-step sign-in has."""
        is_fresh = time.time() - self.request.session.get("signed_in_at", 0) < app_settings.REAUTHENTICATION_TIMEOUT
        return not is_fresh and super().is_reauthentication_required(**kwargs)

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        message = self.render_mail(template_prefix, email, context)
        mail.send(message.subject, message.body, [email])

    def send_notification_mail(self, template_prefix: str, user: User, *args: Any, **kwargs: Any) -> None:
        if news := ALERTS.get(template_prefix.rpartition("/")[2]):
            advice = "If that was not you, tell the operator of the site at once."
            mail.send(f"NPI Reporter: {news}", f"{news} at {mail.absolute('/')}\n\n{advice}", [user.email])

    def get_reset_password_from_key_url(self, key: str) -> str:
        """At the site's own address, whichever one the request named."""
        uidb36, _, token = key.partition("-")
        return mail.absolute(resolve_url("account_reset_password_from_key", uidb36=uidb36, key=token))


class MFAAdapter(DefaultMFAAdapter):  # type: ignore[misc]
    error_messages = DefaultMFAAdapter.error_messages | {
        "incorrect_code": "That code is wrong, or has been used. Wait for the app’s next code, and try that.",
        "cannot_generate_recovery_codes": "Turn on two-step sign-in first.",
    }
