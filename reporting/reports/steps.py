"""The steps of a report. Each is one class, which says when it applies and what it holds."""

from collections.abc import Iterable
from typing import ClassVar, Protocol

from django.db import models

from estimation.library import Library
from reporting.documents.changes import PlacedAnswer, Sheet
from reporting.reports import quick_check
from reporting.reports.models import Explanation, Report, Source


class DraftState(Protocol):
    """What a step may ask of a draft."""

    report: Report
    library: Library

    @property
    def sources(self) -> Iterable[Source]: ...
    @property
    def explanations(self) -> dict[str, Explanation]: ...
    @property
    def is_cleared_by_quick_check(self) -> bool: ...
    @property
    def need_not_report(self) -> bool: ...


class BaseStep:
    code: ClassVar[str]  # As it is stored, and the name of its route.
    label: ClassVar[str]
    parts: ClassVar[tuple[str, ...]] = ()  # The parts of the report that it holds. Their findings are shown against it.
    must_be_confirmed: ClassVar[bool] = False  # Even if nothing is entered, because a blank is not a zero.
    carries_over: ClassVar[bool] = False  # It is done again once a new year's carry-over is confirmed.

    def applies(self, draft: DraftState) -> bool:
        return True

    def answers(self, draft: DraftState) -> Sheet:
        """What it holds that a report file has no place for. The history follows these, and a certifier signs them."""
        return {}

    def statements(self, draft: DraftState) -> list[tuple[str, str]]:
        """Those answers as the PDF prints them."""
        return [(answer.label, answer.text) for answer in self.answers(draft).values()]


class ScreeningStep(BaseStep):
    must_be_confirmed = carries_over = True

    def applies(self, draft: DraftState) -> bool:
        return not draft.is_cleared_by_quick_check


class ReportingStep(BaseStep):
    def applies(self, draft: DraftState) -> bool:
        return not draft.need_not_report


class FacilityStep(BaseStep):
    code, label, parts = "facility", "Facility", ("facility", "period")
    must_be_confirmed = True


class QuickCheckStep(BaseStep):
    code, label, parts = "quick-check", "Quick check", ("quick-limits",)
    carries_over = True

    def applies(self, draft: DraftState) -> bool:
        """Not if it was skipped, and the whole screening has been done in its place."""
        return bool(draft.report.quick_check) or ThresholdsStep.code not in draft.report.steps_done

    def answers(self, draft: DraftState) -> Sheet:
        return {
            (self.code, threshold.identity): PlacedAnswer(
                self.label, quick_check.question(threshold, draft.library), str(quick_check.ThresholdAnswer(said).label)
            )
            for threshold in quick_check.thresholds(draft.library)
            if (said := draft.report.quick_check.get(threshold.identity))
        }

    def statements(self, draft: DraftState) -> list[tuple[str, str]]:
        """Unless they settle the matter, the later steps' figures take their place."""
        return super().statements(draft) if draft.is_cleared_by_quick_check else []


class ProcessesStep(ScreeningStep):
    code, label, parts = "processes", "Sources", ("sources", "activities")

    def answers(self, draft: DraftState) -> Sheet:
        """Each likely source that the site does not have, the wastewater step's among them."""
        present, known = {source.likely for source in draft.sources}, draft.library.likely_sources
        return {
            ("absent", identity): PlacedAnswer("Processes and wastewater", known[identity].ask, "No")
            for identity in draft.report.absent_sources
            if identity in known and identity not in present
        }


class FuelStep(ScreeningStep):
    code, label, parts = "fuel", "Fuel and energy", ("fuels", "energy")


class MaterialsStep(ScreeningStep):
    code, label, parts = "materials", "Materials", ("materials",)


class WastewaterStep(ScreeningStep):
    code, label = "wastewater", "Wastewater"


class ThresholdsStep(ScreeningStep):
    code, label, parts = "thresholds", "Thresholds", ("thresholds",)
    must_be_confirmed = False


class GridStep(ReportingStep):
    code, label = "grid", "The grid"

    def applies(self, draft: DraftState) -> bool:
        """A source with no kind is answered for on each substance's page. Until the sources are listed, it is ahead."""
        is_ahead = not list(draft.sources) and ProcessesStep.code not in draft.report.steps_done
        return (is_ahead or any(source.kind for source in draft.sources)) and super().applies(draft)


class SubstancesStep(ReportingStep):
    code, label, parts = "substances", "Substances", ("substances", "estimates", "controls")


class TransfersStep(ReportingStep):
    code, label = "transfers", "Transfers"
    must_be_confirmed = carries_over = True


class ReductionStep(ReportingStep):
    code, label = "reduction", "Reduction activities"


class CheckStep(BaseStep):
    code, label, parts = "check", "Check", ("rollover", "edition", "comments")

    def answers(self, draft: DraftState) -> Sheet:
        return {
            ("explanation", key, explanation.basis): PlacedAnswer(
                self.label, "Explanation of a warning", explanation.text
            )
            for key, explanation in draft.explanations.items()
        }

    def statements(self, draft: DraftState) -> list[tuple[str, str]]:
        """The PDF prints each explanation beside its warning."""
        return []


class DeclareStep(BaseStep):
    code, label = "declare", "Declare"


_DEFINITIONS: dict[str, BaseStep] = {}


def _choice(step: type[BaseStep]) -> tuple[str, str]:
    _DEFINITIONS[step.code] = step()
    return step.code, step.label


class Step(models.TextChoices):
    """The steps, in order."""

    FACILITY = _choice(FacilityStep)
    QUICK_CHECK = _choice(QuickCheckStep)
    MATERIALS = _choice(MaterialsStep)
    PROCESSES = _choice(ProcessesStep)
    FUEL = _choice(FuelStep)
    WASTEWATER = _choice(WastewaterStep)
    THRESHOLDS = _choice(ThresholdsStep)
    GRID = _choice(GridStep)
    SUBSTANCES = _choice(SubstancesStep)
    TRANSFERS = _choice(TransfersStep)
    REDUCTION = _choice(ReductionStep)
    CHECK = _choice(CheckStep)
    DECLARE = _choice(DeclareStep)

    @property
    def definition(self) -> BaseStep:
        return _DEFINITIONS[self]


SCREENING = tuple(step for step in Step if isinstance(step.definition, ScreeningStep))
