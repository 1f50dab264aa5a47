"""Control devices, which act in series on a source's results to air."""

from dataclasses import dataclass, field, replace

from estimation.calculation.results import Result, by_substance, kilograms
from estimation.core.codes import AIR_FUGITIVE, AIR_POINT
from estimation.core.figures import Citation, Figure
from estimation.core.findings import Finding, Place, finding
from estimation.inputs.report import Source
from estimation.library import Library
from estimation.library.tables import Device
from estimation.site.rows import Control


@dataclass
class Controls:
    source: Source
    library: Library
    findings: list[Finding] = field(default_factory=list)

    def apply(self, results: list[Result]) -> list[Result]:
        """The results after every device: what is passed, what escapes and what is caught."""
        if not self.source.controls:
            return results
        controlled = [result for result in results if not result.to_air]
        for substance, entering in by_substance(result for result in results if result.to_air).items():
            current = entering
            for place, control in self.source.placed("controls", self.source.controls):
                if substance in self._treated(control):
                    self._check(control, place, entering, current)
                    current = [new for old in current for new in self._treat(control, place, old, entering)]
            controlled += current
        return controlled

    def check_capture(self, results: list[Result]) -> None:
        """Warn where a hood lets part of a substance escape, and the source's results hold no such part."""
        for place, control in self.source.placed("controls", self.source.controls):
            if not control.capture or control.capture.value == 1:
                continue
            treated = self._treated(control)
            for to_air in by_substance(r for r in results if r.to_air and r.substance in treated).values():
                if all(result.to == AIR_POINT for result in to_air):
                    message = (
                        f"only {control.capture} reaches “{self._device(control).name}”, and the rest has no figure. "
                        "Enter that part as a fugitive estimate that already allows for the controls (in a report "
                        "file, controlled = true)."
                    )
                    self._warn("uncaptured", message, place.at("capture"), to_air)

    def _device(self, control: Control) -> Device:
        return self.library.devices[control.device]

    def _treated(self, control: Control) -> frozenset[str]:
        return self.library.expand(control.substances or self._device(control).applies_to)

    def _treat(self, control: Control, place: Place, result: Result, entering: list[Result]) -> list[Result]:
        if not result.before_control or (result.to == AIR_FUGITIVE and _leaves_fugitives(control, entering)):
            return [result]
        device = self._device(control)
        about = self._about(result.substance)
        removal = control.removal or self._default_removal(control, result.substance)
        if removal is None:
            message = (
                f"{about}: the share that “{device.name}” removes is needed, since no default is published for it."
            )
            self.findings.append(finding("missing-input", message, place.at("removal"), substance=result.substance))
            return []
        if not control.removal:
            result = replace(result, weaknesses=(*result.weaknesses, "a default control efficiency"))

        removed = removal * control.uptime if control.uptime else removal
        reaching = result.kg * control.capture if control.capture else result.kg
        passed = (reaching * (1 - removed)).named(f"{about}, after: {device.name}")
        outcome = [replace(result, kg=passed, to=AIR_POINT if control.capture else result.to)]
        if control.capture:
            escaped = (result.kg * (1 - control.capture)).named(f"{about}, not captured by: {device.name}")
            outcome.append(replace(result, kg=escaped, to=AIR_FUGITIVE, before_control=False))
        if control.residue_to:
            caught = (reaching * removed).named(f"{about}, caught by: {device.name}")
            outcome.append(replace(result, kg=caught, to=control.residue_to, before_control=False))
        return outcome

    def _default_removal(self, control: Control, substance: str) -> Figure | None:
        device = self._device(control)
        if device.default_removal and substance in self.library.expand(device.applies_to):
            citation = Citation(device.document, row=("controls", device.code)) if device.document else None
            return device.default_removal.named("Share that it removes (default)", citation, device.note)
        return None

    def _about(self, substance: str) -> str:
        return f"{self.library.substances[substance].short_name} from {self.source.title}"

    def _warn(self, code: str, message: str, place: Place, about: list[Result]) -> None:
        substance = about[0].substance
        message = f"{self._about(substance)}: {message}"
        self.findings.append(finding(code, message, place, substance=substance, figures=[kilograms(about)]))

    def _check(self, control: Control, place: Place, entering: list[Result], current: list[Result]) -> None:
        """`entering` is what the source gives off, and `current` is what the earlier devices have left of it."""
        name = self._device(control).name
        if built_in := [result for result in entering if result.factor and result.factor.controlled]:
            message = f"the factor already allows for a control, so “{name}” is not applied to it again."
            self._warn("double-control", message, place.at("device"), built_in)

        stack = kilograms(result for result in entering if result.to == AIR_POINT)
        skipped = [result for result in current if result.to == AIR_FUGITIVE and result.before_control]
        if _leaves_fugitives(control, entering) and kilograms(skipped).exceeds(stack):
            message = (
                f"“{name}” treats the {stack} from the stack, and not the larger fugitive {kilograms(skipped)}. "
                "If that reaches the device too, say what share does."
            )
            self._warn("control-skipped", message, place.at("capture"), skipped)


def _leaves_fugitives(control: Control, entering: list[Result]) -> bool:
    """A device with no stated capture is taken to sit in the stack, if the source has one for this substance."""
    return control.capture is None and any(result.to == AIR_POINT for result in entering)
