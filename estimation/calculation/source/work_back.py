"""From a measurement after the controls, back to what reached them. That then goes through them like any result."""

from dataclasses import replace
from decimal import Decimal
from math import prod

from estimation.calculation.results import Result, WorkedBack
from estimation.calculation.source.devices import Fitted
from estimation.calculation.trace import Trace
from estimation.core.codes import AIR_FUGITIVE, AIR_POINT, TOTAL_VOC
from estimation.core.doubts import USED, Doubt, Key, Span
from estimation.core.figures import Figure, constant
from estimation.core.findings import Answer, Place, finding

# Past a removal of 99.9%, a small error in it is a large one in what is worked back.
LEAST_PASSED = Decimal("0.001")
_WEAK = "a figure worked back from a measurement"


def worked_back(results: list[Result], devices: list[Fitted], trace: Trace) -> list[Result]:
    if not devices:
        return results
    fugitive = {result.substance for result in results if result.to == AIR_FUGITIVE}
    entering = []
    for result in results:
        acting, escapes = _acting_on(result, devices), result.substance not in fugitive
        if acting and (removals := _removals(result, acting)):
            entering.append(_before(result, acting, removals, trace, escapes=escapes))
            continue
        entering.append(result)
        if acting:
            _ask(result, acting, results, trace, escapes=escapes)
    return entering


def before_controls(result: Result, devices: list[Fitted]) -> Figure:
    """What reached the devices, if this was measured after them and can be worked back."""
    acting = _acting_on(result, devices)
    return _reaching(result, _removals(result, acting) or {}) if acting else result.kg


def _acting_on(result: Result, devices: list[Fitted]) -> list[Fitted]:
    is_outlet = result.measured_after_control and result.to == AIR_POINT
    return [fitted for fitted in devices if is_outlet and fitted.covers(result)]


def _inlet(result: Result) -> tuple[Figure, Figure] | None:
    """What was stated to reach the devices, and the measurement that it was stated beside."""
    stated = ((getattr(r.origin.estimate, "inlet", None), r.kg) for r in result.lineage() if not r.parents)
    return next(((inlet, kg) for inlet, kg in stated if inlet), None)


def _removals(result: Result, acting: list[Fitted]) -> dict[Place, Figure] | None:
    """Each device's removal, if they can be relied on. With a stated inlet, the last removes what the rest leave."""
    stated = {fitted.place: fitted.row.removal or constant(0, "%") for fitted in acting}
    if inlet := _inlet(result):
        left, measured = inlet
        for fitted in acting[:-1]:
            left = left * (1 - stated[fitted.place])
        if not (measured.value and left.reaches(measured)):
            return None
        return stated | {
            acting[-1].place: (1 - measured / left.to("kg")).to("%").named("Share that it removes, from the inlet")
        }
    is_known = all(fitted.row.removal for fitted in acting)
    return stated if is_known and prod(1 - removal.value for removal in stated.values()) >= LEAST_PASSED else None


def _reaching(result: Result, removals: dict[Place, Figure]) -> Figure:
    kg = result.kg
    for removal in removals.values():
        kg = kg / (1 - removal)
    return kg


def _before(
    result: Result, acting: list[Fitted], removals: dict[Place, Figure], trace: Trace, *, escapes: bool
) -> Result:
    captures = [fitted.row.capture for fitted in acting if fitted.row.capture and fitted.lets_escape]
    escapes = escapes and bool(captures) and all(capture.value for capture in captures)
    kg = _reaching(result, removals)
    for capture in captures if escapes else []:
        kg = kg / capture
    return replace(
        result,
        kg=kg.named(f"{trace.about(result.substance)}, worked back to before the controls"),
        before_control=True,
        measured_after_control=False,
        weaknesses=(*result.weaknesses, _WEAK),
        worked_back=WorkedBack(result, removals, escapes),
    )


def _ask(result: Result, acting: list[Fitted], results: list[Result], trace: Trace, *, escapes: bool) -> None:
    """Say how far each figure that cannot be worked back might reach, so that it is asked for only if that matters."""
    code, about = result.substance, trace.about(result.substance)
    measurement = next(parent for parent in result.lineage() if not parent.parents)
    place = measurement.origin.place.at("inlet")
    if _inlet(result):
        if measurement.kg.value:
            message = f"{about}: less is said to reach the controls than was measured after them."
            trace.findings.append(finding("missing-input", message, place, substance=code))
        return
    passed = prod((1 - fitted.row.removal.value for fitted in acting if fitted.row.removal), start=Decimal(1))
    most = result.kg.value / min(passed, LEAST_PASSED) if passed else Decimal("Infinity")
    recorded = {other.to for other in results if other.substance == code}
    moves: dict[Key, Span] = {(code, USED): Span(up=most)} if result.formed else {}
    for fitted in acting:
        if fitted.row.residue_to and fitted.row.residue_to not in recorded:
            moves[code, fitted.row.residue_to] = Span(up=most)
        if fitted.is_bypassed:
            moves[code, AIR_POINT] = Span(up=most)
        if fitted.lets_escape and escapes:
            moves[code, AIR_FUGITIVE] = Span(up=most)
    if code in trace.library.named_vocs:
        moves |= {(TOTAL_VOC, to): span for (_, to), span in moves.items()}
    unstated = next((fitted for fitted in acting if not fitted.row.removal), None)
    cause = f"the removal of “{unstated.name}” is not stated" if unstated else "the devices remove over 99.9%"
    question = (
        f"{about} was measured after its controls, and {cause}, so it cannot be worked back. How much reached them?"
    )
    answers = [Answer("The share that the device removes")] if unstated else []
    answers.append(Answer("The mass that reached the controls, on the measurement"))
    if moves and result.kg.value:
        place = unstated.place.at("removal") if unstated else place
        trace.doubts.append(Doubt(place, question, tuple(answers), code, may_move=moves))
