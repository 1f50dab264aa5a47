"""How far each step and each substance has come, for the task list."""

from dataclasses import dataclass
from enum import Enum

from estimation.calculation.totals import Total
from reporting.reports.readiness import Readiness
from reporting.reports.steps import Step
from reporting.wizard import links


class StepState(Enum):
    NOT_NEEDED = "Not needed", "idle"
    NOT_STARTED = "To do", "idle"
    NOT_YET = "Not ready yet", "idle"
    ATTENTION = "Needs attention", "attention"
    DONE = "Done", "done"

    def __init__(self, label: str, style: str):
        self.label, self.style = label, style


@dataclass(frozen=True)
class Task:
    step: Step
    url: str
    state: StepState

    @property
    def is_outstanding(self) -> bool:
        return self.state in (StepState.NOT_STARTED, StepState.ATTENTION)


@dataclass(frozen=True)
class SubstanceTask:
    total: Total
    url: str
    state: StepState
    answer_url: str  # Of the question that its figures wait for, if they do.


def tasks(readiness: Readiness) -> list[Task]:
    draft, errors = readiness.draft, readiness.errors
    blockers = readiness.blockers if draft.has_done(Step.CHECK) else errors  # Warnings wait for the Check step.
    troubled = {links.step_of(error) for error in errors} | ({Step.CHECK} if blockers else set())

    def state(step: Step) -> StepState:
        if not draft.needs(step):
            return StepState.NOT_NEEDED
        if step == Step.DECLARE and blockers:
            return StepState.NOT_YET
        if not draft.has_done(step):
            return StepState.NOT_STARTED
        return StepState.ATTENTION if step in troubled else StepState.DONE

    return [Task(step, links.page(draft, step), state(step)) for step in Step]


def substance_tasks(readiness: Readiness) -> list[SubstanceTask]:
    draft = readiness.draft
    blockers = list(filter(readiness.blocks, readiness.own_findings))
    troubled = {f.substance for f in blockers if f.severity == "error" or f.place.part == "substances"}
    troubled |= {code for codes in draft.assessment.open_at.values() for code in codes}
    troubled |= {code for row in draft.estimates if draft.unfinished(row) for code in draft.substances_of(row)}

    def task(total: Total) -> SubstanceTask:
        state = StepState.ATTENTION if total.waits_for or total.code in troubled else StepState.DONE
        doubt = draft.doubt_at(total.waits_for)
        answer_url = links.mend(draft, doubt, back=links.page(draft, Step.SUBSTANCES)) if doubt else ""
        return SubstanceTask(total, links.page(draft, "substance", total.code), state, answer_url)

    return list(map(task, draft.assessment.substances.values()))
