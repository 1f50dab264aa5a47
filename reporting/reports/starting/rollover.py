"""Starting a report from the one before. What describes the site is carried over, and the year's amounts are not."""

import copy
from collections.abc import Iterator
from typing import TypeVar

from django.db import transaction

from estimation.core.problems import Path
from estimation.inputs import yearly
from estimation.inputs.report import SOURCE_PARTS
from estimation.library.tables import LikelySource
from estimation.site.declarations import prompts
from estimation.techniques import TECHNIQUES, Technique
from reporting.reports import quick_check
from reporting.reports.draft import Draft
from reporting.reports.editions.change import EditionChange
from reporting.reports.models import Answers, DraftRow, Estimate, Material, Reason, Report, Rollover, Source
from reporting.reports.sources import expected_sources
from reporting.reports.steps import Step

R = TypeVar("R", bound=DraftRow)

_EVENTS = ("spill", "material-spill")  # Techniques for what happens once, and so is never carried over.
_LOST = "not in the library"  # Kept beside the tables in `Rollover.rows`.
UPLOADED = ("bills", "deliveries", "read_from", "logger")


@transaction.atomic
def roll_forward(previous: Report, report: Report) -> None:
    """Fill a new report, which stays on its own edition. Rows keep their keys, by which the two years are compared."""
    old = Draft(previous)
    edition, report.edition = report.edition, previous.edition  # Until the old answers have been fitted to it.
    report.energy = {
        name: typed for name, typed in previous.energy.items() if name != "electricity" or typed[0] in "<>≥"
    }
    reached = {t.identity for t in old.library.thresholds if t.category in old.assessment.screening.tripped}
    report.quick_check = {
        name: said
        for name, said in previous.quick_check.items()
        if said != quick_check.ThresholdAnswer.OVER and name not in reached
    }
    events = [question.identity for question in event_questions(old)]
    report.absent_sources = [identity for identity in previous.absent_sources if identity not in events]
    report.climate, report.agency_consent = previous.climate, previous.agency_consent
    report.confidentiality_claim = previous.confidentiality_claim
    report.save()

    Material.objects.bulk_create(_carried(row, previous, report) for row in old.materials)
    kept = lasting_sources(old)
    copies = dict(zip(kept, Source.objects.bulk_create(copied(source, report) for source in kept), strict=True))
    for part in SOURCE_PARTS:
        old.tables[part].model.objects.bulk_create(
            _carried(row, previous, report, copies.get(row.source))
            for row in old.tables[part]
            if not happens_once(row.data) and (row.source is None or row.source in copies)
        )
    Reason.objects.bulk_create(Reason(report=report, **reason.data) for reason in old.reasons.values())
    carried = Rollover.objects.create(
        report=report,
        year=str(previous),
        rows=_remembered(old),
        energy=previous.energy,
        steps_done=[step for step in Step if step.definition.carries_over and old.has_done(step)],
    )
    if edition != previous.edition:
        change = EditionChange(Draft(report), edition)
        carried.rows[_LOST] = change.lost_names
        carried.save(update_fields=["rows"])
        change.make()


def not_carried(carried: Rollover) -> list[str]:
    """What last year's answers named, and this year's edition lacks."""
    return list(carried.rows.get(_LOST, []))


def is_event(source: Answers) -> bool:
    """Whether a source is nothing but a spill."""
    rows = [row for part in SOURCE_PARTS for row in source.get(part, [])]
    return bool(rows) and all(map(happens_once, rows))


def happens_once(row: Answers) -> bool:
    return row.get("technique") in _EVENTS


def lasting_sources(draft: Draft) -> list[Source]:
    """All but its spills."""
    events = [question.identity for question in event_questions(draft)]
    return [row for row in draft.sources if row.likely not in events and not is_event(row.data | _parts(row, draft))]


def event_questions(draft: Draft) -> list[LikelySource]:
    """The questions on spills, which are asked afresh each year."""
    return [
        question
        for question in expected_sources.questions(draft, Step.PROCESSES)
        if question.techniques[:1] == ("spill",)
    ]


def carried_tests(draft: Draft) -> Iterator[Estimate]:
    """The tests that still hold last year's results. One that has been given new results is no longer among them."""
    if not draft.rollover:
        return
    before = {row["key"]: row for row in draft.rollover.rows.get("estimates", [])}
    for row in draft.estimates:
        technique = TECHNIQUES[row.technique]
        results = [name for name in row.answers if is_test_result(technique, name)]
        if results and row.key in before and all(row.answers[name] == before[row.key].get(name) for name in results):
            yield row


def is_test_result(technique: type[Technique], name: str) -> bool:
    """Whether an answer is a list of measurements that were made once, and may stand for several years."""
    rows = name in prompts(technique) and prompts(technique)[name].rows
    return bool(rows and technique.is_measurement and not rows.amounts)


def put(answers: Answers, path: Path, text: str) -> None:
    """Set one answer in a row or in one of its own rows, or clear it."""
    holder, name = answers[str(path[0])][path[1]] if len(path) > 1 else answers, str(path[-1])
    holder.pop(name, None)
    holder.update({name: text} if text else {})


def stock_left(draft: Draft, row: DraftRow) -> str:
    """The closing stock of a fuel in the report that this was started from, if it had one."""
    rows = draft.rollover.rows.get(row.part, []) if draft.rollover else []
    return next((was.get("stock_left", "") for was in rows if was["key"] == row.key), "")


def _remembered(old: Draft) -> dict[str, list[Answers]]:
    """Each row as it was, with bills as their total. One that was never finished keeps what came before it."""
    data = yearly.comparable(old.assessment.inputs)
    finished = {"materials": data["materials"]}
    finished |= {part: [row for source in data["sources"] for row in source[part]] for part in SOURCE_PARTS}
    remembered = {}
    for part, rows in finished.items():
        done = {row["key"]: row for row in rows}
        earlier = {row["key"]: row for row in (old.rollover.rows.get(part, []) if old.rollover else [])}
        remembered[part] = [
            (done.get(row.key) or earlier.get(row.key, {}) | row.data) | {"stock_left": row.answers.get("closing", "")}
            for row in old.tables[part]
        ]
    return remembered


def _parts(source: Source, draft: Draft) -> Answers:
    return {part: [row.data for row in draft.tables[part].at(source)] for part in SOURCE_PARTS}


def copied(row: R, report: Report) -> R:
    new = copy.copy(row)
    new.pk, new.report, new.answers, new._state.adding = None, report, copy.deepcopy(row.answers), True
    return new


def without_amounts(row: R, report: Report) -> R:
    new = copied(row, report)
    for entered in yearly.quantities(yearly.model_of(row.part, row.data), row.answers):
        if entered.is_renewed:
            put(new.answers, entered.path, "")
    new.answers = {name: answer for name, answer in new.answers.items() if name not in UPLOADED}
    return new


def _carried(row: DraftRow, previous: Report, report: Report, source: Source | None = None) -> DraftRow:
    new = without_amounts(row, report)
    if not isinstance(new, Material):
        new.source = source  # type: ignore[attr-defined]
    if isinstance(new, Material) and "closing" in row.answers and (report.start - previous.end).days == 1:
        new.answers["opening"] = row.answers["closing"]
    if "tested" in prompts(yearly.model_of(row.part, row.data)):
        new.answers.setdefault("tested", f"Not dated. It was used for {previous}.")
    return new
