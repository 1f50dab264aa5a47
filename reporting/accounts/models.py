from typing import Any, ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import AnonymousUser, PermissionsMixin
from django.contrib.postgres.fields import ArrayField
from django.db import models

from estimation.codes import JURISDICTIONS
from reporting.accounts.fields import LowerCaseEmailField


class UserManager(BaseUserManager["User"]):
    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email, **fields)
        user.set_password(password)
        user.save(using=self._db)
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, is_superuser=True, **fields)


class User(AbstractBaseUser, PermissionsMixin):
    """A person, who signs in with their email address."""

    email = LowerCaseEmailField("email address", unique=True)
    name = models.CharField("full name", max_length=200)
    is_active = models.BooleanField("active", default=True, help_text="Clear this to stop the person signing in.")
    is_library_admin = models.BooleanField(default=False)
    jurisdictions = ArrayField(
        models.CharField(max_length=3, choices=JURISDICTIONS),
        default=list,
        blank=True,
        help_text="Where this person reviews submissions, if they are a regulator.",
    )

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        ordering = ["name", "email"]

    def __str__(self) -> str:
        return self.name or self.email

    @property
    def is_regulator(self) -> bool:
        return bool(self.jurisdictions)

    @property
    def is_staff(self) -> bool:
        """Whether the person can open Django's admin, which holds the library."""
        return self.is_library_admin or self.is_superuser

    def has_perm(self, perm: str, obj: Any = None) -> bool:
        return self.has_module_perms(perm.partition(".")[0])

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_active and (self.is_superuser or (self.is_library_admin and app_label == "factors"))

    def roles_in(self, organisation_id: int) -> list[str]:
        return self.memberships.filter(organisation=organisation_id).values_list("roles", flat=True).first() or []


class Role(models.TextChoices):
    """What a member may do in an organisation. One person may have them all."""

    PREPARER = "preparer"
    CERTIFIER = "certifier"
    MANAGER = "manager"


class OrganisationQuerySet(models.QuerySet["Organisation"]):
    def visible_to(self, user: User | AnonymousUser, *roles: Role) -> Self:
        """The organisations that this user belongs to, or has any of these roles in. The operator sees no others."""
        if not isinstance(user, User):
            return self.none()
        return self.filter(memberships__user=user, **({"memberships__roles__overlap": roles} if roles else {}))


class Organisation(models.Model):
    """A business that reports for one or more facilities."""

    name = models.CharField(max_length=200)

    objects = OrganisationQuerySet.as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Membership(models.Model):
    """A person's place in an organisation. A consultant may have several."""

    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="memberships")
    roles = ArrayField(models.CharField(max_length=20, choices=Role))

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "organisation"], name="one_membership_each")]

    def __str__(self) -> str:
        return f"{self.user} in {self.organisation}"
