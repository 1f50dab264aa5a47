"""One year's figures across sites. Kilograms of different substances are never added together."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from django.db.models import Sum

from estimation.core.codes import MEDIA
from reporting.overview import tasks
from reporting.overview.schedule import FEW, ScheduledPeriod, as_array
from reporting.submissions.models import Amount, Coverage, Submission

Figures = dict[str, Decimal]  # Kilograms by destination. One with no figure is absent, never zero.
_WHOLE = Coverage.WHOLE.value


@dataclass
class SubstanceTotal:
    code: str
    kg: Figures = field(default_factory=dict)
    facilities: set[int] = field(default_factory=set)
    has_drafts: bool = False
    has_gaps: bool = False
    is_withheld: bool = False  # In some draft.

    @property
    def is_partial(self) -> bool:
        return self.has_gaps and bool(self.kg)

    @property
    def sites(self) -> str:
        return f"{len(self.facilities)} site{'s' * (len(self.facilities) != 1)}"

    def count(self, period: ScheduledPeriod, coverage: str) -> None:
        self.facilities.add(period.facility.pk)
        self.has_drafts |= not period.version
        if coverage != _WHOLE:
            self.has_gaps = True
            self.is_withheld |= coverage == Coverage.WITHHELD

    def add(self, to: str, kg: Decimal) -> None:
        self.kg[to] = self.kg.get(to, 0) + kg


@dataclass
class Share:
    """One report's part of a substance's total."""

    period: ScheduledPeriod
    coverage: str
    submission: int | None
    kg: Figures

    @property
    def emitted(self) -> Decimal:
        return sum((kg for to, kg in self.kg.items() if to in MEDIA), Decimal(0))


class Tally:
    """These periods, each counted once: as last submitted, or else as its draft stands."""

    def __init__(self, periods: list[ScheduledPeriod]):
        submissions = Submission.objects.current().filter(report__in=as_array(p.pk for p in periods if p.version))
        unsigned = [p.pk for p in periods if p.pk and not p.version]
        drafts = tasks.summaries_for_page(unsigned, assess=1 if len(unsigned) <= FEW else 0, figures=True)

        self._drafts = {pk: summary for pk, summary in drafts.items() if summary.is_assessed}
        self._coverage = {pk: summary.coverage for pk, summary in self._drafts.items()}
        self._submissions = {}
        for report, pk, coverage in submissions.values_list("report", "pk", "coverage"):
            self._submissions[report], self._coverage[report] = pk, coverage
        self._amounts = Amount.objects.filter(submission__in=as_array(self._submissions.values()))

        self.counted = [p for p in periods if p.pk in self._coverage]
        self.unstarted = [p for p in periods if not p.pk]
        self.unassessed = [p for p in periods if p.pk in drafts and p.pk not in self._coverage]
        self.waiting = [p for p in periods if p.pk and p.pk not in drafts and p.pk not in self._coverage]
        self.unfinished = [p for p in periods if p.pk in self._drafts and self._drafts[p.pk].is_unfinished]
        self.submitted_count, self.draft_count = len(self._submissions), len(self._drafts)

    @property
    def leaves_reports_out(self) -> bool:
        return bool(self.unassessed or self.waiting or self.unfinished)

    def by_substance(self) -> list[SubstanceTotal]:
        totals: dict[str, SubstanceTotal] = {}
        for period in self.counted:
            for code, coverage in self._coverage[period.pk].items():
                (totals.get(code) or totals.setdefault(code, self._empty_total(code))).count(period, coverage)
        submitted = self._amounts.values_list("substance", "destination").annotate(Sum("kg"))
        for amounts in (submitted, *(summary.amounts for summary in self._drafts.values())):
            for code, to, kg in amounts:
                totals[code].add(to, Decimal(kg))
        return list(totals.values())

    def total_of(self, code: str, shares: list[Share]) -> SubstanceTotal:
        total = self._empty_total(code)
        for share in shares:
            total.count(share.period, share.coverage)
            for to, kg in share.kg.items():
                total.add(to, kg)
        return total

    def _empty_total(self, code: str) -> SubstanceTotal:
        return SubstanceTotal(code, has_gaps=self.leaves_reports_out)

    def shares_of(self, code: str) -> list[Share]:
        """The largest emitter first."""
        figures: defaultdict[int, Figures] = defaultdict(dict)
        for report, to, kg in self._amounts.filter(substance=code).values_list(
            "submission__report", "destination", "kg"
        ):
            figures[report][to] = kg
        for report, summary in self._drafts.items():
            figures[report] = {to: Decimal(kg) for substance, to, kg in summary.amounts if substance == code}
        shares = [
            Share(period, coverage, self._submissions.get(period.pk), figures[period.pk])
            for period in self.counted
            if (coverage := self._coverage[period.pk].get(code))
        ]
        return sorted(shares, key=lambda share: -share.emitted)
