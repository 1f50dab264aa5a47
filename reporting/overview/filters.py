"""The filters above the list and the totals. They live in the address, so that a view can be bookmarked."""

from collections.abc import Callable
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.http import QueryDict

from estimation.core.codes import JURISDICTIONS
from reporting.overview.schedule import (
    NOT_STARTED,
    ListedFacility,
    ScheduledPeriod,
    Site,
    current_on,
    ending_in,
    sites_of,
)
from reporting.reports.forms import YEARS_OFFERED
from reporting.reports.models import ANNULLED, State
from reporting.reports.periods import Basis, Year, last_year_ended
from reporting.ui.forms import Select

STATES = [
    ("needs-action", "Needs action"),
    ("overdue", "Overdue"),
    (NOT_STARTED, "Not started"),
    *(choice for choice in State.choices if choice[0] not in ANNULLED),
]
_TESTS: dict[str, Callable[[ScheduledPeriod], bool]] = {
    "needs-action": lambda period: period.needs_action,
    "overdue": lambda period: period.is_overdue,
}


def _choice(label: str, kind: Callable[[Any], object] = str) -> forms.TypedChoiceField:
    unknown = {"invalid_choice": "The address asks for “%(value)s”, which is not in this list."}
    return forms.TypedChoiceField(label=label, coerce=kind, required=False, widget=Select, error_messages=unknown)


class SiteFilters(forms.Form):
    q = forms.CharField(label="Name or suburb", max_length=200, required=False, widget=forms.SearchInput)
    organisation = _choice("Organisation", int)
    jurisdiction = _choice("State or territory")
    year = _choice("Year", int)
    state = _choice("Progress")

    def __init__(
        self,
        query: QueryDict,
        facilities: list[ListedFacility],
        organisations: dict[int, str],
        today: date,
        *,
        one_year: bool = False,
    ):
        ended = last_year_ended(today).number
        asked = {name: value for name, value in query.dict().items() if value and name in self.base_fields}
        super().__init__({"year": str(ended)} | asked if one_year else asked)
        self.facilities, self.organisations, self.today = facilities, organisations, today
        self.is_narrowed = bool(asked)

        oldest = min([ended + 2 - YEARS_OFFERED, *(each.first_year for each in facilities if each.first_year)])
        years = [(number, str(Year(Basis.FINANCIAL, number))) for number in range(ended + 1, oldest - 1, -1)]
        codes = {facility.jurisdiction for facility in facilities}
        self._offer("organisation", [("", "All"), *organisations.items()])
        self._offer("jurisdiction", [("", "All"), *((code, code) for code in JURISDICTIONS if code in codes)])
        self._offer("year", years if one_year else [("", "Current"), *years])
        self._offer("state", [("", "Any"), *STATES])
        for name, choices in (("organisation", organisations), ("jurisdiction", codes)):
            if len(choices) < 2 and name not in asked:
                del self.fields[name]

    def _offer(self, name: str, choices: list[tuple[Any, str]]) -> None:
        self.fields[name].choices = choices  # type: ignore[attr-defined]

    def matching(self) -> list[Site]:
        """Each site that matches, with only the periods that do."""
        return self._in_state(self.cleaned_data["state"]) if self.is_valid() else []

    def counts(self) -> dict[str, int]:
        """How many sites are late, and how many have work to do, whatever state was chosen."""
        return {state.replace("-", "_"): len(self._in_state(state)) for state in _TESTS} if self.is_valid() else {}

    def _in_state(self, state: str) -> list[Site]:
        if not state:
            return self._in_any_state
        test = _TESTS.get(state, lambda period: period.state == state)
        sites = (Site(site.facility, list(filter(test, site.periods))) for site in self._in_any_state)
        return [site for site in sites if site.periods]

    @cached_property
    def _in_any_state(self) -> list[Site]:
        facilities = filter(self._admits, self.facilities) if self.is_narrowed else self.facilities
        if not (year := self.year_chosen):
            return [
                Site(site.facility, site.current) for site in sites_of(facilities, self.today, current_on(self.today))
            ]
        sites = sites_of(facilities, self.today, ending_in(year))
        first, last = year.start, year.end
        sites = [Site(site.facility, [p for p in site.periods if first <= p.end <= last]) for site in sites]
        return [site for site in sites if site.periods]

    @property
    def year_chosen(self) -> Year | None:
        number = self.is_valid() and self.cleaned_data["year"]
        return Year(Basis.FINANCIAL, number) if number else None

    def _admits(self, facility: ListedFacility) -> bool:
        asked = self.cleaned_data
        text = f"{facility.name} {facility.suburb} {self.organisations.get(facility.organisation_id)}".casefold()
        return (
            asked.get("organisation", "") in ("", facility.organisation_id)
            and asked.get("jurisdiction", "") in ("", facility.jurisdiction)
            and all(word in text for word in asked["q"].casefold().split())
        )
