"""Each substance across a facility's years: what it submitted, what it typed in from before, and a draft."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Q

from estimation.calculation.totals import Flow, Total
from estimation.core import display
from estimation.core.codes import MEDIA
from reporting.facilities.models import Facility
from reporting.reports.models import Report
from reporting.reports.periods import Basis, Year, national_year
from reporting.submissions.models import Amount, Coverage, Submission


@dataclass(frozen=True)
class TrendPoint:
    year: Year
    kg: Decimal
    origin: str
    is_partial: bool = False

    @property
    def text(self) -> str:
        return display.summary(self.kg, "kg")


@dataclass(frozen=True)
class Trend:
    substance: str
    flow: Flow
    points: list[TrendPoint]

    @property
    def bars(self) -> list[tuple[TrendPoint, Decimal]]:
        """Each point, with its fraction of the largest."""
        largest = max(point.kg for point in self.points) or Decimal(1)
        return [(point, point.kg / largest) for point in self.points]


def trends(
    facility: Facility, draft: Report | None = None, totals: Iterable[Total] = (), only: str = ""
) -> list[Trend]:
    """A year's submissions stand in place of totals typed for it, and a draft in place of its own submission."""
    figures: dict[tuple[str, Flow], dict[int, TrendPoint]] = defaultdict(dict)

    def add(substance: str, flow: Flow, year: int, kg: Decimal, origin: str, *, is_partial: bool = False) -> None:
        earlier = figures[substance, flow].get(year)  # Another medium, or another part of the year.
        if earlier:
            kg, is_partial = kg + earlier.kg, is_partial or earlier.is_partial
        figures[substance, flow][year] = TrendPoint(Year(Basis.FINANCIAL, year), kg, origin, is_partial)

    submissions = Submission.objects.filter(report__facility=facility).current().exclude(report=draft)
    rows = list(submissions.values_list("pk", "year", "coverage"))
    years = {pk: year for pk, year, _ in rows}
    gaps = {(code, year) for _, year, coverage in rows for code in coverage if coverage[code] != Coverage.WHOLE}
    wanted = Q(substance=only) if only else Q()
    amounts = Amount.objects.filter(wanted, submission__in=years)
    for pk, code, to, kg in amounts.values_list("submission", "substance", "destination", "kg"):
        flow: Flow = "emitted" if to in MEDIA else "transferred"
        add(code, flow, years[pk], kg, "Submitted", is_partial=(code, years[pk]) in gaps)
    this_year = national_year(draft.end).number if draft else 0
    for typed in facility.earlier_totals.filter(wanted).exclude(year__in=[*years.values(), this_year]):
        for flow, kg in typed.flows.items():
            add(typed.substance, flow, typed.year, kg, "Typed in")
    for total in (total for total in totals if only in ("", total.code)):
        for flow, kg in total.flows.items():
            add(total.code, flow, this_year, kg, "Draft", is_partial=total.is_partial)
    return [Trend(*key, [by_year[year] for year in sorted(by_year)]) for key, by_year in sorted(figures.items())]
