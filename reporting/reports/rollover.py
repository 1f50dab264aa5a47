"""Starting a report from the one before. What describes the site is carried over, and the year's amounts are not."""

import copy
from collections.abc import Iterator
from typing import TypeVar

from django.db import transaction

from estimation import yearly
from estimation.declarations import questions
from estimation.inputs import SOURCE_PARTS
from estimation.library import Library
from estimation.problems import Path
from estimation.tables import LikelySource
from estimation.techniques import TECHNIQUES, Technique
from estimation.validation import check
from factors.editions import library_of
from reporting.reports import likely, quick_check
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Estimate, Material, Reason, Report, Rollover, Row, Source
from reporting.reports.steps import SCREENING, Step

R = TypeVar("R", bound=Row)

_EVENTS = ("spill",)  # Techniques for what happens once, and so is never carried over.
UPLOADED = ("bills", "deliveries", "read_from", "logger")


@transaction.atomic
def roll_forward(previous: Report, report: Report) -> None:
    """Fill a new report. Rows keep their keys, by which the two years are compared."""
    old = Draft(previous)
    last_year = yearly.comparable(old.assessment.inputs)
    if not _knows_every_code(library_of(report.edition_id), old):
        report.edition = previous.edition  # The offer to move then says what the new edition lacks.
    report.energy = {
        name: typed for name, typed in previous.energy.items() if name != "electricity" or typed[0] in "<>≥"
    }
    report.quick_check = {name: said for name, said in previous.quick_check.items() if said != quick_check.Answer.OVER}
    events = [question.identity for question in event_questions(old)]
    report.absent_sources = [identity for identity in previous.absent_sources if identity not in events]
    report.confidentiality_claim = previous.confidentiality_claim
    report.save()

    Material.objects.bulk_create(_carried(row, report) for row in old.materials)
    kept = [source for source in old.sources if not is_event(source.data | _parts(source, old))]
    copies = dict(zip(kept, Source.objects.bulk_create(_copy(source, report) for source in kept), strict=True))
    for part in SOURCE_PARTS:
        rows = [row for row in old.tables[part] if row.data.get("technique") not in _EVENTS]
        old.tables[part].model.objects.bulk_create(_carried(row, report, copies.get(row.source)) for row in rows)
    Reason.objects.bulk_create(Reason(report=report, **reason.data) for reason in old.reasons.values())
    Rollover.objects.create(
        report=report,
        year=str(previous),
        inputs={name: last_year[name] for name in ("materials", "sources", "energy")},
        steps_done=[step for step in (Step.QUICK_CHECK, *SCREENING, Step.TRANSFERS) if old.has_done(step)],
    )


def is_event(source: Answers) -> bool:
    """Whether a source is nothing but a spill."""
    rows = [row for part in SOURCE_PARTS for row in source.get(part, [])]
    return bool(rows) and all(row.get("technique") in _EVENTS for row in rows)


def event_questions(draft: Draft) -> list[LikelySource]:
    """The questions on spills, which are asked afresh each year."""
    return [question for question in likely.questions(draft, Step.PROCESSES) if question.techniques[:1] == _EVENTS]


def carried_tests(draft: Draft) -> Iterator[Estimate]:
    """The tests that still hold last year's results. One that has been given new results is no longer among them."""
    if not draft.rollover:
        return
    before = {row.get("key"): row for source in draft.rollover.inputs["sources"] for row in source["estimates"]}
    for row in draft.estimates:
        technique = TECHNIQUES[row.technique]
        results = [name for name in row.answers if is_test_result(technique, name)]
        if results and row.key in before and all(row.answers[name] == before[row.key].get(name) for name in results):
            yield row


def is_test_result(technique: type[Technique], name: str) -> bool:
    """Whether an answer is a list of measurements that were made once, and may stand for several years."""
    rows = name in questions(technique) and questions(technique)[name].rows
    if not (rows and technique.is_measurement):
        return False
    return not any(yearly.is_amount(rows, question) for question in questions(rows).values())


def put(answers: Answers, path: Path, text: str) -> None:
    """Set one answer in a row or in one of its own rows, or clear it."""
    holder, name = answers[str(path[0])][path[1]] if len(path) > 1 else answers, str(path[-1])
    holder.pop(name, None)
    holder.update({name: text} if text else {})


def _knows_every_code(library: Library, old: Draft) -> bool:
    _, problems = check(old.data, library)
    _, problems_before = check(old.data, old.library)
    return set(problems) <= set(problems_before)


def _parts(source: Source, draft: Draft) -> Answers:
    return {part: [row.data for row in draft.tables[part].at(source)] for part in SOURCE_PARTS}


def _copy(row: R, report: Report) -> R:
    new = copy.copy(row)
    new.pk, new.report, new.answers, new._state.adding = None, report, copy.deepcopy(row.answers), True
    return new


def _carried(row: Row, report: Report, source: Source | None = None) -> Row:
    new = _copy(row, report)
    if not isinstance(new, Material):
        new.source = source  # type: ignore[attr-defined]
    for entered in yearly.quantities(yearly.model_of(row.part, row.data), row.answers):
        if entered.is_renewed:
            put(new.answers, entered.path, "")
    new.answers = {name: answer for name, answer in new.answers.items() if name not in UPLOADED}
    if isinstance(new, Material) and "closing" in row.answers:
        new.answers["opening"] = row.answers["closing"]
    if "tested" in questions(yearly.model_of(row.part, row.data)):
        new.answers.setdefault("tested", f"Not dated. It was used for {row.report}.")
    return new
