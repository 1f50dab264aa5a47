from typing import Annotated

from estimation.core import kinds
from estimation.library.tables.plant import FillingMethod
from estimation.site.declarations import Codes, ask
from estimation.techniques._base import EstimateContext
from estimation.techniques._physics.vapour import (
    LiquidAmount,
    OfMixture,
    Results,
    Vapour,
    kelvin_of,
    mixture_of,
    split,
)


class Loading(OfMixture):
    """The vapour that is pushed out of a tanker, a drum or a vessel as it is filled."""

    title = "Loading and filling"
    reference = "US EPA AP-42, 5.2, read second hand"
    needs = "The amount filled in the year, its temperature, and how it is filled."
    trust = "The usual method for tankers, drums and the charging of a vessel."
    not_covered = "Spills and drips. A vapour recovery unit is a control on the source."
    rank = 52
    amounts = ("volume",)
    main_field = "volume"

    volume: LiquidAmount = ask("Amount filled in the year")
    temperature: kinds.Temperature = ask("Temperature of the liquid")
    filling: Annotated[str, Codes("way of filling", lambda library: library.table(FillingMethod).names)] = ask(
        "How it is filled"
    )

    def results(self, on: EstimateContext) -> Results:
        mixture, method = mixture_of(self.material, on), on.library.table(FillingMethod)[self.filling]
        vapour = Vapour(mixture, kelvin_of(self.temperature), on, "temperature")
        saturation = method.saturation.named("Saturation factor", method.citation)
        loss = saturation * vapour.density(vapour.kelvin) * mixture.volume_of(self.volume)
        return split(on, (loss.named("Loading loss"), vapour.shares))
