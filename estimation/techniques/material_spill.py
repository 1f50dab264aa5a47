from collections.abc import Iterator
from typing import Any

from estimation.core import kinds
from estimation.core.codes import LAND, NOT_EVAPORATING, Code
from estimation.core.figures import Figure
from estimation.site.declarations import Destination, ask
from estimation.techniques._base import EstimateContext, OfferContext
from estimation.techniques._makeup import Makeup
from estimation.techniques.spill import Spill


class MaterialSpill(Makeup):
    """A spill of a mixture, worked out as a spill of each substance in it."""

    title = "Spill of a material"
    reference = Spill.reference
    needs = "The incident record: which material was spilt, and how much was recovered or left to dry."
    trust = Spill.trust
    rank = 79
    amounts = Spill.amounts
    npi_code = Code.MASS_BALANCE
    default_to = LAND
    is_controllable = False

    amount: kinds.Amount | None = ask("Amount spilt", default=None)
    recovered: kinds.Amount | None = ask("Amount recovered", default=None)
    recovered_to: Destination | None = ask(
        "Where the recovered part went", default=None, offers="wastes", blank="It was used again"
    )
    evaporated: kinds.Amount | None = ask(
        "Amount that dried up", "Its vapours count as fugitive, and its metals and acids stay behind.", default=None
    )
    to: Destination | None = ask("Where the rest went", default=None, offers="destinations", position=1)

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.in_materials

    def results(self, on: EstimateContext) -> Iterator[tuple[str, str, Figure]]:
        evaporated = None if on.code in NOT_EVAPORATING else self.evaporated
        parts = {"amount": self.quantity, "recovered": self.recovered, "evaporated": evaporated}
        masses: dict[str, Any] = {name: self.substance_in(part, on) for name, part in parts.items() if part}
        return Spill.model_construct(None, substance=on.code, recovered_to=self.recovered_to, **masses).results(on)
