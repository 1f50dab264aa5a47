from typing import Annotated

from estimation.core import kinds
from estimation.core.codes import Code
from estimation.core.figures import Figure
from estimation.site.declarations import Codes, ask
from estimation.site.rows import Yearly
from estimation.techniques._base import EstimateContext, Technique
from estimation.techniques._parts import ask_approval

TechniqueCode = Annotated[str, Codes.fixed("technique code", {str(code.value): code.label for code in Code})]


class WorkedElsewhere(Technique, Yearly):
    """A figure that was worked out by another manual or tool, and already allows for any control."""

    title = "A figure worked out elsewhere"
    needs = "The result from another NPI manual or tool, as for tank losses, leaks, windblown dust or effluent ponds."
    trust = "A reviewer cannot follow it here, so say where the working is kept."
    rank = 90
    main_field = "amount"
    is_controllable = False

    amount: kinds.Mass | None = ask("Mass in the year", "After any control.", default=None)
    rate: kinds.MassRate | None = ask("Hourly rate", "With the hours, in place of a mass.", default=None, rare=True)
    code: TechniqueCode = ask("Kind of technique that was used")
    basis: kinds.LongText = ask("How it was worked out", "Name the manual or tool, and where the working is kept.")
    approval: kinds.Text | None = ask_approval()

    @property
    def reported_code(self) -> Code:
        return Code(int(self.code))

    def estimate(self, on: EstimateContext) -> Figure:
        on.notes.append(f"Worked out elsewhere: {self.basis}")
        return self.quantity
