"""What was submitted, which the database itself keeps from changing, and what has happened to it since."""

from collections.abc import Iterable
from datetime import timedelta
from functools import cached_property, lru_cache
from typing import Self

import pgtrigger
from django.contrib.auth.models import AnonymousUser
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse
from django.utils import timezone

from estimation.calculation.totals import Total
from estimation.core.codes import JURISDICTIONS
from factors.models import Edition
from reporting.accounts.models import Organisation, User
from reporting.documents.record import Record
from reporting.reports.models import ANNULLED, File, Report, State
from reporting.ui.search import search_index

USUAL_WAIT_FOR_PDF = timedelta(seconds=45)
UNDECIDED = (State.SUBMITTED, State.IN_REVIEW)
WAITS_FOR_REGULATOR = models.Q(state__in=UNDECIDED) | models.Q(is_void_asked=True)


def append_only() -> list[pgtrigger.Trigger]:
    return [
        pgtrigger.Trigger(
            name="append_only",
            when=pgtrigger.Before,
            operation=pgtrigger.Update | pgtrigger.Delete | pgtrigger.Truncate,
            level=pgtrigger.Statement,
            func="RAISE EXCEPTION 'A submission cannot be changed or removed.';",
        )
    ]


class Coverage(models.TextChoices):
    """How much of a reportable substance a report has a figure for."""

    WHOLE = "whole"
    PARTIAL = "partial"
    NONE = "none"
    WITHHELD = "withheld"  # Only in a draft: its figure waits for an answer.

    @classmethod
    def of(cls, totals: Iterable[Total]) -> dict[str, str]:
        return {total.code: cls._of(total) for total in totals}

    @classmethod
    def _of(cls, total: Total) -> str:
        if total.waits_for:
            return cls.WITHHELD
        return cls.PARTIAL if total.is_partial else cls.WHOLE if total.has_figure else cls.NONE


class SubmissionQuerySet(models.QuerySet["Submission"]):
    def visible_to(self, user: User | AnonymousUser) -> Self:
        """Those of this user's organisations, and those that they regulate."""
        own = models.Q(report__facility__organisation__in=Organisation.objects.visible_to(user))
        return self.filter(own | models.Q(jurisdiction__in=getattr(user, "jurisdictions", [])))

    def regulated_by(self, user: User | AnonymousUser) -> Self:
        return self.filter(jurisdiction__in=getattr(user, "jurisdictions", []))

    def current(self) -> Self:
        """The version of each report that counts: its latest that is not withdrawn or void."""
        return self.filter(review__is_latest=True)


@lru_cache(maxsize=8)
def read_shared(digest: str) -> Record:
    return Submission.objects.only("text").get(digest=digest).record


