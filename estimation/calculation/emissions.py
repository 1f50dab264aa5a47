"""What one source emits: published factors, then estimates in their place, controls, and shares and sums."""

from dataclasses import dataclass, field

from estimation.calculation.controls import Controls
from estimation.calculation.published import published_results
from estimation.calculation.results import Gap, Origin, Replaced, Result
from estimation.calculation.speciation import check_parents, named_voc_sums, speciate, within_pm10
from estimation.core.codes import AIR
from estimation.core.figures import Figure
from estimation.core.findings import LOSES_A_FIGURE, Finding, NoFigure
from estimation.inputs.contexts import estimate_contexts, fuels_of
from estimation.inputs.report import Inputs, Source
from estimation.library import Library
from estimation.site.fuels import Burnt, Lean
from estimation.techniques import EstimateContext
from estimation.techniques.speciation import Speciation


@dataclass
class Emissions:
    source: Source
    fuels: list[Burnt]
    uncontrolled: list[Result] = field(default_factory=list)  # The results that stand, before any control.
    results: list[Result] = field(default_factory=list)
    replaced: list[Replaced] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def emissions_of(source: Source, inputs: Inputs, library: Library, lean: Lean | None = None) -> Emissions:
    emissions = Emissions(source, fuels_of(source, library, lean))
    estimates = [
        (Origin(estimate.title, on.place, estimate=estimate), on)
        for estimate, on in estimate_contexts(source, inputs, library, emissions.fuels)
    ]

    published = list(published_results(source, emissions.fuels, library))
    replacements = _replacements(published, estimates)
    for entry in published:
        if isinstance(entry, Result):
            emissions.replaced += [Replaced(entry, by) for by in replacements.get(entry, [])[:1]]
    standing = [entry for entry in published if entry not in replacements]
    emissions.findings += [entry.finding for entry in standing if isinstance(entry, Gap)]

    results = [entry for entry in standing if isinstance(entry, Result)]
    for origin, on in estimates:
        displaced = [entry for entry, origins in replacements.items() if origin in origins]
        results += _estimated(origin, on, formed=_is_formed(on, displaced, source, inputs))

    controls = Controls(source, library)
    emissions.uncontrolled = speciate(results, estimates)
    emissions.results = speciate(controls.apply(results), estimates) if source.controls else emissions.uncontrolled
    controls.check_capture(emissions.results)
    emissions.findings += controls.findings
    about_air = [*emissions.findings, *(f for _, on in estimates if on.to in AIR for f in on.findings)]
    check_parents(emissions.results, estimates, {f.substance for f in about_air if f.code in LOSES_A_FIGURE})
    emissions.findings += [finding for _, on in estimates for finding in on.findings]

    emissions.results = within_pm10(emissions.results, source)
    for voc_sum, superseded in list(named_voc_sums(emissions.results, source, library)):
        emissions.results = [result for result in emissions.results if result not in superseded] + [voc_sum]
        emissions.replaced += [Replaced(result, voc_sum.origin) for result in superseded]
    return emissions


def _replacements(
    published: list[Result | Gap], estimates: list[tuple[Origin, EstimateContext]]
) -> dict[Result | Gap, list[Origin]]:
    """The published results that do not stand, each with what takes its place."""
    with_fuel = {
        entry.substance: entry.origin
        for entry in published
        if entry.origin.is_activity and entry.origin.process and entry.origin.process.includes_fuel
        if isinstance(entry, Result) and entry.kg.value > 0
    }
    replacements = {
        entry: [with_fuel[entry.substance]]
        for entry in published
        if entry.origin.is_equipment and entry.substance in with_fuel
    }
    candidates = [entry for entry in published if entry not in replacements]
    for origin, on in estimates:
        estimate = origin.estimate
        if estimate and on.to in AIR and not estimate.is_additional:
            entries = [entry for entry in candidates if entry.substance == estimate.substance]
            if estimate.is_measurement:
                entries = [entry for entry in entries if entry.to == on.to] or entries
            for entry in entries:
                replacements.setdefault(entry, []).append(origin)
    return replacements


def _is_formed(on: EstimateContext, displaced: list[Result | Gap], source: Source, inputs: Inputs) -> bool:
    """Whether an estimate is of something that the source makes, and so counts as use."""
    if source.forms_emissions:
        return True
    if any(e.origin.is_activity and e.origin.process and e.origin.process.forms_emissions for e in displaced):
        return True
    forms = source.fuels or any(on.library.processes[row.process].forms_emissions for row in source.activities)
    return bool(forms) and not inputs.has_material_with(on.substance.code, on.library)


def _estimated(origin: Origin, on: EstimateContext, *, formed: bool) -> list[Result]:
    estimate = origin.estimate
    assert estimate is not None
    assert on.to is not None
    if estimate.lacks_approval:
        on.notice("approval-missing", "this technique needs the agency's approval. Give its reference.", "approval")
    if isinstance(estimate, Speciation):
        return []

    def result(to: str, kg: Figure, name: str, *, main: bool = False) -> Result:
        return Result(
            estimate.substance,
            to,
            kg.to("kg").named(name, estimate.reference, *(on.notes if main else ())),
            frozenset([estimate.reported_code]),
            origin,
            before_control=estimate.before_control,
            formed=formed,
            weaknesses=tuple(on.weaknesses) if main else (),
            asides=tuple(on.asides) if main else (),
        )

    results = []
    try:
        for to, kg in estimate.elsewhere(on):
            results.append(result(to, kg, f"{on.about} ({on.library.destination_names[to].lower()})"))
        results.insert(0, result(on.to, estimate.estimate(on), f"{on.about} ({estimate.title.lower()})", main=True))
    except NoFigure as lack:
        on.findings.append(lack.finding(on.about, on.place, substance=estimate.substance))
    except ArithmeticError:
        on.notice("missing-input", "these figures are too extreme to give an answer. Check each of them.", "")
    return results
