"""What must hold before a draft is submitted, beyond the method's own findings. A report file is not held to these."""

from collections.abc import Callable, Iterator

from django.utils import timezone

from estimation.core import display
from estimation.core.codes import LAND
from estimation.core.findings import Finding, Place
from reporting.documents import words
from reporting.reports import quick_check, steps
from reporting.reports.draft import WHOLE_SITE, Draft
from reporting.reports.sources import expected_sources
from reporting.reports.sources.candidate_sources import Candidate, is_explained, open_without_kind
from reporting.reports.starting import rollover
from reporting.reports.steps import Step


def unconfirmed_steps(draft: Draft) -> Iterator[Finding]:
    for step in (step for step in Step if step.definition.must_be_confirmed and draft.needs(step)):
        asks = step in (Step.PROCESSES, Step.WASTEWATER)
        if not draft.has_done(step):
            message = f"The “{step.label}” step is not finished. Confirm it, even if there is nothing to enter."
        elif asks and (unanswered := expected_sources.unanswered(draft, step)):
            message = f"Say whether the site has these: {display.series(q.source.lower() for q in unanswered)}."
        else:
            continue
        yield Finding("step-unfinished", "error", step.value, message, Place("steps", row=step.value))


def missing_details(draft: Draft) -> Iterator[Finding]:
    if draft.has_done(Step.FACILITY) and (missing := draft.report.facility.missing_details):
        message = f"The facility’s details lack its {display.series(missing.values())}."
        yield Finding("facility-incomplete", "error", "", message, Place("facility", field=next(iter(missing))))


def unchosen_processes(draft: Draft) -> Iterator[Finding]:
    for source in expected_sources.awaiting_processes(draft):
        message = f"{source} has published factors. Choose its process, or confirm that none fits."
        yield Finding(
            "process-unchosen", "error", source.key, message, Place("sources", source.key, field="activities")
        )


def loose_fuels(draft: Draft) -> Iterator[Finding]:
    for fuel in draft.fuels.at(None) if draft.needs(Step.FUEL) else []:
        message = f"Say what burns the {draft.library.fuel_names[fuel.fuel]} that was entered in the quick check."
        yield Finding("fuel-unassigned", "error", "", message, Place("fuels", WHOLE_SITE["key"], fuel.key, "source"))


def unsampled_wastewater(draft: Draft) -> Iterator[Finding]:
    """Wastewater with no figure for a nutrient would count as none of it. The quick check may have settled that."""
    unsettled = quick_check.unsettled_nutrients(draft.report.quick_check, draft.library)
    nutrients = [code for code in unsettled if code not in draft.assessment.substances]
    for source in expected_sources.wastewater_streams(draft):
        if source.kind and source.to == LAND:
            continue
        if lacking := [code for code in nutrients if Candidate(draft, source, code).is_open]:
            names = display.series((draft.library.substance_names[code] for code in lacking), "or")
            message = f"{source} has no figure for {names}, so Category 3 is screened without it."
            place = Place("steps", row=Step.WASTEWATER.value)
            yield Finding("wastewater-unsampled", "warning", source.key, message, place, basis=" ".join(lacking))


def open_sources(draft: Draft) -> Iterator[Finding]:
    """One sample from a sewer must not pass for a whole plant's emission."""
    for code, total in draft.assessment.substances.items():
        if total.has_figure and not is_explained(total, draft) and (waiting := open_without_kind(draft, code)):
            names = display.series(candidate.source.name for candidate in waiting)
            message = (
                f"{total.name} has no figure from {names}. "
                + "For each, give one, say that there is none, or say why it is not estimated."
            )
            yield Finding(
                code="source-unanswered",
                severity="error" if any(p.is_reported_on_use or p.is_declared for p in waiting) else "warning",
                subject=code,
                message=message,
                place=Place("substances", row=code),
                substance=code,
                basis=" ".join(candidate.source.key for candidate in waiting),
            )


def doubted_thresholds(draft: Draft) -> Iterator[Finding]:
    """At a site that reports anyway, the quick check said that a limit was reached and nothing entered reaches it."""
    is_entered = all(draft.has_done(step) for step in steps.SCREENING if step.definition.must_be_confirmed)
    if is_entered and draft.assessment.screening.tripped:
        yield from quick_check.differences(draft.report.quick_check, draft.assessment, "warning")


def unfinished_period(draft: Draft) -> Iterator[Finding]:
    if draft.report.end >= timezone.localdate():
        message = (
            f"The period does not end until {words.day(draft.report.end)}, so its figures cannot all be known yet."
        )
        yield Finding("period-not-ended", "warning", "", message, Place("period"))


def withdrawn_edition(draft: Draft) -> Iterator[Finding]:
    if draft.report.edition.withdrawn_at:
        message = f"The library’s “{draft.library.name}” has been withdrawn. Move this report to the current edition."
        yield Finding("edition-withdrawn", "error", "", message, Place("edition"))


def unanswered_comments(draft: Draft) -> Iterator[Finding]:
    for comment in draft.comments:
        if not comment.answer:
            message = f"The regulator’s comment on {comment.about} has no answer."
            yield Finding(
                "comment-unanswered", "error", str(comment.pk), message, Place("comments", row=str(comment.pk))
            )


def unconfirmed_carryover(draft: Draft) -> Iterator[Finding]:
    """Nothing from last year reaches a submission until someone has said that it still holds."""
    if not (carried := draft.rollover):
        return
    if not carried.is_confirmed:
        message = f"Confirm that what was carried over from {carried} is still right."
        yield Finding("carryover-unconfirmed", "error", "", message, Place("rollover", field="is_confirmed"))
    tests = {
        row.group or row.key: row for row in rollover.carried_tests(draft) if row.key not in carried.tests_confirmed
    }
    for key, row in tests.items():
        message = f"The test at {row.source} is from an earlier year. Say whether it still holds."
        yield Finding("test-unconfirmed", "error", key, message, Place("rollover", field=f"test-{key}"))


def spills_without_figure(draft: Draft) -> Iterator[Finding]:
    """A spill counts as use, so it may matter even at a site with nothing else to report."""
    for question in rollover.event_questions(draft):
        for source in expected_sources.sources_for(question, draft):
            if not (draft.rows_at(source) or source.kind):
                message = f"The site is said to have had a spill, but “{source}” has no estimate."
                yield Finding("spill-unestimated", "warning", source.key, message, Place("sources", source.key))


def forgotten_stock(draft: Draft) -> Iterator[Finding]:
    for row in draft.fuels:
        if "deliveries" in row.answers and "opening" not in row.answers and (left := rollover.stock_left(draft, row)):
            message = (
                f"{draft.library.fuel_names[row.fuel]} has no opening stock, but {draft.rollover} closed with {left}."
            )
            yield Finding("stock-forgotten", "warning", row.key, message, Place("fuels", "", row.key, "opening"))


CHECKS: list[Callable[[Draft], Iterator[Finding]]] = [
    withdrawn_edition,
    unanswered_comments,
    unconfirmed_carryover,
    unconfirmed_steps,
    missing_details,
    unchosen_processes,
    loose_fuels,
    unsampled_wastewater,
    open_sources,
    spills_without_figure,
    forgotten_stock,
    doubted_thresholds,
    unfinished_period,
]
