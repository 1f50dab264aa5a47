"""Where a facility's figures stand among the published ones of its ANZSIC class."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from django.db.models import Aggregate, Count, Max, Min, QuerySet, Subquery

from estimation.calculation.totals import Total
from estimation.core import display
from reporting.inventory import years
from reporting.inventory.models import Emission, Listing, Load, Medium
from reporting.inventory.names import plain_name

ENOUGH_PEERS = 5
USUAL = Fraction(3, 4)  # The share of its peers that must report a substance for a facility to be expected to.
FAR = 10  # Times the largest, or a part of the smallest.


@dataclass(frozen=True, slots=True)
class PeerRank:
    """One figure beside those of its peers: the facilities that published more than zero of it, to the same medium."""

    kg: Decimal
    what: str
    count: int
    smallest: Decimal
    median: Decimal
    largest: Decimal
    year: str
    anzsic: str
    is_invented: bool

    @property
    def is_far_outside(self) -> bool:
        return self.count >= ENOUGH_PEERS and (self.kg > self.largest * FAR or self.kg * FAR < self.smallest)

    @property
    def sentence(self) -> str:
        kg = f"{display.number(self.kg)} kg {self.what}"
        smallest, median, largest = (display.number(peer, 3) for peer in (self.smallest, self.median, self.largest))
        kind, year = ("invented ", "") if self.is_invented else ("", f" in {self.year}")
        if self.count == 1:
            return f"{kg} compares with {largest} kg from the one {kind}facility of ANZSIC class {self.anzsic}{year}."
        peers = f"{self.count:,} {kind}facilities of ANZSIC class {self.anzsic}{year}"
        return f"{kg} is {self._place} {peers}. They range from {smallest} to {largest} kg; the median is {median} kg."

    @property
    def _place(self) -> str:
        if self.kg > self.largest:
            return "over ten times the largest of" if self.kg > self.largest * FAR else "above the largest of"
        if self.kg < self.smallest:
            return "under a tenth of the smallest of" if self.kg * FAR < self.smallest else "below the smallest of"
        return f"{'above' if self.kg > self.median else 'below' if self.kg < self.median else 'at'} the median of"

    @property
    def positions(self) -> dict[str, str]:
        """Percentages along a log scale, which spans at least a factor of ten. Zero is at the very start."""
        marks = {"kg": self.kg, "smallest": self.smallest, "median": self.median, "largest": self.largest}
        logs = {name: float(kg.log10()) for name, kg in marks.items() if kg}
        low, high = min(logs.values()), max(logs.values())
        middle, span = (low + high) / 2, max(high - low, 1) * (1.1 if self.kg else 1.5)
        return {"kg": "0%"} | {name: f"{0.5 + (log - middle) / span:.1%}" for name, log in logs.items()}


class Median(Aggregate):
    template = "percentile_cont(0.5) WITHIN GROUP (ORDER BY %(expressions)s)"


def peer_ranks(anzsic: str, totals: Iterable[Total], *, leaving_out: str = "") -> dict[str, PeerRank]:
    """By substance code. A substance that has no figure, or no peers, is left out.

    Air is compared with air, water with water and land with land. Of those, a substance is given one that is far
    outside its peers, or else its largest.
    """
    figures = {(total.code, medium): kg for total in totals for medium, kg in _by_medium(total)}
    if not anzsic or not figures:
        return {}
    found = defaultdict(list)
    for spread in _spreads(anzsic, plain_name(leaving_out), Load.objects.stamp()):
        code, medium, year = spread["substance"], spread["medium"], spread["listing__year"]
        if (code, medium) in figures:
            rank = PeerRank(
                kg=figures[code, medium],
                what=f"to {medium}",
                count=spread["count"],
                **{name: Decimal(f"{spread[name]:.15g}") for name in ("smallest", "median", "largest")},
                year=years.label(year),
                anzsic=anzsic,
                is_invented=year == years.INVENTED,
            )
            found[code].append(rank)
    return {code: max(media, key=_interest) for code, media in found.items()}


def usual_substances(anzsic: str, *, leaving_out: str = "") -> list[str]:
    """The codes of those that most of a class's other facilities publish, to any medium. A small class has none."""
    if not anzsic:
        return []
    figures = Emission.objects.filter(listing__in=_peers(anzsic, plain_name(leaving_out)))
    reporters = defaultdict(set)
    for code, number in figures.values_list("substance", "listing__number").distinct():
        reporters[code].add(number)
    count = len(set().union(*reporters.values()))
    return sorted(code for code, own in reporters.items() if count >= ENOUGH_PEERS and len(own) >= count * USUAL)


def _peers(anzsic: str, leaving_out: str) -> QuerySet[Listing]:
    """The class's other facilities, in the latest year that has figures."""
    others = Listing.objects.filter(anzsic=anzsic).exclude(plain_name=leaving_out)
    return others.filter(year=Subquery(others.with_figures().order_by("-year").values("year")[:1]))


def _interest(rank: PeerRank) -> tuple[bool, Decimal]:
    return bool(rank.kg) and rank.is_far_outside, rank.kg


def _by_medium(total: Total) -> Iterator[tuple[str, Decimal]]:
    parts = {
        Medium.AIR: (total.air_point, total.air_fugitive),
        Medium.WATER: (total.water,),
        Medium.LAND: (total.land,),
    }
    for medium, amounts in parts.items():
        if given := [kg for kg in amounts if kg is not None]:
            yield medium, sum(given, Decimal(0))


@lru_cache(maxsize=256)
def _spreads(anzsic: str, leaving_out: str, stamp: Hashable) -> list[dict[str, Any]]:
    """Nearly every page of a draft asks for these, and they change only with the inventory's `stamp`."""
    return list(
        Emission.objects.filter(listing__in=_peers(anzsic, leaving_out), kg__gt=0)
        .values("substance", "medium", "listing__year")
        .annotate(count=Count("kg"), smallest=Min("kg"), median=Median("kg"), largest=Max("kg"))
        .order_by("substance", "medium")
    )