class Submission(models.Model):
    """A copy of a report as it was signed. It is shown as stored, and never recalculated."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="submissions", db_index=False)
    version = models.PositiveSmallIntegerField()
    submitted_at = models.DateTimeField()
    edition = models.ForeignKey(Edition, models.PROTECT, related_name="+")
    # Copied out of the record, so that lists need not open it.
    facility_name = models.TextField()
    facility_details = models.JSONField()
    jurisdiction = models.CharField(max_length=3, choices=JURISDICTIONS)
    anzsic = models.CharField("ANZSIC class", max_length=4)
    start = models.DateField()
    end = models.DateField()
    year = models.PositiveSmallIntegerField(help_text="The number of its `national_year`.")
    is_below_thresholds = models.BooleanField()
    is_confidential = models.BooleanField()
    coverage = models.JSONField(help_text="That of each reportable substance, which its amounts cannot say.")
    wizard_answers = models.JSONField(default=dict, help_text="What else it takes to put its draft back.")
    text = models.TextField(help_text="The record, as the very text that was hashed.")
    digest = models.CharField(max_length=64, unique=True)

    objects = SubmissionQuerySet.as_manager()

    class Meta:
        get_latest_by = ["review__is_latest", "version"]  # The one that counts, if any does.
        constraints = [models.UniqueConstraint(fields=["report", "version"], name="one_submission_for_each_version")]
        indexes = [
            search_index("submission_search", "facility_name"),
            models.Index(name="submission_by_class", fields=["anzsic"]),
            models.Index(name="submission_by_year", fields=["year"]),
            models.Index(name="confidential_submission", fields=["id"], condition=models.Q(is_confidential=True)),
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return self.digest

    def get_absolute_url(self) -> str:
        return reverse("submissions:show", args=[self.pk])

    @cached_property
    def record(self) -> Record:
        return Record.read(self.text)

    @cached_property
    def shown_record(self) -> Record:
        """For pages, which can defer `text`. It is shared with the last few that showed it, so never alter it."""
        return read_shared(self.digest)

    @property
    def counted_version(self) -> "Submission | None":
        return self.report.submissions.current().only("report", "version").first()

    def previous_in(self, versions: list["Submission"]) -> "Submission | None":
        """The latest of these that came before it, and was not withdrawn."""
        earlier = (each for each in versions if each.version < self.version and each.review.state != State.WITHDRAWN)
        return max(earlier, key=lambda each: each.version, default=None)

    @property
    def last_remedy(self) -> "Event | None":
        """Why it is withdrawn or void, or why the regulator is asked to void it."""
        if self.review.state == State.WITHDRAWN:
            return self.events.filter(action=Action.WITHDRAW).first()
        return self.report.events.filter(action=Action.VOID if self.review.is_annulled else Action.ASK_TO_VOID).first()

    @property
    def has_documents(self) -> bool:
        """Whether the worker has made its PDF, and its public copy if it has one."""
        return self.documents.count() == 1 + self.is_confidential

    @property
    def is_waiting_long(self) -> bool:
        return timezone.now() - self.submitted_at > USUAL_WAIT_FOR_PDF


class ExactDecimalField(models.DecimalField):  # type: ignore[type-arg]
    """PostgreSQL's numeric with no fixed scale, so that micrograms and kilotonnes are both kept unrounded."""

    def db_type(self, connection: object) -> str:
        return "numeric"

    def check(self, **kwargs: object) -> list:  # type: ignore[type-arg]
        return []


class Amount(models.Model):
    """One substance to one destination, for queries that must not open every record."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="amounts", db_index=False)
    substance = models.TextField()
    destination = models.TextField()
    kg = ExactDecimalField()
    techniques = ArrayField(models.PositiveSmallIntegerField())

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["submission", "substance", "destination"], name="one_amount_for_each_cell")
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.substance} to {self.destination}"


class Attachment(models.Model):
    """A piece of evidence as it was submitted. The record names it by the hash of its file."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="attachments")
    file = models.ForeignKey(File, models.PROTECT, related_name="attachments")
    name = models.CharField(max_length=200)

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return self.name


class Document(models.Model):
    """A submission's PDF. The worker makes it once, so it never changes with the product."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="documents", db_index=False)
    is_public = models.BooleanField(help_text="The copy that is made under a confidentiality claim.")
    filename = models.TextField()
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["submission", "is_public"], name="one_document_of_each_kind")]
        triggers = append_only()

    def __str__(self) -> str:
        return self.filename


class ReviewQuerySet(models.QuerySet["Review"]):
    def regulated_by(self, user: User | AnonymousUser) -> Self:
        return self.filter(jurisdiction__in=getattr(user, "jurisdictions", []))

    def current(self) -> Self:
        return self.filter(is_latest=True)

    def undecided(self) -> Self:
        """Those that wait for a decision, or for an answer to a request to void them. Each is its report's latest."""
        return self.filter(WAITS_FOR_REGULATOR)

    def in_force(self) -> list["Review"]:
        """Those that are not withdrawn or void, the oldest first."""
        return list(self.exclude(state__in=ANNULLED).order_by("submission__version"))


