"""Choosing what burns a fuel. Each answer unfolds the next question beneath it, with no JavaScript."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.text import slugify

from estimation.library import Library
from estimation.library.equipment import NOT_SURE, answers_for, choose_equipment

NO_EQUIPMENT = "none"
_QUESTIONS = {"size": "Size", "burner": "Burner or type"}

Picked = dict[str, str]  # The answer to each question so far.


@dataclass
class Option:
    value: str
    label: str
    hint: str = ""
    is_picked: bool = False
    then: "Options | None" = None


@dataclass
class Options:
    name: str
    legend: str
    options: list[Option]


class EquipmentInput(forms.Widget):
    template_name = "wizard/_equipment.html"
    use_fieldset = True

    def __init__(self, library: Library, fuel: str):
        super().__init__()
        self.library, self.fuel = library, fuel

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Picked:
        picked = {"kind": data.get(name, "")}
        while (question := choose_equipment(self.library, self.fuel, **picked).question) and question not in picked:
            picked[question] = data.get(_input_name(name, picked), "")
        return picked

    def get_context(self, name: str, value: Picked | str | None, attrs: dict[str, Any] | None) -> dict[str, Any]:
        equipment = self.library.equipment_for(self.fuel)
        if not isinstance(value, dict):
            process = self.library.processes.get(value or "")
            value = answers_for(process, equipment) if process else {"kind": value or ""}
        kinds = dict.fromkeys(answers_for(process, equipment)["kind"] for process in equipment)
        options = [self._option(name, {"kind": kind}, value) for kind in kinds]
        hint = "Its emissions will then need a test, or a factor of your own."
        options.append(Option(NO_EQUIPMENT, "None of these", hint, value["kind"] == NO_EQUIPMENT))
        return {"id": (attrs or {}).get("id"), "group": Options(name, "", options)}

    def _option(self, name: str, path: Picked, picked: Picked) -> Option:
        *_, answer = path.values()
        option = Option(answer, "Not sure" if answer == NOT_SURE else answer, is_picked=path.items() <= picked.items())
        choice = choose_equipment(self.library, self.fuel, **path)
        if choice.equipment:
            default = f"“{choice.equipment.name}” is used, as the cautious choice." if choice.is_default else ""
            option.hint = f"{default} {choice.equipment.note}".strip()
        else:
            options = [self._option(name, path | {choice.question: a}, picked) for a in (*choice.options, NOT_SURE)]
            option.then = Options(_input_name(name, path), _QUESTIONS[choice.question], options)
        return option


class EquipmentField(forms.Field):
    """Gives the code of the equipment, `NO_EQUIPMENT`, or nothing if no kind is chosen."""

    widget: EquipmentInput

    def __init__(self, library: Library, fuel: str, **kwargs: Any):
        super().__init__(widget=EquipmentInput(library, fuel), **kwargs)
        self.choices = list(library.process_names.items())

    def to_python(self, value: Any) -> str:
        if value["kind"] in ("", NO_EQUIPMENT):
            return str(value["kind"])
        choice = choose_equipment(self.widget.library, self.widget.fuel, **value)
        if choice.equipment:
            return choice.equipment.code
        asked = _QUESTIONS.get(choice.question)
        raise forms.ValidationError(f"Answer “{asked}” too. “Not sure” will do." if asked else "Choose one.")


def _input_name(name: str, path: Picked) -> str:
    return ".".join([name, *map(slugify, path.values())])
