from typing import Annotated

from estimation.core import kinds
from estimation.core.codes import Code
from estimation.core.figures import Figure, total
from estimation.core.problems import Invalid, MissingAnswer
from estimation.library import Library
from estimation.library.tables.plant import LeakFactor
from estimation.site.declarations import Codes, Declared, ask
from estimation.techniques._base import EstimateContext
from estimation.techniques._physics.vapour import OfMixture, Results, mixture_of, split


class Component(Declared):
    component: Annotated[str, Codes("component", lambda library: library.table(LeakFactor).names)] = ask(
        "Kind", "A light liquid evaporates readily, as most solvents do."
    )
    count: kinds.Number = ask("How many")
    factor: kinds.MassRate | None = ask("Your own leak rate", "For each one. Blank uses the library's.", default=None)
    citation: kinds.Text | None = ask("Where that rate is from", default=None, needed_with=("factor",))

    def check(self, library: Library) -> None:
        if not (self.factor or library.table(LeakFactor)[self.component].rate):
            raise MissingAnswer("factor", "The library has no rate that can be trusted for this, so give your own.")
        if self.factor and not self.citation:
            raise MissingAnswer("citation", "Say where your own rate is from.")
        if self.citation and not self.factor:
            raise Invalid("citation", "This is for a rate of your own, and none is given.")

    def rate(self, library: Library) -> Figure:
        row = library.table(LeakFactor)[self.component]
        rate = self.factor or row.rate
        assert rate is not None
        return Figure(rate.value, rate.unit).named(row.name, self.citation or row.citation)


class EquipmentLeaks(OfMixture):
    """An average leak from each valve, seal and flange, for the hours that they hold the material."""

    title = "Leaks from valves, pumps and flanges"
    reference = "Average leak rates, attributed to US EPA-453/R-95-017"
    needs = "A count of the valves, seals and flanges that hold the material."
    trust = "Weak. The averages are from US chemical plants, and a site that finds and mends its leaks loses far less."
    not_covered = "Rates from screening readings. If a survey gives its own rates, enter those."
    rank = 54
    amounts = ("hours",)
    npi_code = Code.EMISSION_FACTOR
    main_field = "components.0.count"

    hours: kinds.Hours = ask("Hours in service", "For as long as they hold the material, flowing or not.")
    components: kinds.Rows[Component] = ask("Component")

    def results(self, on: EstimateContext) -> Results:
        listed = [on.library.table(LeakFactor)[row.component] for row in self.components if not row.factor]
        loss = total((row.count * row.rate(on.library) for row in self.components), "kg/h") * self.hours.to("h")
        if cautions := dict.fromkeys(row.caution for row in listed if row.caution):
            on.weaknesses.append("unconfirmed leak rates")
            on.notice("doubtful-factor", f"the library’s leak rates are doubtful. {' '.join(cautions)}", "", loss)
        return split(on, (loss.named("Leaks"), mixture_of(self.material, on).liquid_shares))
