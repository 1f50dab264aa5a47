"""Substances that are parts of others: shares of a source's results, Total VOC, and PM2.5 within PM10."""

from collections.abc import Iterator
from dataclasses import replace

from estimation.calculation.results import Origin, Result, by_destination, derived, kilograms
from estimation.core.codes import MEDIA, PM10, PM25, TOTAL_VOC
from estimation.core.findings import Place
from estimation.inputs.report import Source
from estimation.library import Library
from estimation.techniques import EstimateContext
from estimation.techniques.speciation import Speciation, ordered


def _in_order(estimates: list[tuple[Origin, EstimateContext]]) -> Iterator[tuple[Speciation, Origin, EstimateContext]]:
    for index in ordered([origin.estimate for origin, _ in estimates if origin.estimate])[0]:
        origin, on = estimates[index]
        assert isinstance(origin.estimate, Speciation)
        yield origin.estimate, origin, on


def speciate(results: list[Result], estimates: list[tuple[Origin, EstimateContext]]) -> list[Result]:
    """The results, followed by each speciation's share of those that go to air."""
    results = list(results)
    for estimate, origin, on in _in_order(estimates):
        whole = [result for result in results if result.substance == estimate.of and result.to_air]
        formed = all(result.formed for result in whole)
        for to, parents in by_destination(whole).items():
            kg = estimate.part_of(kilograms(parents)).to("kg").named(f"{on.about} ({MEDIA[to].lower()})")
            results.append(replace(derived(estimate.substance, kg, origin, parents, estimate.npi_code), formed=formed))
    return results


def check_parents(results: list[Result], estimates: list[tuple[Origin, EstimateContext]], lost: set[str]) -> None:
    """Give an error to each share of a substance that has no figure to air, or has `lost` part of it.

    The parent's own error is not enough, because it is dropped if the parent is not reportable.
    """
    for estimate, origin, on in _in_order(estimates):
        has_figure = any(result.origin is origin for result in results)
        if not has_figure or estimate.of in lost:
            parent = on.library.substances[estimate.of].short_name
            lack = "lacks part of its figure" if has_figure else "has no figure"
            on.notice("missing-input", f"this is a share of {parent}, which {lack} to air at this source.", "of")
            lost = lost | {estimate.substance}


def named_voc_sums(results: list[Result], source: Source, library: Library) -> Iterator[tuple[Result, list[Result]]]:
    """In each medium where the named VOCs are more than the Total VOC, their sum and the results that it replaces."""
    named = by_destination(result for result in results if result.substance in library.named_vocs)
    own = by_destination(result for result in results if result.substance == TOTAL_VOC)
    for to in MEDIA:
        if to in named:
            kg = kilograms(named[to])
            if to not in own or kg.exceeds(kilograms(own[to])):
                origin = Origin("Sum of the named VOCs", Place("sources", source.key))
                name = f"Total VOC from {source.title}, as the sum of its named VOCs ({MEDIA[to].lower()})"
                yield derived(TOTAL_VOC, kg.named(name), origin, named[to]), own.get(to, [])


def within_pm10(results: list[Result], source: Source) -> list[Result]:
    """The results, with PM2.5 from published factors scaled down if it is more than the source's PM10 to air."""
    fine = [result for result in results if result.substance == PM25 and result.factor and result.to_air]
    coarse = [result for result in results if result.substance == PM10 and result.to_air]
    if not fine or not coarse:
        return results
    published, ceiling = kilograms(fine), kilograms(coarse)
    if not published.exceeds(ceiling):
        return results

    def scaled(result: Result) -> Result:
        kg = ceiling if len(fine) == 1 else result.kg * ceiling / published
        note = "PM2.5 is a part of PM10, so it cannot be more than this source's PM10."
        return replace(result, kg=kg.to("kg").named(f"PM2.5 from {source.title}, scaled down", None, note))

    return [scaled(result) if result in fine else result for result in results]
