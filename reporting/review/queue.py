"""The submissions that wait for a decision, in the order in which they need it."""

from django import forms
from django.db.models import Count, F, Q, QuerySet
from django.http import QueryDict

from factors.models import Edition
from reporting.accounts.models import User
from reporting.reports.models import State
from reporting.review.access import UNDECIDED
from reporting.review.filters import Filters, search_field
from reporting.submissions.models import Submission
from reporting.ui.forms import Select

ANY, NO_ONE = "any", "none"
KINDS = {
    "report": ("Reports", Q(is_below_thresholds=False)),
    "below-thresholds": ("Below-threshold records", Q(is_below_thresholds=True)),
    "later-version": ("Later versions", Q(version__gt=1)),
    "confidential": ("Confidentiality claims", Q(is_confidential=True)),
    "withdrawn-edition": ("Under a withdrawn edition", Q(edition__withdrawn_at__isnull=False)),
}


def undecided(user: User) -> QuerySet[Submission]:
    """No later version can be submitted until one is decided, so each of these is its report's latest."""
    is_withdrawn = Q(edition__withdrawn_at__isnull=False)
    waiting = Submission.objects.regulated_by(user).filter(review__state__in=UNDECIDED).defer("text")
    return waiting.alias(is_withdrawn=is_withdrawn).order_by(F("is_withdrawn").desc(), "-review__attention", "pk")


def next_for(user: User) -> Submission | None:
    """The first that is assigned to this person, or else the first that no one has."""
    waiting = undecided(user)
    return waiting.filter(review__assignee=user).first() or waiting.filter(review__assignee=None).first()


def counts(user: User) -> dict[str, int]:
    found = undecided(user).aggregate(
        waiting=Count("pk"),
        own=Count("pk", filter=Q(review__assignee=user)),
        unassigned=Count("pk", filter=Q(review__assignee=None)),
    )
    withdrawn = list(Edition.objects.filter(withdrawn_at__isnull=False).values_list("pk", flat=True))
    return found | {"withdrawn": Submission.objects.regulated_by(user).current().filter(edition__in=withdrawn).count()}


class QueueFilters(Filters):
    q = search_field("Facility, ANZSIC class or hash")
    state = forms.ChoiceField(
        choices=[
            ("", "To decide"),
            *((state.value, state.label) for state in (*UNDECIDED, State.RETURNED, State.ACCEPTED)),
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
    def is_undecided(self) -> bool:
        return self.cleaned_data["state"] in ("", *UNDECIDED)

    def submissions(self) -> QuerySet[Submission]:
        """What is undecided goes by its need of attention, and the rest by the newest."""
        latest = Submission.objects.regulated_by(self.user).current().order_by("-pk")
        found = (undecided(self.user) if self.is_undecided else latest).filter(*self._conditions())
        return found.select_related("report", "edition", "review__assignee").only(
            *("version", "submitted_at", "facility_name", "jurisdiction", "anzsic", "is_below_thresholds"),
            *("report__basis", "report__start", "report__end", "edition__withdrawn_at"),
            *("review__state", "review__concerns", "review__assignee__name", "review__assignee__email"),
        )

    def _conditions(self) -> list[Q]:
        chosen = self.cleaned_data
        conditions = [Q(jurisdiction__in=self.jurisdictions), *map(_matching, chosen["q"].split())]
        if chosen["state"] not in ("", ANY):
            conditions.append(Q(review__state=chosen["state"]))
        if assignee := chosen["assignee"]:
            conditions.append(Q(review__assignee=None if assignee == NO_ONE else assignee))
        if chosen["kind"]:
            conditions.append(KINDS[chosen["kind"]][1])
        if chosen["year"]:
            conditions.append(Q(year=chosen["year"]))
        return conditions


def _matching(word: str) -> Q:
    """A PDF's pages carry the first 16 characters of its hash."""
    by_hash = Q(digest__startswith=word.lower()) if len(word) >= 16 else Q()
    return Q(facility_name__icontains=word) | Q(anzsic=word) | by_hash
