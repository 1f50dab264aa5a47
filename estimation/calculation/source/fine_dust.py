"""PM2.5 is a part of PM10, so in each destination it is held to the source's PM10."""

from dataclasses import replace

from estimation.calculation.results import Result, kilograms
from estimation.calculation.trace import Fate, Trace
from estimation.core.codes import AIR, PM10, PM25

_HELD = "PM2.5 is a part of PM10, so it cannot be more than this source's PM10."


def within_pm10(results: list[Result], trace: Trace, *, is_controlled: bool) -> list[Result]:
    """A published figure is scaled down. So is an estimate before control, if a device has cut the PM10."""
    for to in AIR:
        here = [result for result in results if result.to == to]
        coarse = [result for result in here if result.substance == PM10]
        fine = [r for r in here if r.substance == PM25 and (r.factor or (is_controlled and _is_before_control(r)))]
        if fine and coarse and (whole := kilograms(fine)).exceeds(ceiling := kilograms(coarse)):
            origin, about = trace.own_origin("Held to the PM10"), trace.about(PM25)
            held = {}
            for result in fine:
                kg = ceiling if len(fine) == 1 else result.kg * ceiling / whole
                held[result] = replace(result, kg=kg.to("kg").named(f"{about}, scaled down", None, _HELD))
                trace.enter(
                    Fate.REMOVED, result, (result.kg - held[result].kg).named(f"{about}, over the PM10"), origin
                )
            results = [held.get(result, result) for result in results]
    return results


def _is_before_control(result: Result) -> bool:
    """Whether it was estimated before the controls, by itself or as a share, so that what leaves them is not known."""
    estimate = result.origin.estimate
    return estimate is None or estimate.before_control or bool(result.carriers)
