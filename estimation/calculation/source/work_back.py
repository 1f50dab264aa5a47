"""From a measurement after the controls, back to what reached them. That then goes through them like any result."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from itertools import product
from math import prod

from estimation.calculation.results import Result, WorkedBack, kilograms
from estimation.calculation.source.devices import Fitted
from estimation.calculation.trace import Trace
from estimation.core.codes import AIR_FUGITIVE, AIR_POINT, TOTAL_VOC
from estimation.core.doubts import UNBOUNDED, USED, Doubt, Key, Span
from estimation.core.figures import Figure, constant
from estimation.core.findings import Answer, Place, finding

# Past a removal of 99.9%, a small error in it is a large one in what is worked back.
LEAST_PASSED = Decimal("0.001")
_WEAK = "a figure worked back from a measurement"


class Outlet:
    """A result, with the devices that it was measured after. Any other result has none."""

    def __init__(self, result: Result, devices: list[Fitted]):
        is_outlet = result.measured_after_control and result.to == AIR_POINT
        self.result, self.devices = result, [fitted for fitted in devices if is_outlet and fitted.covers(result)]

    @cached_property
    def measurement(self) -> Result:
        """The result itself, or the one that it is a share of."""
        return next(result for result in self.result.lineage() if not result.parents)

    @property
    def inlet(self) -> Figure | None:
        """What was stated to reach the devices, of the substance that was measured."""
        return getattr(self.measurement.origin.estimate, "inlet", None)

    @cached_property
    def removals(self) -> dict[Place, Figure]:
        """Each device's, or none if they cannot be relied on. With an inlet, the last removes what the rest leave."""
        stated = {fitted.place: fitted.row.removal or constant(0, "%") for fitted in self.devices}
        if not (self.devices and self.inlet):
            is_known = all(fitted.row.removal for fitted in self.devices) and self._passed >= LEAST_PASSED
            return stated if is_known else {}
        left, measured = self.inlet, self.measurement.kg
        for fitted in self.devices[:-1]:
            left = left * (1 - stated[fitted.place])
        if not (measured.value and left.reaches(measured)):
            return {}
        last = (1 - measured / left.to("kg")).to("%").named("Share that it removes, from the inlet")
        return stated | {self.devices[-1].place: last}

    @property
    def _passed(self) -> Decimal:
        return prod((1 - fitted.row.removal.value for fitted in self.devices if fitted.row.removal), start=Decimal(1))

    @property
    def lacks_a_figure(self) -> bool:
        """Whether something reached the devices, and the reporter has yet to say how much."""
        return bool(self.devices and self.result.kg.value and not self.removals and not self.inlet)

    @property
    def most_reaching(self) -> Decimal:
        return self.result.kg.value / min(self._passed, LEAST_PASSED) if self._passed else UNBOUNDED.up

    @property
    def captures(self) -> list[Figure]:
        """Those that let something escape. Nothing can be worked back through a capture of nothing."""
        captures: list[Figure] = [
            fitted.row.capture for fitted in self.devices if fitted.row.capture and fitted.lets_escape
        ]
        return captures if self.removals and all(capture.value for capture in captures) else []

    def before_controls(self, *, escapes: bool) -> Figure:
        """What reached the devices, and with `escapes` what missed them too."""
        kg = self.result.kg
        for share in (*(1 - removal for removal in self.removals.values()), *(self.captures if escapes else ())):
            kg = kg / share
        return kg

    def doubt(self, about: str) -> Doubt:
        """With no word of what its answer may move."""
        inlet = Answer("The mass that reached the controls, on the measurement")
        if unstated := next((fitted for fitted in self.devices if not fitted.row.removal), None):
            cause, place = f"the removal of “{unstated.name}” is not stated", unstated.place.at("removal")
            answers = [Answer("The share that the device removes"), inlet]
        else:
            cause, place, answers = "the devices remove over 99.9%", self.measurement.origin.place.at("inlet"), [inlet]
        question = (
            f"{about} was measured after its controls, and {cause}, so it cannot be worked back. How much reached them?"
        )
        return Doubt(place, question, tuple(answers), self.result.substance)


def worked_back(results: list[Result], devices: list[Fitted], trace: Trace) -> list[Result]:
    if not devices:
        return results
    recorded: dict[Key, list[Result]] = {}
    for result in results:
        if not (result.to_air and result.origin.estimate and result.origin.estimate.is_spill):
            recorded.setdefault((result.substance, result.to), []).append(result)
    return [_entering(Outlet(result, devices), recorded, trace) for result in results]


def _entering(outlet: Outlet, recorded: Mapping[Key, list[Result]], trace: Trace) -> Result:
    result, code = outlet.result, outlet.result.substance
    if outlet.removals:
        escapes = bool(outlet.captures) and (code, AIR_FUGITIVE) not in recorded
        kg = outlet.before_controls(escapes=escapes)
        if outlet.captures and not escapes:
            _check_escape(outlet, kilograms(recorded[code, AIR_FUGITIVE]), trace)
        return replace(
            result,
            kg=kg.named(f"{trace.about(code)}, worked back to before the controls"),
            before_control=True,
            measured_after_control=False,
            weaknesses=(*result.weaknesses, _WEAK),
            worked_back=WorkedBack(result, outlet.removals, escapes),
        )
    if outlet.lacks_a_figure and (moves := _unknown_amounts(outlet, recorded, trace)):
        trace.doubts.append(replace(outlet.doubt(trace.about(code)), may_move=moves))
    elif outlet.devices and outlet.inlet and outlet.measurement.kg.value:
        message = f"{trace.about(code)}: less is said to reach the controls than was measured after them."
        place = outlet.measurement.origin.place.at("inlet")
        trace.findings.append(finding("missing-input", message, place, substance=code))
    return result


def _check_escape(outlet: Outlet, fugitive: Figure, trace: Trace) -> None:
    """Another fugitive figure stands for what escapes the hoods, so a far smaller one may be of something else."""
    escaped = outlet.before_controls(escapes=True) - outlet.before_controls(escapes=False)
    if escaped.exceeds(fugitive * 10):
        code, place = outlet.result.substance, next(fitted.place for fitted in outlet.devices if fitted.lets_escape)
        message = (
            f"{trace.about(code)}: by the measurement, {escaped} is not captured, but the fugitive figure of "
            f"{fugitive} stands for that. If that figure is of something else, move it to a source of its own."
        )
        figures = [escaped, fugitive]
        trace.findings.append(finding("uncaptured", message, place.at("capture"), substance=code, figures=figures))


def _unknown_amounts(outlet: Outlet, recorded: Mapping[Key, list[Result]], trace: Trace) -> dict[Key, Span]:
    """How far each figure that cannot be worked back might reach, so that it is asked for only if that matters."""
    code, unknown = outlet.result.substance, [USED] if outlet.result.formed else []
    for fitted in outlet.devices:
        elsewhere = fitted.row.residue_to, AIR_FUGITIVE if fitted.lets_escape else None
        unknown += [to for to in elsewhere if to and (code, to) not in recorded]
        unknown += [AIR_POINT] if fitted.is_bypassed else []
    codes = [code, TOTAL_VOC] if code in trace.library.named_vocs else [code]
    return dict.fromkeys(product(codes, unknown), Span(up=outlet.most_reaching))