class Review(models.Model):
    """Where one submission stands. It stays accepted or returned while the facility works on the next."""

    submission = models.OneToOneField(Submission, models.PROTECT, primary_key=True, related_name="review")
    is_latest = models.BooleanField(default=True, help_text="Whether it is the version of its report that counts.")
    state = models.CharField(max_length=20, choices=State, default=State.SUBMITTED)
    is_void_asked = models.BooleanField(default=False)
    assignee = models.ForeignKey(User, models.SET_NULL, related_name="+", null=True, blank=True)
    attention = models.PositiveSmallIntegerField(help_text="The queue puts the highest first.")
    concerns = ArrayField(models.TextField(), blank=True, help_text="What that score is for.")
    # Copied from the submission, so that a nation's can be counted from one index.
    edition = models.ForeignKey(Edition, models.PROTECT, related_name="+", db_index=False)
    jurisdiction = models.CharField(max_length=3, choices=JURISDICTIONS)
    anzsic = models.CharField("ANZSIC class", max_length=4)
    year = models.PositiveSmallIntegerField()
    is_below_thresholds = models.BooleanField()

    objects = ReviewQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(
                name="review_queue",
                fields=["-attention", "submission"],
                include=["jurisdiction", "edition", "assignee"],
                condition=WAITS_FOR_REGULATOR,
            ),
            models.Index(
                name="review_by_year",
                fields=["year", "jurisdiction", "anzsic"],
                include=["state", "is_below_thresholds"],
                condition=models.Q(is_latest=True),
            ),
            models.Index(name="review_by_state", fields=["state", "submission"], condition=models.Q(is_latest=True)),
            models.Index(name="annulled_review", fields=["submission"], condition=models.Q(state__in=ANNULLED)),
            models.Index(
                name="review_by_edition", fields=["edition", "jurisdiction"], condition=models.Q(is_latest=True)
            ),
        ]

    def __str__(self) -> str:
        return self.get_state_display()

    @property
    def is_annulled(self) -> bool:
        return self.state in ANNULLED


class Contributor(models.Model):
    """Someone who has edited, marked ready or signed a report, and so may never decide it."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="contributors", db_index=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "user"], name="each_contributor_once")]

    def __str__(self) -> str:
        return str(self.user)


class Subtotal(models.Model):
    """One substance's kilograms in a year's latest submissions. Only `subtotals.renew` writes these."""

    ALL_CLASSES = ""

    pk = models.CompositePrimaryKey("year", "anzsic", "jurisdiction", "substance")
    year = models.PositiveSmallIntegerField()
    anzsic = models.CharField("ANZSIC class", max_length=4, blank=True)
    jurisdiction = models.CharField(max_length=3, choices=JURISDICTIONS)
    substance = models.TextField()

    reports = models.PositiveIntegerField(help_text="Those with a figure.")
    incomplete = models.PositiveIntegerField(default=0, help_text="Those with a partial figure, or none.")
    air_point = ExactDecimalField(null=True)
    air_fugitive = ExactDecimalField(null=True)
    water = ExactDecimalField(null=True)
    land = ExactDecimalField(null=True)
    transferred = ExactDecimalField(null=True)

    class Meta:
        indexes = [models.Index(name="subtotal_by_substance", fields=["year", "substance"])]

    def __str__(self) -> str:
        return f"{self.substance} in {self.jurisdiction}, {self.year}"


class Action(models.TextChoices):
    MARK_READY = "mark-ready", "Marked ready to certify"
    TAKE_BACK = "take-back", "Taken back to draft"
    CERTIFY = "certify", "Certified and submitted"
    ASSIGN = "assign", "Assigned"
    START_REVIEW = "start-review", "Review started"
    ACCEPT = "accept", "Accepted"
    RETURN = "return", "Returned"
    AMEND = "amend", "Amendment started"
    CANCEL_AMENDMENT = "cancel-amendment", "Amendment cancelled"
    WITHDRAW = "withdraw", "Withdrawn"
    ASK_TO_VOID = "ask-to-void", "Asked to be voided"
    DROP_REQUEST = "drop-request", "Request to void dropped"
    DECLINE_TO_VOID = "decline-to-void", "Request to void declined"
    VOID = "void", "Voided"
    REUSE = "reuse", "Started from signed answers"


class EventQuerySet(models.QuerySet["Event"]):
    def with_versions(self) -> Self:
        return self.annotate(version=models.F("submission__version"))


class Event(models.Model):
    """One move in a report's timeline. A regulator sees only those that concern a submission."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="events")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="events", null=True, blank=True)
    action = models.CharField(max_length=20, choices=Action)
    made_at = models.DateTimeField(auto_now_add=True)
    made_by = models.TextField()
    note = models.TextField(blank=True)

    objects = EventQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        triggers = [
            pgtrigger.Protect(name="never_changed", operation=pgtrigger.Update),
            pgtrigger.Protect(
                name="kept_with_submission",
                operation=pgtrigger.Delete,
                condition=pgtrigger.Q(old__submission__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return self.get_action_display()
