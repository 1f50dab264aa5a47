from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError

from estimation.core import display
from estimation.core.codes import AIR, ALL_VOCS
from estimation.library.tables import Device
from estimation.site import rows
from estimation.site.declarations import Declared, Question, questions
from reporting.reports.draft import Draft
from reporting.reports.models import Control
from reporting.wizard import results
from reporting.wizard.forms.base.declared import choosing
from reporting.wizard.forms.base.draft import hinted
from reporting.wizard.forms.base.rows import RowForm


class ControlForm(RowForm[Control]):
    model = rows.Control
    radios = ("device",)
    result_template = "wizard/results/source.html"

    @property
    def address(self) -> dict[str, Any]:
        return {"source": self.row.source.key}

    def asked(self, model: type[Declared]) -> Iterator[Question]:
        declared, library = questions(model), self.library
        devices = {code: hinted(device.name, self._advice(device)) for code, device in library.devices.items()}
        yield choosing(declared["device"], devices, label="What is fitted?")
        yield replace(declared["capture"], label="How much of the emission reaches it?")
        hint = f"{declared['removal'].hint} Leave it blank only if the device has a default above."
        yield replace(declared["removal"], label="How much of that does it remove?", hint=hint)
        away = {code: name for code, name in library.destination_names.items() if code not in AIR}
        yield choosing(declared["residue_to"], away, label="Where does the catch go?")
        hint = "Tick none if it treats just what its kind usually does."
        yield choosing(declared["substances"], self._treatable(), hint=hint, rare=True)
        yield declared["uptime"]

    def blank_label(self, question: Question) -> str:
        return "It is destroyed, or goes back into the process"

    def _advice(self, device: Device) -> str:
        treats = display.series(self._name(code) for code in device.applies_to)
        default = f"The default is to remove {device.default_removal}." if device.default_removal else "No default."
        return f"For {treats}. {default}" if treats else "Say what it treats, under “More detail”."

    def _treatable(self) -> dict[str, str]:
        """What the source emits to air, then whatever else is reportable, in case its estimate is still to come."""
        emissions = self.draft.emissions_at(self.row.source)
        emitted = [result.substance for result in emissions.uncontrolled if result.to_air] if emissions else []
        codes = [ALL_VOCS, *self.row.answers.get("substances", []), *emitted, *self.draft.assessment.substances]
        return {code: self._name(code) for code in codes}

    def _name(self, code: str) -> str:
        return "All VOCs" if code == ALL_VOCS else self.library.substances[code].short_name

    def clean_device(self) -> str:
        if not (device := str(self.cleaned_data["device"])):
            raise ValidationError("Choose one.")
        return device

    def result(self, after: Draft) -> dict[str, Any]:
        return results.source(after, self.row.source)
