"""The quick check's questions: one for each threshold in the library, but for the fuel burnt, which is added up."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from django.db import models

from estimation.assessment import Assessment
from estimation.core import display
from estimation.core.findings import Finding, Place, Severity
from estimation.inputs.report import Energy
from estimation.library import Library
from estimation.library.tables import Threshold
from estimation.site.declarations import prompts

# In a report's answers, whether any fuel was burnt. It is there once the fuel has been asked for.
BURNS_FUEL = "burns_fuel"

_QUESTIONS = {
    "use": "Did the site use {limit} or more of {substances}?",
    "voc_storage_capacity": "Can the site store {limit} or more of volatile organic compounds?",
    "peak_fuel_rate": "Did the site ever burn {limit} or more of fuel and waste?",
    "electricity": "Did the site use {limit} or more of electricity, leaving out lighting and motive use?",
    "max_power": "Is the site’s maximum power rating {limit} or more, leaving out lighting and motive use?",
}
_NUTRIENT = "Did {limit} or more of {substance} go to water, the sewer, treatment or landfill?"


class ThresholdAnswer(models.TextChoices):
    UNDER = "under", "No, under"
    OVER = "over", "Yes, at or over"
    UNSURE = "unsure", "Not sure"


def thresholds(library: Library) -> list[Threshold]:
    return [threshold for threshold in library.thresholds if threshold.measure != "fuel_burnt"]


def is_energy(threshold: Threshold) -> bool:
    """Whether its answer fills one of the report's energy figures."""
    return threshold.measure in prompts(Energy)


def question(threshold: Threshold, library: Library) -> str:
    listed = [s.short_name for s in library.substances.values() if threshold.category in s.categories]
    return _QUESTIONS.get(threshold.measure, _NUTRIENT).format(
        limit=display.symbol(str(threshold.limit)),
        substances=listed[0] if len(listed) == 1 else "any one listed substance",
        substance=library.substance_names.get(threshold.measure),
    )


def is_all_under(answers: Mapping[str, object], library: Library) -> bool:
    return BURNS_FUEL in answers and all(answers.get(t.identity) == ThresholdAnswer.UNDER for t in thresholds(library))


def nutrients(library: Library) -> list[Threshold]:
    """The thresholds on what leaves in wastewater, each of which measures one substance."""
    return [threshold for threshold in library.thresholds if threshold.measure in library.substances]


def unsettled_nutrients(answers: Mapping[str, object], library: Library) -> list[str]:
    return [t.measure for t in nutrients(library) if answers.get(t.identity) != ThresholdAnswer.UNDER]


def differences(answers: Mapping[str, object], assessment: Assessment, severity: Severity) -> Iterator[Finding]:
    """Each limit that was said to be reached, where no figure either reaches it or shows that it is not.

    A list of materials may always lack one, so it never shows that use is under its limit.
    """
    categories = {category.code: category for category in assessment.screening.categories}
    for threshold in thresholds(assessment.library):
        category = categories[threshold.category]
        is_shown = any(m.code == threshold.measure and m.value is not None and not m.bound for m in category.measures)
        if answers.get(threshold.identity) == ThresholdAnswer.OVER and category.state != "over" and not is_shown:
            message = (
                f"The quick check says yes to “{question(threshold, assessment.library)}”, and nothing entered reaches "
                f"Category {category.code}. Enter what is missing, or change that answer."
            )
            place = Place("quick-limits", row=category.code)
            yield Finding("quick-check-differs", severity, threshold.identity, message, place)


def hold_to(answers: Mapping[str, object], assessment: Assessment) -> None:
    """A site that said "at or over" is not told that it need not report. Those categories stay unknown."""
    screening = assessment.screening
    if not screening.tripped and (errors := list(differences(answers, assessment, "error"))):
        doubted = {error.place.row for error in errors}
        screening.categories = [replace(c, state="unknown") if c.code in doubted else c for c in screening.categories]
        assessment.findings[:0] = errors
