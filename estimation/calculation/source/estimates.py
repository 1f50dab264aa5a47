"""An estimate on its source, and the results that its technique gives."""

from dataclasses import dataclass, field
from functools import cached_property

from estimation.calculation.results import Gap, Origin, Result
from estimation.core.codes import AIR
from estimation.core.figures import Figure
from estimation.core.findings import NoFigure
from estimation.techniques import EstimateContext, Technique
from estimation.techniques.speciation import Speciation

_TOO_EXTREME = "these figures are too extreme to give an answer. Check each of them."


@dataclass(eq=False)
class Estimated:
    estimate: Technique
    on: EstimateContext
    displaced: list[Result | Gap] = field(default_factory=list)  # The published results that it stands instead of.
    succeeds: list[Origin] = field(default_factory=list)  # The estimates that it stands instead of.
    replaced_by: dict[str, "Estimated"] = field(default_factory=dict)  # By substance.
    results: list[Result] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)

    @cached_property
    def origin(self) -> Origin:
        return Origin(self.estimate.title, self.on.place, estimate=self.estimate)

    @cached_property
    def substances(self) -> list[str]:
        return self.estimate.substances(self.on)

    @property
    def stands(self) -> bool:
        """Whether any of its figures counts."""
        return not self.replaced_by or len(self.replaced_by) < len(self.substances)

    def stands_for(self, substance: str) -> bool:
        return substance in self.substances and substance not in self.replaced_by

    def successor(self, substance: str) -> "Estimated":
        """The estimate whose figure counts in place of this one's, which is itself if nothing replaces it."""
        estimated = self
        while substance in estimated.replaced_by:
            estimated = estimated.replaced_by[substance]
        return estimated

    @property
    def reference(self) -> str:
        return self.on.place.reference

    @property
    def to_air(self) -> bool:
        return self.on.to in AIR

    @property
    def label(self) -> str:
        """Enough to tell it from another of its kind, in a sentence."""
        detail = getattr(self.estimate, "tested", None) or self.estimate.hours_run()
        return f"“{self.estimate.title}”" + (f" ({detail})" if detail else "")

    def work_out(self, *, formed: bool) -> None:
        estimate, on = self.estimate, self.on
        if estimate.lacks_approval:
            on.notice("approval-missing", "this technique needs the agency's approval. Give its reference.", "approval")
        if isinstance(estimate, Speciation):
            return
        figures: list[tuple[str, str, Figure]] = []
        try:
            figures.extend(estimate.results(on))
        except NoFigure as lack:
            self.lose(lack)
        except ArithmeticError:
            self.lose(NoFigure(_TOO_EXTREME, ""))
        results = [self._result(*figure, formed=formed) for figure in figures]
        self.results = sorted(results, key=lambda result: result.to != on.to)

    def lose(self, lack: NoFigure) -> None:
        finding = lack.finding(self.on.about, self.on.place, substance=self.on.code)
        self.gaps += [Gap(code, self.on.to or "", self.origin, finding) for code in self.substances]
        self.on.findings += [] if self.substances else [finding]

    def _result(self, substance: str, to: str, kg: Figure, *, formed: bool) -> Result:
        estimate, on, is_main = self.estimate, self.on, to == self.on.to
        how = estimate.title if is_main else on.library.destination_names[to]
        name = f"{on.library.substances[substance].short_name} from {on.source_name} ({how.lower()})"
        return Result(
            substance,
            to,
            kg.to("kg").named(name, estimate.reference, *(on.notes if is_main else ())),
            frozenset([estimate.reported_code]),
            self.origin,
            before_control=estimate.before_control,
            formed=formed,
            weaknesses=tuple(on.weaknesses) if is_main else (),
            asides=tuple(on.asides) if is_main else (),
            allows_for_control=estimate.controlled and not estimate.is_measurement,
            measured_after_control=estimate.is_measurement and not estimate.before_control,
        )
