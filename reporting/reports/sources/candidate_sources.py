"""Which sources may emit a substance, and which techniques suit each."""

from dataclasses import dataclass
from functools import cached_property

from estimation.calculation.expected import may_emit
from estimation.calculation.results import Result
from estimation.calculation.totals import REPORTS_TRANSFERS, Total
from estimation.core.codes import AIR, AIR_POINT, MEDIA, PM10, PM25, TOTAL_VOC
from estimation.results.grid import Grid, grid_of
from estimation.techniques import TECHNIQUES, OfferContext
from reporting.reports.draft import Draft
from reporting.reports.models import Estimate, Source
from reporting.reports.sources import expected_sources, source_kinds


@dataclass
class Candidate:
    """One source, as a possible emitter of one substance."""

    draft: Draft
    source: Source
    substance: str

    def __post_init__(self) -> None:
        self.likely = expected_sources.of(self.source, self.draft.library)
        self.kind = source_kinds.kind_of(self.source, self.draft.library)
        self.total: Total | None = self.draft.assessment.substances.get(self.substance)
        emissions = self.draft.emissions_at(self.source)
        self._every_result = emissions.results if emissions else []
        self._withheld = emissions.withheld if emissions else {}
        self.waits_for = self._withheld.get(self.substance)

    @cached_property
    def results(self) -> list[Result]:
        return [result for result in self._every_result if result.substance == self.substance]

    @cached_property
    def estimates(self) -> list[Estimate]:
        return [row for row in self.draft.estimates.at(self.source) if self.substance in self.draft.substances_of(row)]

    @property
    def is_answered(self) -> bool:
        return bool(self.results or self.estimates or self.waits_for)

    @property
    def goes_to_air(self) -> bool:
        return any(result.to_air for result in self.results)

    @property
    def is_stated_none(self) -> bool:
        return self.substance in self.source.stated_none and not self.is_answered

    @property
    def why_not_estimated(self) -> str:
        """The reason, if the source is stated to emit it with no estimate."""
        return self.source.not_estimated.get(self.substance, "")

    @property
    def reason(self) -> str:
        """What is given for either statement."""
        return self.why_not_estimated or (self.source.stated_none[self.substance] if self.is_stated_none else "")

    @property
    def lacks_factor(self) -> bool:
        """Whether the method itself expects a figure here, and so marks the total as partial without one."""
        return bool(self.total and self.source.name in self.total.lacking_from and not self.results)

    @property
    def is_expected(self) -> bool:
        """Whether it may emit or transfer the substance. Without a kind, its manual and its rows suggest that."""
        library, offer = self.draft.library, self.offer
        to_air, to_media = offer.may_be_air, offer.to is None or offer.to in MEDIA
        if not to_media and self.total and not REPORTS_TRANSFERS.intersection(self.total.categories):
            return False
        if self.kind:
            inputs = self.draft.assessment.inputs
            return self.substance in may_emit(inputs.sources_by_key[self.source.key], inputs, library)
        named = self.likely.substances if self.likely else ()
        if self.substance in named:
            return True
        if "3" in offer.substance.categories:
            return expected_sources.is_wastewater(self.source, self.draft)
        if not self.is_reported_on_use:
            return False
        only_burns = offer.burns_fuel and not (
            self.draft.activities.at(self.source) or self.draft.estimates.at(self.source)
        )
        if self.substance in library.named_vocs and TOTAL_VOC in (*named, *offer.emitted) and not only_burns:
            return True
        has_known_purpose = to_air and (named or offer.burns_fuel or self.draft.activities.at(self.source))
        return offer.in_materials and not has_known_purpose

    @property
    def is_reported_on_use(self) -> bool:
        return bool(self.total and any(category.startswith("1") for category in self.total.categories))

    @property
    def is_declared(self) -> bool:
        """Whether the reporter said that the site has this source, of a kind that gives off dust or solvent."""
        return (
            self.substance in (PM10, TOTAL_VOC) and self.likely is not None and self.substance in self.likely.substances
        )

    @property
    def is_stated(self) -> bool:
        return self.is_stated_none or bool(self.why_not_estimated)

    @property
    def is_listed(self) -> bool:
        return self.is_answered or self.is_stated or self.lacks_factor or self.is_expected

    @property
    def is_open(self) -> bool:
        """Whether it still wants a figure, or a statement that there is none from here or that it is not estimated."""
        excused = self.lacks_factor and not (self.is_expected if self.kind else self.is_reported_on_use)
        return not (self.is_answered or self.is_stated or excused) and (self.is_expected or self.lacks_factor)

    @cached_property
    def offer(self) -> OfferContext:
        draft, source = self.draft, self.source
        burns_fuel = bool(draft.fuels.at(source))
        published = burns_fuel or draft.activities.at(source)
        usual = self.kind or self.likely
        return OfferContext(
            substance=draft.library.substances[self.substance],
            to=source.to or (usual.to if usual else AIR_POINT if published else None),
            burns_fuel=burns_fuel,
            in_materials=draft.assessment.inputs.has_material_with(self.substance, draft.library),
            emitted=frozenset([*(r.substance for r in self._every_result if r.to in AIR), *self._withheld])
            - {self.substance},
        )

    @property
    def advised(self) -> tuple[str, ...]:
        """The techniques that are usual for its kind, and those that the industry's manual gives, best first."""
        own, usual = (row.techniques if row else () for row in (self.likely, self.kind))
        if self.kind and self.kind.releases == "dusts" and self.substance not in (*self.kind.substances, PM25):
            usual = ("speciation", "stack-test")  # Its kind's own techniques give the whole dust.
        return tuple(dict.fromkeys([*own, *usual] if self.likely and self.likely.processes else [*usual, *own]))

    @property
    def techniques(self) -> list[str]:
        """Those that fit, best first: the manual's own, then the rest by rank."""
        order = {name: position for position, name in enumerate(self.advised)}
        fitting = [name for name, technique in TECHNIQUES.items() if technique.suits(self.offer)]
        return sorted(fitting, key=lambda name: (order.get(name, len(order)), TECHNIQUES[name].rank))


def candidates(draft: Draft, substance: str) -> list[Candidate]:
    return [Candidate(draft, source, substance) for source in draft.sources]


def open_without_kind(draft: Draft, substance: str) -> list[Candidate]:
    """The method itself finds the gaps of the sources that have a kind."""
    every = (Candidate(draft, source, substance) for source in draft.sources if not source.kind)
    return [candidate for candidate in every if candidate.is_open]


def is_explained(total: Total, draft: Draft) -> bool:
    """Whether one reason for the whole site answers for every source."""
    return bool(total.reason) and total.code in draft.reasons


def draft_grid(draft: Draft) -> Grid:
    asked = [code for code, total in draft.assessment.substances.items() if not is_explained(total, draft)]
    return grid_of(draft.assessment, [(p.source.key, code) for code in asked for p in open_without_kind(draft, code)])
