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
    troubled |= {code for row in draft.estimates if draft.unfinished(row) for code in draft.substances_of(row)}
    troubled |= {code for code, total in draft.assessment.substances.items() if total.waits_for}
    return [
        SubstanceTask(
            total, links.page(draft, "substance", code), StepState.ATTENTION if code in troubled else StepState.DONE
        )
        for code, total in draft.assessment.substances.items()
    ]
