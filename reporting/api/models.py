import hashlib
import secrets

from django.db import models

from reporting.accounts.models import User

PREFIX = "npi_"  # So that a token is recognised for what it is, if it turns up in a log or a repository.


class TokenManager(models.Manager["Token"]):
    def issue(self, user: User, name: str) -> str:
        """Make a token, and give its secret. That is kept nowhere, so it cannot be given again."""
        secret = PREFIX + secrets.token_urlsafe(32)
        self.create(user=user, name=name, digest=_digest(secret), ending=secret[-4:])
        return secret

    def owner_of(self, secret: str) -> User | None:
        from reporting.accounts.backend import ABLE_TO_SIGN_IN  # Which needs every model to be loaded.

        return ABLE_TO_SIGN_IN.filter(api_tokens__digest=_digest(secret)).first()


def _digest(secret: str) -> str:
    """A secret has 256 random bits, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode()).hexdigest()


class Token(models.Model):
    """Lets a program see what its user sees. To revoke one is to delete it."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens", db_index=False)
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    ending = models.CharField(max_length=4, help_text="The secret's last characters, to tell it from others.")
    made_at = models.DateTimeField(auto_now_add=True)

    objects = TokenManager()

    class Meta:
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(fields=["user", "name"], name="one_token_of_each_name")]

    def __str__(self) -> str:
        return self.name
