"""A substance as a share of another's results to air. It is taken before the controls, and goes through them."""

from dataclasses import replace

from estimation.calculation.results import Origin, Result, derived, grouped, kilograms
from estimation.calculation.source.estimates import Estimated
from estimation.calculation.trace import Trace
from estimation.core.codes import AIR, MEDIA, Code
from estimation.core.figures import Figure
from estimation.core.findings import NoFigure
from estimation.techniques.speciation import Speciation, ordered


def _in_order(estimates: list[Estimated]) -> list[tuple[Speciation, Estimated]]:
    chosen = [estimates[index] for index in ordered([estimated.estimate for estimated in estimates])[0]]
    return [(estimated.estimate, estimated) for estimated in chosen if isinstance(estimated.estimate, Speciation)]


def speciate(results: list[Result], estimates: list[Estimated]) -> list[Result]:
    """Work out each speciation, and give the results followed by those of the speciations that stand."""
    results = list(results)
    for share, estimated in _in_order(estimates):
        whole = [result for result in results if result.substance == share.of and result.to_air]
        formed, courses = all(result.formed for result in whole), grouped(whole, _course).values()
        estimated.results = [replace(_speciated(parents, share, estimated), formed=formed) for parents in courses]
        results += estimated.results if estimated.stands else []
    return results


def _course(result: Result) -> object:
    """Results that the devices would treat alike. A measurement is worked back by itself."""
    measurement = result.origin if result.measured_after_control and not result.carriers else None
    return (
        result.to,
        result.before_control,
        result.allows_for_control,
        result.measured_after_control,
        bool(result.carriers),
        measurement,
    )


def _speciated(parents: list[Result], share: Speciation, estimated: Estimated) -> Result:
    kg = share.part_of(kilograms(parents)).to("kg").named(f"{estimated.on.about} ({MEDIA[parents[0].to].lower()})")
    return share_of(parents, share.substance, kg, estimated.origin, share.npi_code)


def share_of(parents: list[Result], substance: str, kg: Figure, origin: Origin, *codes: Code) -> Result:
    """A part of some results, which goes through the devices as they do."""
    first, carriers = parents[0], (code for parent in parents for code in (parent.substance, *parent.carriers))
    return replace(
        derived(substance, kg, origin, parents, *codes),
        before_control=first.before_control,
        allows_for_control=first.allows_for_control,
        measured_after_control=first.measured_after_control,
        carriers=tuple(dict.fromkeys(carriers)),
    )


def check_parents(estimates: list[Estimated], trace: Trace) -> None:
    """A share of a substance that has no figure to air, or has lost a part of it, is lost too."""
    lost = {gap.substance for gap in trace.gaps if gap.to in AIR}
    for share, estimated in _in_order(estimates):
        if estimated.stands and (not estimated.results or share.of in lost):
            parent = trace.library.substances[share.of].short_name
            lack = "lacks part of its figure" if estimated.results else "has no figure"
            estimated.lose(NoFigure(f"this is a share of {parent}, which {lack} to air at this source.", "of"))
            trace.lose(estimated.gaps[-1])
            lost.add(share.substance)
