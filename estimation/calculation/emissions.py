"""What one source emits: published factors, estimates in their place, shares, controls, and then Total VOC."""

from dataclasses import dataclass, field, replace
from functools import partial

from estimation.calculation.published import idle_shares, published_results
from estimation.calculation.results import Gap, Result
from estimation.calculation.source.balances import Outputs
from estimation.calculation.source.controls import Controls
from estimation.calculation.source.devices import Fitted, devices_of
from estimation.calculation.source.estimates import Estimated
from estimation.calculation.source.fine_dust import within_pm10
from estimation.calculation.source.speciation import check_parents, speciate
from estimation.calculation.source.streams import Streams
from estimation.calculation.source.vocs import NamedVocs
from estimation.calculation.source.work_back import worked_back
from estimation.calculation.trace import Fate, Trace
from estimation.core.codes import MEDIA, PM10, SULFUR_DIOXIDE, TOTAL_VOC
from estimation.core.findings import NoFigure, Place
from estimation.inputs.contexts import as_worked, fuels_of
from estimation.inputs.report import Inputs, Source
from estimation.library import Library
from estimation.site.fuels import Burnt, Lean
from estimation.techniques import Balance
from estimation.techniques.fuel_analysis import FuelAnalysis


@dataclass
class Emissions(Trace):
    fuels: list[Burnt] = field(default_factory=list)
    estimates: list[Estimated] = field(default_factory=list)
    uncontrolled: list[Result] = field(default_factory=list)  # The results that stand, as their rows gave them.
    entering: list[Result] = field(default_factory=list)  # The same, with measurements worked back where they can be.
    results: list[Result] = field(default_factory=list)
    withheld: dict[str, Place] = field(default_factory=dict)  # The substances that wait for an answer, and where.

    def withhold(self) -> None:
        """Drop every figure of the substances that wait, so that nothing can show a guess."""
        for name in ("uncontrolled", "entering", "results", "ledger"):
            setattr(self, name, [item for item in getattr(self, name) if item.substance not in self.withheld])
        self.replaced = [entry for entry in self.replaced if entry.result.substance not in self.withheld]


def emissions_of(source: Source, inputs: Inputs, library: Library, lean: Lean | None = None) -> Emissions:
    emissions = Emissions(source, library, fuels=fuels_of(source, library, lean))
    estimates = [
        Estimated(*pair)
        for place, row in source.placed("estimates", source.estimates)
        for pair in as_worked(row, place, source, inputs, library, emissions.fuels)
    ]
    devices, published = devices_of(source, library), list(published_results(source, emissions.fuels, library))

    streams = Streams(emissions, emissions.fuels, published, estimates)
    emissions.estimates = counted = [estimated for estimated in estimates if estimated.stands]
    _work_out(estimates, emissions, inputs)
    streams.check_overlaps(inputs.period.hours)
    streams.check_hours(inputs.period.hours, partial(_after_controls, devices, emissions))
    results = _counted_results(published, streams, estimates, emissions)

    vocs, controls = NamedVocs(emissions, counted), Controls(devices, emissions, counted)
    emissions.uncontrolled = vocs.placed(results)
    emissions.entering = worked_back(vocs.separated_at_outlet(emissions.uncontrolled, devices), devices, emissions)
    for result in emissions.entering:
        emissions.enter(Fate.FORMED, result)
    results = controls.apply(vocs.separated(emissions.entering, controls))
    check_parents(estimates, emissions)
    emissions.results = vocs.summed(within_pm10(results, emissions, is_controlled=PM10 in controls.treated))
    for result in emissions.results:
        emissions.enter(Fate.EMITTED if result.to in MEDIA else Fate.TRANSFERRED, result)

    emissions.findings += [finding for estimated in counted for finding in estimated.on.findings]
    emissions.doubts += [doubt for estimated in counted for doubt in estimated.on.doubts]
    emissions.doubts += [*idle_shares(source, library), *(d for burnt in emissions.fuels for d in burnt.doubts())]
    return emissions


def _work_out(estimates: list[Estimated], emissions: Emissions, inputs: Inputs) -> None:
    """Balances come last, and those of Total VOC last of all, since the others may be among their outputs."""
    for estimated in sorted(estimates, key=lambda e: isinstance(e.estimate, Balance) * (1 + (e.on.code == TOTAL_VOC))):
        formed = _is_formed(estimated, emissions.source, inputs)
        if not isinstance(estimated.estimate, Balance) or not estimated.stands:
            estimated.work_out(formed=formed)
            continue
        outputs = Outputs(estimated, emissions.estimates, emissions.source, inputs)
        outputs.ask()
        try:
            estimated.on.counted = outputs.counted()
        except NoFigure as lack:
            estimated.lose(lack)
            continue
        estimated.work_out(formed=formed)
        if outputs.counts_a_stack:
            estimated.results = [replace(result, before_control=False) for result in estimated.results]
        estimated.results += outputs.named_in_totals(estimated.origin)


def _counted_results(
    published: list[Result | Gap], streams: Streams, estimates: list[Estimated], trace: Trace
) -> list[Result]:
    """With the shares of them. What is lost or replaced goes in the ledger instead."""
    given = [entry for entry in published if entry not in streams.replacements]
    for estimated in estimates:
        entries: list[Result | Gap] = [*estimated.results, *estimated.gaps]
        given += [entry for entry in entries if entry.substance not in estimated.replaced_by]
    for gap in (entry for entry in given if isinstance(entry, Gap)):
        trace.lose(gap)
    results = speciate([entry for entry in given if isinstance(entry, Result)], estimates)

    replacements = dict(streams.replacements)
    for estimated in estimates:
        replaced = (result for result in estimated.results if result.substance in estimated.replaced_by)
        replacements |= {result: estimated.successor(result.substance).origin for result in replaced}
    for entry, by in replacements.items():
        if isinstance(entry, Result):
            trace.enter(Fate.FORMED, entry)
            trace.replace(entry, by)
    return results


def _after_controls(devices: list[Fitted], emissions: Emissions, results: list[Result]) -> list[Result]:
    """What would be left of some results in the air, with nothing recorded."""
    controls = Controls(devices, Trace(emissions.source, emissions.library), [])
    return [result for result in controls.apply(results) if result.to_air]


def _is_formed(estimated: Estimated, source: Source, inputs: Inputs) -> bool:
    """Whether an estimate is of something that the source makes, and so counts as use."""
    on, origins = estimated.on, [entry.origin for entry in estimated.displaced]
    if source.forms_emissions or isinstance(estimated.estimate, FuelAnalysis):
        return True
    analysed = {burnt.place for burnt in on.fuels if burnt.row.sulfur_percent or burnt.row.hydrogen_sulfide}
    if any(entry.substance == SULFUR_DIOXIDE and entry.origin.place in analysed for entry in estimated.displaced):
        return True
    if any(origin.is_activity and origin.process and origin.process.forms_emissions for origin in origins):
        return True
    forms = source.fuels or any(on.library.processes[row.process].forms_emissions for row in source.activities)
    return bool(forms and on.code) and not inputs.has_material_with(on.code, on.library)
