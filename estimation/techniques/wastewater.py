from typing import Annotated

from estimation.core import kinds
from estimation.core.codes import Code
from estimation.core.figures import Figure, total
from estimation.core.quantities import Quantity, QuantityKind
from estimation.site.declarations import Declared, ask
from estimation.techniques._base import EstimateContext, Outflow
from estimation.techniques._parts import BelowDetection, ask_below_detection, detected

CONCENTRATION = QuantityKind("a concentration", ("mg/L", "ug/L", "g/L"), bounds="<")
VOLUME = QuantityKind("a volume", ("ML", "kL", "m3", "L"))


class Sample(Declared):
    amounts = ("volume",)
    readings = ("concentration",)

    volume: Annotated[Quantity, VOLUME] = ask(
        "Volume of water", "All that left in the time that this sample stands for."
    )
    concentration: Annotated[Quantity, CONCENTRATION] = ask(
        "Concentration", "For one that was not detected, type <2.", per_substance=True
    )


class Wastewater(Outflow):
    """Each sample's concentration, in the volume of water that it stands for."""

    title = "Wastewater analysis"
    needs = "Laboratory results, and the volume of water from a meter or the trade waste bill."
    trust = "Good if the samples are spread over the year and the volume is metered."
    rank = 30
    npi_code = Code.DIRECT_MEASUREMENT

    samples: kinds.Rows[Sample] = ask("Sample")
    below_detection: BelowDetection = ask_below_detection()

    def estimate(self, on: EstimateContext) -> Figure:
        masses = []
        for number, sample in enumerate(self.samples, 1):
            concentration = detected(sample.concentration, self.below_detection, f"Sample {number}: concentration")
            mass = (sample.volume * concentration).to("kg")
            masses.append(mass.named(f"Sample {number}") if len(self.samples) > 1 else mass)
        return total(masses)
