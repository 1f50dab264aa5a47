"""Control devices, which act in series on a source's results to air."""

from dataclasses import replace
from decimal import Decimal

from estimation.calculation.results import Gap, Result, by_substance, kilograms
from estimation.calculation.source.devices import Fitted
from estimation.calculation.source.estimates import Estimated
from estimation.calculation.trace import Fate, Trace
from estimation.core import display
from estimation.core.codes import AIR, AIR_FUGITIVE, AIR_POINT
from estimation.core.doubts import MOST_OFFERED, UNBOUNDED, Doubt
from estimation.core.figures import Figure, constant
from estimation.core.findings import Answer, Place, answer, finding
from estimation.techniques import Outflow

_NOTHING = constant(Decimal(0), "%").named("Share that it removes of this substance")


class Controls:
    def __init__(self, devices: list[Fitted], trace: Trace, estimates: list[Estimated]):
        self._devices, self._trace = devices, trace
        self._wastes = [estimated for estimated in estimates if not estimated.to_air]
        self._unducted: dict[Fitted, list[str]] = {}
        self.treated: set[str] = set()  # The substances that a device took something from.

    def apply(self, results: list[Result]) -> list[Result]:
        """The results after every device: what is passed, what escapes and what is caught."""
        if not self._devices:
            return results
        controlled = [result for result in results if not result.to_air]
        for entering in by_substance(result for result in results if result.to_air).values():
            current, has_stack = entering, any(result.to == AIR_POINT for result in entering)
            for fitted in self._devices:
                self._check(fitted, entering, current)
                current = [new for old in current for new in self._treat(fitted, old, has_stack=has_stack)]
            controlled += map(self._as_measured, current)
            self._check_escape(entering, current)
        self._ask_about_ducts()
        self._ask_about_idle_devices(results)
        return controlled

    def treatments(self, results: list[Result]) -> dict[Result, object]:
        """Two results with the same treatment keep their ratio through the devices."""
        stacks = {result.substance for result in results if result.to == AIR_POINT}
        return {
            result: {
                fitted: removal.value if (removal := fitted.removal_of(result)) else None
                for fitted in self._devices
                if _acts(fitted, result, has_stack=result.substance in stacks)
            }
            for result in results
        }

    def _treat(self, fitted: Fitted, result: Result, *, has_stack: bool) -> list[Result]:
        if not _acts(fitted, result, has_stack=has_stack):
            return [result]
        row, about = fitted.row, self._trace.about(result.substance)
        removal = fitted.removal_of(result) if result.worked_back or fitted.treats(result) else _NOTHING
        if removal is None:
            self._lose(fitted, result)
            return []
        if result.worked_back is None and not row.removal and removal.value:
            result = replace(result, weaknesses=(*result.weaknesses, "a default control efficiency"))
        if result.to == AIR_FUGITIVE and not row.capture and fitted.device.needs_duct:
            self._unducted.setdefault(fitted, []).append(result.substance)
        self.treated.add(result.substance)

        capture = None if result.worked_back and not result.worked_back.escapes else row.capture
        reaching, condensable = result.kg, result.condensable
        if capture:
            reaching = (reaching * capture).named(f"{about}, captured by: {fitted.name}")
            condensable = condensable and condensable * capture
            self._trace.enter(Fate.CAPTURED, result, reaching, fitted.origin)
        removed = removal * row.uptime if row.uptime else removal
        if condensable and fitted.passes_condensables:
            catchable = (reaching - condensable).at_least(reaching * 0).named(f"{about}, filterable")
            caught = (catchable * removed).named(f"{about}, caught by: {fitted.name}")
            passed = reaching - caught
        else:
            caught = (reaching * removed).named(f"{about}, caught by: {fitted.name}")
            passed, condensable = reaching * (1 - removed), condensable and condensable * (1 - removed)
        passed = passed.named(f"{about}, after: {fitted.name}")

        outcome = [replace(result, kg=passed, to=AIR_POINT if capture else result.to, condensable=condensable)]
        if capture:
            escaped = (result.kg * (1 - capture)).named(f"{about}, not captured by: {fitted.name}")
            outcome.append(_finished(result, escaped, AIR_FUGITIVE))
        return outcome + (self._catch(fitted, result, caught) if removal is not _NOTHING else [])

    def _catch(self, fitted: Fitted, result: Result, caught: Figure) -> list[Result]:
        to, reference = fitted.row.residue_to, fitted.place.reference
        records = [waste for waste in self._wastes if result.substance in waste.substances]
        if not to:
            self._trace.enter(Fate.REMOVED, result, caught, fitted.origin)
            return []
        catch = _finished(result, caught, to)
        if record := next((waste for waste in records if reference in (waste.estimate.replaces or [])), None):
            self._trace.replace(catch, record.origin)
            return []
        for waste in records:
            if waste.on.to == to and not waste.estimate.says_how_it_combines:
                place = waste.on.place
                same = answer("It is the catch, and stands instead of it", place.at("replaces"), [reference])
                further = answer("It is another waste, so add them", place.at("adds"), True)
                question = (
                    f"{waste.on.about}: is {waste.label} the catch of “{fitted.name}”, which goes to the same place?"
                )
                self._trace.doubts.append(Doubt(place.at("replaces"), question, (same, further), result.substance))
        return [catch]

    def _as_measured(self, result: Result) -> Result:
        """What passes devices that never stop is the measurement itself."""
        back = result.worked_back
        if back and not any(fitted.is_bypassed for fitted in self._devices if fitted.place in back.removals):
            return replace(back.measured, within=result.within)
        return result

    def _lose(self, fitted: Fitted, result: Result) -> None:
        message = (
            f"{self._trace.about(result.substance)}: the share that “{fitted.name}” removes is needed, since no "
            "default is published for it."
        )
        lack = finding("missing-input", message, fitted.place.at("removal"), substance=result.substance)
        self._trace.lose(Gap(result.substance, result.to, fitted.origin, lack), result.kg)

    def _warn(self, code: str, message: str, place: Place, about: list[Result]) -> None:
        substance = about[0].substance
        message = f"{self._trace.about(substance)}: {message}"
        self._trace.findings.append(finding(code, message, place, substance=substance, figures=[kilograms(about)]))

    def _check(self, fitted: Fitted, entering: list[Result], current: list[Result]) -> None:
        """`entering` is what the source gives off, and `current` is what the earlier devices have left of it."""
        if not (treated := [result for result in entering if fitted.treats(result)]):
            return
        built_in = [result for result in treated if result.factor and result.factor.controlled]
        if built_in and not fitted.row.additional:
            message = (
                f"the factor already allows for a control, so “{fitted.name}” is not applied to it again. If it is a "
                "further device, say so."
            )
            self._warn("double-control", message, fitted.place.at("device"), built_in)

        stack = [result for result in entering if result.to == AIR_POINT]
        skipped = [result for result in current if result.to == AIR_FUGITIVE and result.before_control]
        if stack and not fitted.row.capture and kilograms(skipped).exceeds(kilograms(stack)):
            message = (
                f"“{fitted.name}” treats the {kilograms(stack)} from the stack, and not the larger fugitive "
                f"{kilograms(skipped)}. If that reaches the device too, say what share does."
            )
            self._warn("control-skipped", message, fitted.place.at("capture"), skipped)

    def _check_escape(self, entering: list[Result], left: list[Result]) -> None:
        """A figure that allows for a control, and is no measurement, says nothing of what escapes or is caught."""
        given = [r for r in entering if r.to == AIR_POINT and not r.before_control and not r.measured_after_control]
        for fitted in self._devices if given else []:
            if not fitted.treats(given[0]) or fitted.row.additional:
                continue
            if fitted.lets_escape and all(result.to != AIR_FUGITIVE for result in left):
                message = (
                    f"only {fitted.row.capture} reaches “{fitted.name}”, and the rest has no figure. Enter that part "
                    "as a fugitive estimate that already allows for the controls."
                )
                self._warn("uncaptured", message, fitted.place.at("capture"), given)
            code, to = given[0].substance, fitted.row.residue_to
            if to and not any(code in waste.substances and waste.on.to == to for waste in self._wastes):
                place = fitted.place.at("residue_to")
                question = (
                    f"{self._trace.about(code)}: its figure already allows for “{fitted.name}”, so the catch has no "
                    "figure. How much of it goes there?"
                )
                answers = Answer("An estimate from the waste records"), answer("None of it", place, None)
                self._trace.doubts.append(Doubt(place, question, answers, code, may_move={(code, to): UNBOUNDED}))

    def _ask_about_ducts(self) -> None:
        for fitted, codes in self._unducted.items():
            place = fitted.place.at("capture")
            question = (
                f"{self._trace.source.title}: {self._names(codes)} is fugitive, and “{fitted.name}” treats only what "
                "is ducted to it. How much is?"
            )
            answers = (
                answer("All of it, so what passes leaves by a stack", place, "100 %"),
                answer("None of it", place, "0 %"),
                Answer("A part: give the share that reaches the device"),
            )
            self._trace.doubts.append(Doubt(place, question, answers))

    def _ask_about_idle_devices(self, results: list[Result]) -> None:
        """A figure from after a device counts as acted on, and so does one that is lost."""
        to_air = [result for result in results if result.to_air]
        lost = {gap.substance for gap in self._trace.gaps if gap.to in AIR}
        for fitted in self._devices:
            acts = (fitted.treats(result) if result.before_control else fitted.covers(result) for result in to_air)
            if fitted.row.no_effect or any(acts) or any(map(fitted.is_for, lost)):
                continue
            if untreated := [r.substance for r in results if _is_discharged_untreated(r) and fitted.covers(r)]:
                self._ask_about_discharge(fitted, untreated)
            elif to_air:
                self._ask_what_it_treats(fitted, list(dict.fromkeys(result.substance for result in to_air)))

    def _ask_what_it_treats(self, fitted: Fitted, codes: list[str]) -> None:
        place = fitted.place.at("substances")
        choices = [[code] for code in codes] if 1 < len(codes) <= MOST_OFFERED else []
        answers = [answer(f"It treats {self._names(chosen)}", place, chosen) for chosen in (*choices, codes)]
        answers += [Answer("It treats some of them: choose which")] if len(codes) > MOST_OFFERED else []
        answers.append(answer("It treats none of them", place.at("no_effect"), True))
        question = f"{self._trace.source.title}: “{fitted.name}” acts on nothing that it emits. What does it treat?"
        self._trace.doubts.append(Doubt(place, question, tuple(answers)))

    def _ask_about_discharge(self, fitted: Fitted, codes: list[str]) -> None:
        place = fitted.place.at("no_effect")
        question = (
            f"{self._trace.source.title}: “{fitted.name}” is applied only to what goes to air, and no "
            f"{self._names(codes)} does. Is the figure what leaves after it?"
        )
        answers = answer("Yes, so the device changes nothing", place, True), Answer("No: correct the estimate")
        self._trace.doubts.append(Doubt(place, question, answers, may_lower=frozenset(codes)))

    def _names(self, codes: list[str]) -> str:
        return display.series((self._trace.library.substances[code].short_name for code in codes), most=4)


def _acts(fitted: Fitted, result: Result, *, has_stack: bool) -> bool:
    """A device with no stated capture sits in the stack, if the source has one for this substance."""
    if result.worked_back:
        return fitted.place in result.worked_back.removals
    is_untreated = result.before_control or (result.allows_for_control and fitted.row.additional)
    is_left = result.to == AIR_FUGITIVE and has_stack and not fitted.row.capture
    return is_untreated and not is_left and fitted.collects(result)


def _is_discharged_untreated(result: Result) -> bool:
    """An analysis of a waste or of wastewater is always of what leaves."""
    return result.before_control and not result.to_air and not isinstance(result.origin.estimate, Outflow)


def _finished(result: Result, kg: Figure, to: str) -> Result:
    """A part of a result that no later device acts on."""
    return replace(
        result, kg=kg, to=to, before_control=False, allows_for_control=False, worked_back=None, condensable=None
    )
