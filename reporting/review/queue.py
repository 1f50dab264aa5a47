"""The submissions that wait for a decision, in the order in which they need it."""

from collections import Counter
from collections.abc import Iterable

from django import forms
from django.db.models import Case, Count, Q, QuerySet, When
from django.http import QueryDict

from factors.models import Edition
from reporting.accounts.models import User
from reporting.reports.models import ANNULLED, State
from reporting.review.filters import ReviewFilters, search_field
from reporting.submissions.forms import hash_in
from reporting.submissions.models import UNDECIDED, Review, ReviewQuerySet, Submission
from reporting.ui.forms import Select

ANY, NO_ONE = "any", "none"
KINDS = {
    "report": ("Reports", Q(is_below_thresholds=False)),
    "below-thresholds": ("Below-threshold records", Q(is_below_thresholds=True)),
    "later-version": ("Later versions", Q(submission__version__gt=1)),
    "confidential": ("Confidentiality claims", Q(submission__is_confidential=True)),
    "void-asked": ("Requests to void", Q(is_void_asked=True)),
    "withdrawn-edition": ("Under a withdrawn edition", Q(edition__withdrawn_at__isnull=False)),
}


class ReviewQueue:
    def __init__(self, user: User):
        self.user, self._reviews = user, Review.objects.regulated_by(user)
        self._withdrawn = list(Edition.objects.filter(withdrawn_at__isnull=False).values_list("pk", flat=True))

    def undecided(self) -> ReviewQuerySet:
        """Any under a withdrawn edition come first."""
        first = [Case(When(edition__in=self._withdrawn, then=0), default=1)] if self._withdrawn else []
        return self._reviews.undecided().order_by(*first, "-attention", "pk")

    def latest(self) -> ReviewQuerySet:
        return self._reviews.current().order_by("-pk")

    def every_version(self) -> ReviewQuerySet:
        return self._reviews.order_by("-pk")

    def up_next(self, after: Submission) -> Submission | None:
        """The first that is assigned to this person, or else the first that no one has."""
        waiting = self.undecided().exclude(pk=after.pk).select_related("submission").only("submission__facility_name")
        review = waiting.filter(assignee=self.user).first() or waiting.filter(assignee=None).first()
        return review.submission if review else None

    def counts(self) -> dict[str, int]:
        held = Counter(dict(self._reviews.undecided().values_list("assignee").annotate(count=Count("*"))))
        withdrawn = self.latest().filter(edition__in=self._withdrawn).count()
        return {"waiting": held.total(), "own": held[self.user.pk], "unassigned": held[None], "withdrawn": withdrawn}


class QueueFilters(ReviewFilters):
    q = search_field("Facility, ANZSIC class or hash")
    state = forms.ChoiceField(
        choices=[
            ("", "To decide"),
            *((state.value, state.label) for state in (*UNDECIDED, State.RETURNED, State.ACCEPTED, *ANNULLED)),
            (ANY, "Any"),
        ],
        required=False,
        widget=Select,
    )
    assignee = forms.ChoiceField(label="Assigned to", required=False, widget=Select)
    kind = forms.ChoiceField(
        choices=[("", "Any"), *((code, label) for code, (label, _) in KINDS.items())], required=False, widget=Select
    )

    field_order = ["q", "state", "assignee", "kind"]

    def __init__(self, query: QueryDict, user: User, reviewers: list[User]):
        super().__init__(query, user)
        self.offer("year", [("", "Any"), *self.years()])
        self.offer("assignee", [("", "Anyone"), (NO_ONE, "No one"), *((each.pk, str(each)) for each in reviewers)])

    @property
    def digest(self) -> str:
        return hash_in(self.cleaned_data["q"])

    @property
    def is_undecided(self) -> bool:
        return not self.digest and self.cleaned_data["state"] in ("", *UNDECIDED)

    def chosen(self, queue: ReviewQueue) -> QuerySet[Review]:
        """What is undecided goes by its need of attention, and the rest by the newest. A hash overrides the rest."""
        if self.digest:
            return queue.every_version().filter(submission__digest__startswith=self.digest).only("pk")
        reviews = queue.undecided() if self.is_undecided else queue.latest()
        if self.cleaned_data["state"] in (ANY, *ANNULLED):
            reviews = queue.every_version().filter(Q(is_latest=True) | Q(state__in=ANNULLED))
        return reviews.filter(*self._conditions()).only("pk")

    def _conditions(self) -> list[Q]:
        chosen = self.cleaned_data
        conditions = [Q(jurisdiction__in=self.jurisdictions), *map(_matching, chosen["q"].split())]
        if chosen["state"] not in ("", ANY):
            conditions.append(Q(state=chosen["state"]))
        if assignee := chosen["assignee"]:
            conditions.append(Q(assignee=None if assignee == NO_ONE else assignee))
        if chosen["kind"]:
            conditions.append(KINDS[chosen["kind"]][1])
        if chosen["year"]:
            conditions.append(Q(year=chosen["year"]))
        return conditions


def listed(reviews: Iterable[Review]) -> list[Submission]:
    """What a page of the queue shows of each. Choosing the page first keeps these joins out of the search."""
    submissions = Submission.objects.select_related("report", "edition", "review__assignee").only(
        *("version", "submitted_at", "facility_name", "jurisdiction", "anzsic", "is_below_thresholds"),
        *("report__basis", "report__start", "report__end", "edition__withdrawn_at"),
        *("review__is_latest", "review__is_void_asked"),
        *("review__state", "review__concerns", "review__assignee__name", "review__assignee__email"),
    )
    found = submissions.in_bulk(pks := [review.pk for review in reviews])
    return [found[pk] for pk in pks]


def _matching(word: str) -> Q:
    by_name = Q(submission__facility_name__icontains=word)
    return by_name | Q(submission__anzsic=word) if word.isdecimal() else by_name
