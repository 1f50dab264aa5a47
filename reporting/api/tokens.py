"""The pages where a person makes and revokes their own tokens, and what revokes them all."""

from allauth.account.signals import password_reset
from django import forms
from django.contrib import messages
from django.db import IntegrityError, transaction
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from reporting.accounts.models import User
from reporting.accounts.sessions import signed_out_everywhere
from reporting.api.models import Token


class TokenForm(forms.Form):
    name = forms.CharField(
        label="What it is for", help_text="Such as the program or the computer that will use it.", max_length=100
    )


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def listing(request: HttpRequest) -> HttpResponse:
    """A new secret is in the answer to the POST alone, since a redirect would have to keep it somewhere."""
    assert isinstance(request.user, User)
    form, secret = TokenForm(request.POST if request.method == "POST" else None), ""
    if form.is_valid():
        try:
            with transaction.atomic():
                secret = Token.objects.issue(request.user, form.cleaned_data["name"])
            form = TokenForm()
        except IntegrityError:
            form.add_error("name", "You have a token of this name already. Choose another name, or revoke that one.")
    context = {"form": form, "secret": secret, "tokens": request.user.api_tokens.all()}
    return render(request, "api/tokens.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, user=request.user, pk=pk)
    if request.method == "POST":
        token.delete()
        messages.success(request, f"“{token}” is revoked.")
        return redirect("api:tokens")
    context = {
        "question": f"Revoke “{token}”?",
        "consequence": "Any program that uses this token is refused from now on. It cannot be undone.",
        "action": "Revoke the token",
        "back": reverse("api:tokens"),
    }
    return render(request, "ui/confirm.html", context)


@receiver([password_reset, signed_out_everywhere])
def revoke_all(user: User, request: HttpRequest | None = None, **_: object) -> None:
    """Whoever had got into the account may have made one."""
    count, _by_model = user.api_tokens.all().delete()
    if count and request:
        messages.warning(request, "Your API tokens are revoked, in case someone else made one. Make new ones.")
