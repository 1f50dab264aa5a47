from typing import Any, Self

from django.contrib.auth.models import AnonymousUser
from django.contrib.postgres.fields import ArrayField
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone

from estimation.core.codes import JURISDICTIONS
from reporting.accounts.models import Organisation, Role, User
from reporting.facilities import validators
from reporting.ui.search import search_index

EDITORS = (Role.PREPARER, Role.MANAGER)

_SOUTH = "Australia is south of the equator, so a latitude runs from −90 to 0, such as −34.92."
_EAST = "Australia is east of Greenwich, so a longitude runs from 0 to 180, such as 138.60."


class FacilityQuerySet(models.QuerySet["Facility"]):
    def visible_to(self, user: User | AnonymousUser) -> Self:
        return self.filter(organisation__in=Organisation.objects.visible_to(user))

    def editable_by(self, user: User | AnonymousUser) -> Self:
        return self.filter(organisation__in=Organisation.objects.visible_to(user, *EDITORS))

    def regulated_by(self, user: User | AnonymousUser) -> Self:
        return self.filter(jurisdiction__in=getattr(user, "jurisdictions", []))


class Facility(models.Model):
    """A site that reports. It can be saved with only a name, a state and a manual, but submits with much more."""

    NEEDED_TO_SUBMIT = (
        "business_name",
        "business_number",
        "street_address",
        "suburb",
        "postcode",
        "latitude",
        "longitude",
        "anzsic",
        "main_activities",
        "employees",
        "public_contact_name",
        "public_contact_phone",
        "technical_contact_name",
        "technical_contact_phone",
    )

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="facilities")
    name = models.CharField("facility name", max_length=200)
    jurisdiction = models.CharField("state or territory", max_length=3, choices=JURISDICTIONS)
    industries = ArrayField(models.TextField(), help_text="The library's codes for the manuals that it uses.")

    business_name = models.CharField("registered business name", max_length=200, blank=True)
    business_number = models.CharField("ABN or ACN", max_length=20, blank=True, validators=[validators.business_number])
    street_address = models.CharField(max_length=200, blank=True)
    suburb = models.CharField("suburb or town", max_length=100, blank=True)
    postcode = models.CharField(max_length=4, blank=True, validators=[validators.postcode])
    latitude = models.FloatField(
        null=True,
        blank=True,
        help_text="Of the middle of the site, in decimal degrees, such as −34.9285.",
        validators=[MinValueValidator(-90, _SOUTH), MaxValueValidator(0, _SOUTH)],
    )
    longitude = models.FloatField(
        null=True, blank=True, validators=[MinValueValidator(0, _EAST), MaxValueValidator(180, _EAST)]
    )
    anzsic = models.CharField("ANZSIC class", max_length=4, blank=True, validators=[validators.anzsic_class])
    main_activities = models.TextField(max_length=1000, blank=True, help_text="A line or two on what the site does.")
    employees = models.PositiveIntegerField("number of employees", null=True, blank=True)

    public_contact_name = models.CharField("public contact’s name or position", max_length=200, blank=True)
    public_contact_phone = models.CharField(
        "public contact’s phone", max_length=40, blank=True, validators=[validators.phone]
    )
    public_contact_email = models.EmailField("public contact’s email (optional)", blank=True)
    technical_contact_name = models.CharField("technical contact’s name or position", max_length=200, blank=True)
    technical_contact_phone = models.CharField(
        "technical contact’s phone", max_length=40, blank=True, validators=[validators.phone]
    )
    technical_contact_email = models.EmailField("technical contact’s email (optional)", blank=True)

    closed_on = models.DateField("last day of operation", null=True, blank=True)
    added_on = models.DateField(default=timezone.localdate, editable=False)

    # As its submissions show them, so that a board need not read every facility's.
    opened_on = models.DateField(
        null=True, editable=False, help_text="Known if its first report was for part of a year."
    )
    years_submitted = ArrayField(models.PositiveSmallIntegerField(), default=list, editable=False)
    unreported_days = models.JSONField(
        default=dict, editable=False, help_text="By the code of a year that is submitted in part: a first and last day."
    )
    reports_by_calendar_year = models.BooleanField(default=False, editable=False)

    objects = FacilityQuerySet.as_manager()

    class Meta:
        ordering = ["name", "pk"]
        verbose_name_plural = "facilities"
        indexes = [
            models.Index(fields=["name", "id"], name="facility_by_name"),
            models.Index(
                name="facility_on_board",
                fields=["jurisdiction"],
                include=[
                    "added_on",
                    "opened_on",
                    "closed_on",
                    "reports_by_calendar_year",
                    "years_submitted",
                    "unreported_days",
                ],
            ),
            search_index("facility_search", "name", "business_name", "suburb"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def missing_details(self) -> dict[str, str]:
        """The name and label of each field that must still be filled in before a report is submitted."""
        names = [name for name in self.NEEDED_TO_SUBMIT if getattr(self, name) in (None, "")]
        return {field.name: str(field.verbose_name) for field in self._meta.fields if field.name in names}

    @property
    def data(self) -> dict[str, Any]:
        """The `facility` part of a report file."""

        def joined(*parts: str) -> str:
            return ", ".join(filter(None, parts))

        locality = f"{self.suburb} {self.jurisdiction} {self.postcode}".strip() if self.suburb else ""
        details = {
            "name": self.name,
            "jurisdiction": self.jurisdiction,
            "industry": self.industries,
            "business_name": self.business_name,
            "business_number": self.business_number,
            "address": joined(self.street_address, locality),
            "latitude": self.latitude,
            "longitude": self.longitude,
            "anzsic": self.anzsic,
            "main_activities": self.main_activities,
            "employees": self.employees,
            "public_contact": joined(self.public_contact_name, self.public_contact_phone, self.public_contact_email),
            "technical_contact": joined(
                self.technical_contact_name, self.technical_contact_phone, self.technical_contact_email
            ),
        }
        return {name: value for name, value in details.items() if value not in (None, "")}


class FacilityChangeQuerySet(models.QuerySet["FacilityChange"]):
    def regulated_by(self, user: User | AnonymousUser) -> Self:
        return self.filter(jurisdiction__in=getattr(user, "jurisdictions", []))

    def unacknowledged(self) -> Self:
        return self.filter(acknowledged_at=None)

    def record(self, facility: Facility, what: str, user: User | None) -> None:
        """`facility` is as it was before the change, so that the regulator who had it is the one who is told."""
        self.create(facility_name=facility.name, jurisdiction=facility.jurisdiction, what=what, made_by=user)


class FacilityChange(models.Model):
    """A change that can take a facility off a regulator's board with nothing signed. It outlasts the facility."""

    facility_name = models.TextField()
    jurisdiction = models.CharField(max_length=3, choices=JURISDICTIONS)
    what = models.TextField()
    made_at = models.DateTimeField(auto_now_add=True)
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.ForeignKey(User, models.PROTECT, related_name="+", null=True)

    objects = FacilityChangeQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(
                name="unacknowledged_change", fields=["jurisdiction"], condition=models.Q(acknowledged_at=None)
            )
        ]

    def __str__(self) -> str:
        return f"{self.facility_name}: {self.what}"
