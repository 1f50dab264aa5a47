from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.http import QueryDict

from estimation.core import display
from estimation.core.codes import AIR, ALL_DUST, ALL_VOCS, DUSTS, GROUPS, TOTAL_VOC
from estimation.library.tables import Device
from estimation.site import rows
from estimation.site.declarations import Declared, Prompt, prompts
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Control
from reporting.wizard import results
from reporting.wizard.forms.base.declared import choosing
from reporting.wizard.forms.base.draft import hinted
from reporting.wizard.forms.base.rows import RowForm


class ControlForm(RowForm[Control]):
    model = rows.Control
    radios = ("device",)
    result_template = "wizard/results/source.html"

    def __init__(self, draft: Draft, data: QueryDict | None, row: Control, substance: str = ""):
        """`substance` is the one from whose page it is being added, and which it therefore treats."""
        self.substance = substance if substance in draft.library.substances else ""
        super().__init__(draft, data, row)

    @property
    def address(self) -> dict[str, Any]:
        return {"source": self.row.source.key, "substance": self.substance}

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        declared, library = prompts(model), self.library
        devices = {code: hinted(device.name, self._advice(device)) for code, device in library.devices.items()}
        yield choosing(declared["device"], devices, label="What is fitted?")
        yield replace(declared["capture"], label="How much of the emission reaches it?")
        hint = f"{declared['removal'].hint} Leave it blank only if the device has a default above."
        yield replace(declared["removal"], label="How much of that does it remove?", hint=hint)
        away = {code: name for code, name in library.destination_names.items() if code not in AIR}
        yield choosing(
            declared["residue_to"],
            away,
            label="Where does the catch go?",
            blank="It is destroyed, or goes back into the process",
        )
        yield self._what_it_treats(declared["substances"])
        yield from (declared["uptime"], declared["additional"])

    def _what_it_treats(self, prompt: Prompt) -> Prompt:
        names = self._treatable()
        if not self.substance:
            return choosing(prompt, names, hint="Tick none if it treats just what its kind usually does.", rare=True)
        name = self._name(self.substance)
        names = {code: names[code] for code in (*GROUPS, *self.draft.assessment.substances) if code != self.substance}
        hint = f"With none ticked, a device made for {name} treats all that its kind does, and any other just {name}."
        return choosing(prompt, names, label=f"It treats {name}. What else?", hint=hint, rare=False)

    @property
    def answers(self) -> Answers:
        answers = super().answers
        if self.substance and ("substances" in answers or not self._is_usual(answers.get("device", ""))):
            answers["substances"] = [self.substance, *answers.get("substances", [])]
        return answers

    def _is_usual(self, device: str) -> bool:
        """Whether a device of this kind treats the page's substance without being told to."""
        usual = self.library.devices[device].applies_to if device in self.library.devices else ()
        is_voc = self.substance == TOTAL_VOC or self.substance in self.library.named_vocs
        return (
            self.substance in usual or (is_voc and ALL_VOCS in usual) or (self.substance in DUSTS and ALL_DUST in usual)
        )

    def _advice(self, device: Device) -> str:
        treats = display.series(self._name(code) for code in device.applies_to)
        default = f"The default is to remove {device.default_removal}." if device.default_removal else "No default."
        return f"Treats: {treats}. {default}" if treats else "Say what it treats, below."

    def _treatable(self) -> dict[str, str]:
        """What the source emits to air, then whatever else is reportable, in case its estimate is still to come."""
        emissions = self.draft.emissions_at(self.row.source)
        emitted = [result.substance for result in emissions.uncontrolled if result.to_air] if emissions else []
        codes = [*GROUPS, *self.row.answers.get("substances", []), *emitted, *self.draft.assessment.substances]
        return {code: self._name(code) for code in codes}

    def _name(self, code: str) -> str:
        return GROUPS.get(code) or self.library.substances[code].short_name

    def clean_device(self) -> str:
        if not (device := str(self.cleaned_data["device"])):
            raise ValidationError("Choose one.")
        return device

    def result(self, after: Draft) -> dict[str, Any]:
        device = self.library.devices.get(self.row.device)
        treated = self.row.answers.get("substances") or (device.applies_to if device else ())
        emissions, codes = after.emissions_at(self.row.source), self.library.expand(treated)
        unmoved = [
            self._name(result.substance)
            for result in (emissions.uncontrolled if emissions else ())
            if result.origin.estimate and result.to_air and not result.before_control and result.substance in codes
        ]
        return results.source(after, self.row.source) | {
            "treats": display.series(map(self._name, treated), most=20),
            "unmoved": display.series(dict.fromkeys(unmoved)),
        }
