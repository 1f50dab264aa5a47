"""Choosing equipment for a fuel: its kind, then its size, then its burner."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from estimation.library.library import Library
from estimation.library.tables import Process

NOT_SURE = "not-sure"


@dataclass(frozen=True)
class EquipmentChoice:
    """Either the next `question` and its `options`, or the `equipment`. With neither, nothing burns this fuel."""

    question: str = ""  # "kind", "size" or "burner".
    options: tuple[str, ...] = ()
    equipment: Process | None = None
    is_default: bool = False  # It is the cautious one of several, because an answer was "not sure".


def choose_equipment(library: Library, fuel: str, kind: str = "", size: str = "", burner: str = "") -> EquipmentChoice:
    """How far these answers go. A question with one option is not asked, and an answer that does not fit is ignored.

    >>> choose_equipment(library, "diesel", "Stationary engine").options
    ('Under 450 kW', 'Over 450 kW')
    """
    fitting: Sequence[Process] = library.equipment_for(fuel)
    for question, answer in (("kind", kind), ("size", size), ("burner", burner)):
        answers = [answers_for(process, fitting)[question] for process in fitting]
        options = tuple(dict.fromkeys(answers))
        if answer in options:
            fitting = [process for process, own in zip(fitting, answers, strict=True) if own == answer]
        elif len(options) > 1 and (answer != NOT_SURE or question == "kind"):
            return EquipmentChoice(question, options)
    cautious = min(fitting, key=lambda process: process.if_unsure or math.inf, default=None)
    return EquipmentChoice(equipment=cautious, is_default=len(fitting) > 1)


def answers_for(process: Process, among: Sequence[Process]) -> dict[str, str]:
    """The answers that lead to this equipment. One with no kind, as in the first edition, is a kind of its own."""
    description = process.kind, process.size, process.burner
    is_ambiguous = sum((other.kind, other.size, other.burner) == description for other in among) > 1
    return {
        "kind": process.kind or process.name,
        "size": process.size or "Any size",
        "burner": process.name if is_ambiguous else process.burner or process.name,
    }
