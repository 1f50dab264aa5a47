from collections.abc import Sequence

from estimation.core import kinds
from estimation.core.codes import AIR, PM10, TOTAL_VOC, Code
from estimation.core.figures import Figure
from estimation.site.declarations import SubstanceCode, ask
from estimation.techniques._base import OfferContext, Technique


class Speciation(Technique):
    """A share of another substance that the same source emits to air, which goes through the controls with it."""

    title = "Share of another substance"
    needs = "This substance's share of the source's Total VOC or dust, from an analysis or the recipe."
    trust = "No better than the figure that it is a share of."
    rank = 15
    npi_code = Code.ENGINEERING_CALCULATION
    is_controllable = False

    of: SubstanceCode = ask("Substance that it is a part of", default=TOTAL_VOC, offers="emitted")
    share: kinds.MassShare = ask("Share of it, by mass", default="100 %", insist=True)

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return cls.usual_parent(offer) in offer.emitted

    @classmethod
    def unasked(cls) -> set[str]:
        return super().unasked() | {"to"}

    @classmethod
    def suggested(cls, offer: OfferContext) -> dict[str, str]:
        return {"of": parent} if (parent := cls.usual_parent(offer)) else {}

    @staticmethod
    def usual_parent(offer: OfferContext) -> str | None:
        if offer.substance.voc:
            return TOTAL_VOC
        # The library gives no molar mass for a metal, a compound group or a finer dust, which travel with dust.
        return PM10 if offer.substance.molar_mass is None and offer.substance.code != TOTAL_VOC else None

    @classmethod
    def can_go(cls, to: str) -> bool:
        return to in AIR

    def part_of(self, whole: Figure) -> Figure:
        return whole * self.share


def ordered(estimates: Sequence[Technique]) -> tuple[list[int], list[int]]:
    """The positions of the speciations, each after those that it is a share of, and of those caught in a loop."""
    waiting = {index: estimate for index, estimate in enumerate(estimates) if isinstance(estimate, Speciation)}
    order: list[int] = []
    while True:
        unknown = {estimate.substance for estimate in waiting.values()}
        ready = [index for index, estimate in waiting.items() if estimate.of not in unknown]
        if not ready:
            return order, list(waiting)
        order += ready
        waiting = {index: estimate for index, estimate in waiting.items() if index not in ready}
