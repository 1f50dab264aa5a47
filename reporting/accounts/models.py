from typing import Any, ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import AnonymousUser
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone

from estimation.core.codes import JURISDICTIONS
from reporting.accounts.fields import LowerCaseEmailField
from reporting.ui.search import search_index


def describe_office(jurisdictions: list[str], is_library_admin: bool) -> list[str]:
    """In words, the access that someone has apart from any organisation."""
    offices = {f"regulator for {', '.join(jurisdictions)}": jurisdictions, "library admin": is_library_admin}
    return [office for office, is_held in offices.items() if is_held]


class UserManager(BaseUserManager["User"]):
    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email, **fields)
        user.set_password(password)
        user.save(using=self._db)
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, is_superuser=True, **fields)


class User(AbstractBaseUser):
    """A person, who signs in with their email address."""

    email = LowerCaseEmailField("email address", unique=True)
    name = models.CharField("full name", max_length=200)
    is_active = models.BooleanField(default=True)
    is_superuser = models.BooleanField("operator", default=False)
    is_library_admin = models.BooleanField(default=False)
    jurisdictions = ArrayField(models.CharField(max_length=3, choices=JURISDICTIONS), default=list, blank=True)

    # Of the signed-in person only, whom the backend loads with these.
    is_member: bool
    is_manager: bool
    has_two_step: bool
    needs_two_step: bool

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        ordering = ["name", "email"]
        indexes = [
            models.Index(name="user_by_name", fields=["name", "email"]),
            search_index("user_search", "name", "email"),
        ]

    def __str__(self) -> str:
        return self.name or self.email

    @property
    def is_regulator(self) -> bool:
        return bool(self.jurisdictions)

    @property
    def is_staff(self) -> bool:
        """Whether the person can open Django's admin, which holds the library."""
        return self.is_library_admin or self.is_superuser

    @property
    def offices(self) -> list[str]:
        return ["operator"] * self.is_superuser + describe_office(self.jurisdictions, self.is_library_admin)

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

    def managed_by(self, user: User) -> Self:
        """The organisations whose people this user can change."""
        return self.all() if user.is_superuser else self.visible_to(user, Role.MANAGER)


class Organisation(models.Model):
    """A business that reports for one or more facilities."""

    name = models.CharField(max_length=200)

    objects = OrganisationQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        indexes = [
            models.Index(name="organisation_by_name", fields=["name", "id"]),
            search_index("organisation_search", "name"),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("organisation", args=[self.pk])


class MembershipQuerySet(models.QuerySet["Membership"]):
    def managers(self) -> Self:
        """Those who can act as a manager today."""
        return self.filter(roles__contains=[Role.MANAGER], user__is_active=True)


class Membership(models.Model):
    """A person's place in an organisation. A consultant may have several."""

    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="memberships")
    roles = ArrayField(models.CharField(max_length=20, choices=Role))

    objects = MembershipQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "organisation"], name="one_membership_each")]

    def __str__(self) -> str:
        return f"{self.user} in {self.organisation}"

    def is_last_manager(self) -> bool:
        return list(Membership.objects.managers().filter(organisation=self.organisation_id)[:2]) == [self]


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def managed_by(self, user: User) -> Self:
        return self.all() if user.is_superuser else self.filter(organisation__in=Organisation.objects.managed_by(user))

    def authorised(self) -> Self:
        """Those whose inviter could still give them."""
        managing = Membership.objects.managers().filter(user=OuterRef("inviter"), organisation=OuterRef("organisation"))
        return self.filter(Q(inviter__is_superuser=True, inviter__is_active=True) | Exists(managing))

    def usable(self) -> Self:
        return self.authorised().filter(expires_at__gt=timezone.now())


class Invitation(models.Model):
    """An offer of roles in an organisation, or else of an office. It is deleted when it is used or withdrawn."""

    email = LowerCaseEmailField("email address", db_index=True)
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="invitations", null=True, blank=True)
    roles = ArrayField(models.CharField(max_length=20, choices=Role), default=list, blank=True)
    jurisdictions = ArrayField(models.CharField(max_length=3, choices=JURISDICTIONS), default=list, blank=True)
    is_library_admin = models.BooleanField(default=False)

    inviter = models.ForeignKey(User, models.CASCADE, related_name="invitations_sent")
    token_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    objects = InvitationQuerySet.as_manager()

    class Meta:
        ordering = ["email"]
        constraints = [
            models.CheckConstraint(
                name="invitation_to_an_organisation_or_an_office",
                condition=Q(organisation__isnull=True, roles=[])
                | Q(organisation__isnull=False, jurisdictions=[], is_library_admin=False),
            )
        ]

    def __str__(self) -> str:
        return self.email

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()

    @property
    def access(self) -> list[str]:
        return self.roles or describe_office(self.jurisdictions, self.is_library_admin)


class Policy(models.Model):
    """What the operator has decided for the whole site. There is at most one row."""

    id = models.BooleanField(primary_key=True, default=True)
    requires_two_step = models.BooleanField(default=False)

    class Meta:
        constraints = [models.CheckConstraint(name="one_policy", condition=Q(id=True))]

    def __str__(self) -> str:
        return "The site's policy"

    @classmethod
    def current(cls) -> Self:
        return cls.objects.first() or cls()
