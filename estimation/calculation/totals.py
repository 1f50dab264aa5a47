"""A reportable substance's figures for the whole facility."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal, NamedTuple

from estimation.calculation.results import Result, by_destination, kilograms
from estimation.calculation.thresholds import Measure
from estimation.core import display
from estimation.core.codes import AIR_POINT, MEDIA
from estimation.core.figures import Figure
from estimation.core.findings import Place
from estimation.inputs.report import Unestimated
from estimation.library import Library
from estimation.library.tables import NEGLIGIBLE, Substance

Flow = Literal["emitted", "transferred"]

REPORTS_TRANSFERS = {"1", "1b", "3"}


class Cell(NamedTuple):
    """A substance's figure for one medium, and which of the things that must look different it is."""

    medium: str
    kind: Literal["figure", "zero", "negligible", "none", "withheld"]
    text: str
    brief: str = ""  # The same, to three significant figures.


@dataclass(frozen=True, slots=True)
class Total:
    """Amounts are unrounded kilograms. None is "no figure", which is never the same as zero."""

    code: str
    name: str
    categories: list[str]
    air_point: Decimal | None
    air_fugitive: Decimal | None
    water: Decimal | None
    land: Decimal | None
    techniques: list[int]
    transfers: dict[str, Decimal]
    because: list[str]  # Why it is reportable.
    negligible: list[str]  # The media in which it is zero because a factor is published as negligible.
    lacking_from: list[str]  # The sources that may emit it, and have no figure.
    reason: str  # The reporter's reason for there being no figure, or no emission.
    not_estimated: list[tuple[str, str]] = field(default_factory=list)  # Sources that emit it, each with its reason.
    waits_for: Place | None = None  # The answer that its amounts are withheld for.

    @property
    def amounts(self) -> dict[str, Decimal]:
        """By destination: each medium that has a figure, and then each transfer."""
        return {medium: kg for medium in MEDIA if (kg := getattr(self, medium)) is not None} | self.transfers

    @property
    def has_figure(self) -> bool:
        return bool(self.amounts)

    @property
    def flows(self) -> dict[Flow, Decimal]:
        """All that is emitted, and all that is transferred, for whichever has a figure."""
        emitted = [kg for medium in MEDIA if (kg := getattr(self, medium)) is not None]
        both: dict[Flow, list[Decimal]] = {"emitted": emitted, "transferred": list(self.transfers.values())}
        return {flow: sum(amounts, Decimal(0)) for flow, amounts in both.items() if amounts}

    @property
    def is_reportable_for_use(self) -> bool:
        return any(category.startswith("1") for category in self.categories)

    @property
    def is_partial(self) -> bool:
        return bool(self.lacking_from and self.techniques)

    @property
    def cells(self) -> list[Cell]:
        return [self._cell(medium) for medium in MEDIA]

    def _cell(self, medium: str) -> Cell:
        kg = getattr(self, medium)
        if self.waits_for:
            return Cell(medium, "withheld", "Waiting for an answer", "Waiting")
        if kg is None:
            return Cell(medium, "none", "")
        if medium in self.negligible:
            return Cell(medium, "negligible", "Negligible", "Negligible")
        return Cell(medium, "figure" if kg else "zero", display.number(kg), display.summary(kg))

    def withheld_for(self, waits_for: Place) -> "Total":
        return replace(
            self, air_point=None, air_fugitive=None, water=None, land=None, transfers={}, reason="", waits_for=waits_for
        )


def reported(results: list[Result], categories: list[str]) -> list[Result]:
    """The results that the report shows: transfers count only for some categories."""
    return results if REPORTS_TRANSFERS.intersection(categories) else [r for r in results if r.to in MEDIA]


def sums(substance: Substance, results: list[Result], library: Library) -> dict[str, Figure]:
    """The facility's figure for each destination that has one."""
    groups = by_destination(results)
    return {
        to: kilograms(groups[to]).named(f"{substance.short_name}, all sources: {name}")
        for to, name in library.destination_names.items()
        if to in groups
    }


def total_of(
    substance: Substance,
    because: list[Measure],
    results: list[Result],
    lacking_from: list[str],
    not_estimated: list[tuple[str, str]],
    explained: Unestimated | None,
    library: Library,
) -> Total:
    amounts = {to: figure.value for to, figure in sums(substance, results, library).items()}
    emitted = any(medium in amounts for medium in MEDIA)
    applies = explained and (not amounts or (explained.zero and not emitted))
    if explained and applies and explained.zero and not not_estimated:
        amounts[AIR_POINT] = Decimal(0)
    origins = [(result.to, ancestor.factor) for result in results for ancestor in result.lineage()]
    negligible = {to for to, factor in origins if factor and factor.value == NEGLIGIBLE and not amounts[to]}
    air_point, air_fugitive, water, land = (amounts.get(medium) for medium in MEDIA)
    return Total(
        code=substance.code,
        name=substance.name,
        categories=sorted({measure.category for measure in because}),
        air_point=air_point,
        air_fugitive=air_fugitive,
        water=water,
        land=land,
        techniques=sorted({int(code) for result in results for code in result.codes}),
        transfers={to: kg for to, kg in amounts.items() if to not in MEDIA},
        because=[f"Category {measure.category}. {measure.reason}" for measure in because],
        negligible=sorted(negligible),
        lacking_from=lacking_from,
        not_estimated=not_estimated,
        reason=explained.reason if explained and applies else "",
    )
