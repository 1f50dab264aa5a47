"""The filters above each list. They live in the address, so that a view can be bookmarked or sent on."""

from typing import Any

from django import forms
from django.db.models import Max, Min
from django.http import QueryDict
from django.utils import timezone

from estimation.core.codes import JURISDICTIONS
from reporting.accounts.models import User
from reporting.facilities import validators
from reporting.reports.periods import Basis, Year, last_year_ended
from reporting.submissions.models import Review
from reporting.ui.forms import Select

LAST_PAGE = 100_000


class ReviewFilters(forms.Form):
    template_name = "review/_filters.html"

    year = forms.TypedChoiceField(coerce=int, empty_value=None, required=False, widget=Select)
    jurisdiction = forms.ChoiceField(required=False, widget=Select)
    page = forms.IntegerField(min_value=1, max_value=LAST_PAGE, required=False, widget=forms.HiddenInput)

    def __init__(self, query: QueryDict, user: User):
        super().__init__({name: value for name, value in query.dict().items() if value})
        self.user = user
        self.offer("jurisdiction", [("", "All of yours"), *((c, JURISDICTIONS[c]) for c in user.jurisdictions)])
        if len(user.jurisdictions) == 1:
            self.fields["jurisdiction"].widget = forms.HiddenInput()

    def offer(self, name: str, choices: list[tuple[Any, str]]) -> None:
        self.fields[name].choices = choices  # type: ignore[attr-defined]

    def years(self) -> list[tuple[Any, str]]:
        """From this year back to the first that has a submission. The last to have ended is always there."""
        held = Review.objects.regulated_by(self.user).current().aggregate(first=Min("year"), last=Max("year"))
        ended = last_year_ended(timezone.localdate()).number
        numbers = [ended, ended + 1, *filter(None, held.values())]
        return [(n, str(Year(Basis.FINANCIAL, n))) for n in range(max(numbers), min(numbers) - 1, -1)]

    @property
    def jurisdictions(self) -> list[str]:
        return [chosen] if (chosen := self.cleaned_data["jurisdiction"]) else self.user.jurisdictions

    @property
    def page_number(self) -> int:
        return self.cleaned_data["page"] or 1


class YearFilters(ReviewFilters):
    """Those of the board, which is always of one year."""

    anzsic = forms.CharField(
        label="ANZSIC class",
        required=False,
        validators=[validators.anzsic_class],
        widget=forms.TextInput({"size": 6, "inputmode": "numeric"}),
    )

    def __init__(self, query: QueryDict, user: User):
        super().__init__(query, user)
        self.offer("year", self.years())
        self.data = {"year": str(last_year_ended(timezone.localdate()).number), **self.data}

    @property
    def chosen_year(self) -> Year:
        return Year(Basis.FINANCIAL, self.cleaned_data["year"])


def search_field(label: str) -> forms.CharField:
    return forms.CharField(label=label, max_length=200, required=False, widget=forms.SearchInput)
