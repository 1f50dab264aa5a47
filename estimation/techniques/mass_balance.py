from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated

from estimation.core import kinds
from estimation.core.figures import Figure
from estimation.core.findings import NoFigure
from estimation.site.declarations import Codes, Destination, ask
from estimation.techniques._base import MANUALS, Balance, Draw, EstimateContext, OfferContext
from estimation.techniques._parts import Portion, Supply, in_row, remainder

COUNTED_ELSEWHERE = "counted-elsewhere"
NOT_REPORTED = {
    "product": "Into the product",
    "consumed": "Consumed in the process",
    "stock": "Into stock",
    COUNTED_ELSEWHERE: "Counted by another estimate",
}
Fate = Annotated[str, Codes("destination", lambda library: NOT_REPORTED | library.destination_names)]


class Output(Portion):
    to: Fate = ask("Where it went", position=-1)


class MassBalance(Balance):
    """What went in, less all that is known to have come out. The remainder is the emission."""

    title = "Mass balance"
    reference = f"{MANUALS}, overall facility mass balance"
    needs = "How much of the substance went in, and how much left in product and waste or was consumed."
    trust = "Good for solvents and blowing agents. Poor if the loss is a small difference between large amounts."
    rank = 40

    inputs: kinds.Rows[Supply] = ask("Input")
    outputs: list[Output] = ask("Output", default=[])
    to: Destination | None = ask("Where the remainder goes", default=None)

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.in_materials

    def check_in(self, on: EstimateContext) -> None:
        for index, row in enumerate(self.inputs):
            row.check_material(on, ("inputs", index))

    def estimate(self, on: EstimateContext) -> Figure:
        self.check_destination(on)
        names = NOT_REPORTED | on.library.destination_names
        inputs, outputs = [], []
        for index, supply in enumerate(self.inputs):
            with in_row("inputs", index):
                inputs.append(_step(supply.supplied(on), f"Input {index + 1}"))
        for index, output in enumerate(self.outputs):
            with in_row("outputs", index):
                outputs.append(output.mass.named(f"Output {index + 1}: {names[output.to].lower()}"))
        return remainder(inputs, outputs + on.counted, "kg", "outputs", on)

    def elsewhere(self, on: EstimateContext) -> Iterator[tuple[str, Figure]]:
        for output in self.outputs:
            if output.to not in NOT_REPORTED:
                with suppress(NoFigure):  # `estimate` reports it, and the other outputs keep their figures.
                    yield output.to, output.mass

    def outputs_to(self, destination: str) -> dict[int, Figure]:
        masses = {}
        for index, output in enumerate(self.outputs):
            if output.to == destination:
                with suppress(NoFigure):
                    masses[index] = output.mass
        return masses

    @property
    def destinations(self) -> set[str]:
        return {output.to for output in self.outputs} - NOT_REPORTED.keys()

    @property
    def draws(self) -> list[Draw]:
        return [Draw(row.material, row.part, f"inputs.{n}.part") for n, row in enumerate(self.inputs) if row.material]

    def hours_run(self) -> Figure | None:
        hours = [row.hours.to("h") for row in (*self.inputs, *self.outputs) if row.hours]
        return max(hours, key=lambda figure: figure.value, default=None)


def _step(figure: Figure, name: str) -> Figure:
    return figure if figure.name else figure.named(name)
