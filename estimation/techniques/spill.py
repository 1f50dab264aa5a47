from collections.abc import Iterator
from contextlib import suppress

from estimation.core import kinds
from estimation.core.codes import AIR_FUGITIVE, LAND, Code
from estimation.core.conversions import measured_as
from estimation.core.figures import Figure
from estimation.core.findings import NoFigure
from estimation.core.problems import Invalid
from estimation.library import Library
from estimation.site.declarations import Destination, ask
from estimation.techniques._base import MANUALS, EstimateContext, OfferContext, Technique
from estimation.techniques._parts import Portion


class Spill(Technique, Portion):
    """What was spilt, less what was recovered and what evaporated."""

    title = "Spill"
    reference = f"{MANUALS}, Appendix A"
    needs = "The incident record: how much was spilt, recovered and left to evaporate."
    trust = "As good as the record. It adds to the routine emissions."
    rank = 80
    amounts = (*Portion.amounts, "recovered", "evaporated")
    npi_code = Code.MASS_BALANCE
    default_to = LAND
    adds_by_default = True
    is_controllable = False

    amount: kinds.Amount | None = ask("Amount spilt", default=None)
    recovered: kinds.Amount | None = ask("Amount recovered", default=None)
    recovered_to: Destination | None = ask(
        "Where the recovered part went",
        "Leave it blank if it was used again.",
        default=None,
        offers="wastes",
        blank="It was used again",
    )
    evaporated: kinds.Amount | None = ask("Amount evaporated", "Counted as a fugitive emission to air.", default=None)
    to: Destination | None = ask("Where the rest went", default=None, offers="destinations", position=1)

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.substance.use_category is not None

    def check(self, library: Library) -> None:
        super().check(library)
        left = self.quantity
        for field in ("recovered", "evaporated"):
            if (part := getattr(self, field)) and (alike := measured_as(part, left.unit.measure, self.density)):
                left = (left - alike).read_as(self.quantity.unit)
                if left.value < 0:
                    raise Invalid(field, f"More was recovered and evaporated than the {self.quantity} that was spilt.")

    def estimate(self, on: EstimateContext) -> Figure:
        parts = [
            self.substance_in(part).named(f"{part.name}, as the substance")
            for part in (self.recovered, self.evaporated)
            if part
        ]
        left = self.mass.named("Amount spilt, as the substance") if parts else self.mass
        for part in parts:
            left = left - part
        if left.value < 0:
            raise NoFigure("more was recovered and evaporated than was spilt.", "recovered", code="negative-balance")
        return left

    def elsewhere(self, on: EstimateContext) -> Iterator[tuple[str, Figure]]:
        for to, part in ((self.recovered_to, self.recovered), (AIR_FUGITIVE, self.evaporated)):
            if to and part:
                with suppress(NoFigure):  # `estimate` reports it, and the other part keeps its figure.
                    yield to, self.substance_in(part)
