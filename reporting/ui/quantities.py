"""A quantity on a page: a box for the number, and a list of the units that fit."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple, Self

from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString

from estimation.core import display
from estimation.core.quantities import QuantityKind, split
from estimation.core.units import ratio, unit
from reporting.ui.forms import Select

_SIZE_WITHOUT_UNIT = re.compile(r"[x×] ?[0-9.,]+")  # What follows the count in "12 x 45".


class Typed(NamedTuple):
    number: str
    unit: str
    is_chosen: bool = False  # Whether the unit came from a list. A field with one unit has no list.

    @classmethod
    def of(cls, text: str) -> Self:
        """Stored text, as it goes back into the two inputs."""
        with suppress(ValueError):
            bound, low, high, symbol = split(text)
            return cls(f"{bound}{low}-{high}" if high else f"{bound}{low}", symbol and unit(symbol).symbol)
        return cls(text, "")

    def __bool__(self) -> bool:
        return bool(self.number)

    @property
    def other_unit(self) -> str:
        """The unit that is typed after the number, if it disagrees with the one chosen from the list."""
        with suppress(ValueError):
            if (symbol := split(self.number)[-1]) and self.is_chosen and self.unit:
                typed, chosen = unit(symbol), unit(self.unit)
                return "" if typed.measure == chosen.measure and ratio(typed, chosen) == 1 else typed.symbol
        return ""

    def __str__(self) -> str:
        with suppress(ValueError):
            if not (rest := split(self.number)[-1]) or _SIZE_WITHOUT_UNIT.fullmatch(rest):
                return f"{self.number} {self.unit}".strip()
        return self.number


class QuantityInput(forms.Widget):
    def __init__(self, kind: QuantityKind, label: str):
        super().__init__({"size": 11, "autocomplete": "off"})
        self.kind, self.label = kind, label
        self.units = () if "" in kind.units else kind.units

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Typed:
        return Typed(data.get(name, "").strip(), data.get(f"{name}.unit", self.kind.usual), f"{name}.unit" in data)

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        typed = value if isinstance(value, Typed) else Typed.of(value) if value else Typed("", self.kind.usual)
        attributes = flatatt(self.build_attrs(self.attrs, attrs))
        box = format_html('<input type="text" name="{}" value="{}"{}>', name, typed.number, attributes)
        return format_html('<div class="quantity">{}{}</div>', box, self._units(name, typed.unit, typed.other_unit))

    def _units(self, name: str, chosen: str, typed: str) -> str:
        """No unit is chosen for the reporter unless a mistake is out of the question."""
        symbols = list(dict.fromkeys([*self.units, *filter(None, [chosen, typed])]))
        if not symbols or symbols == [self.kind.usual]:
            return format_html("<span>{}</span>", display.symbol(self.kind.usual))
        prompt = [] if self.kind.usual else [("", "Unit…" if self.units else "No unit")]
        choices = prompt + [(symbol, display.symbol(symbol)) for symbol in symbols]
        return Select({"aria-label": f"Unit of {self.label}"}, choices).render(f"{name}.unit", chosen)


class QuantityField(forms.CharField):
    """Checks a quantity as the calculation will, and keeps it as text."""

    def __init__(self, kind: QuantityKind, *, label: str, **kwargs: Any):
        super().__init__(label=label, widget=QuantityInput(kind, label), **kwargs)
        self.kind = kind

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        if isinstance(value, Typed) and value.other_unit:
            typed, chosen = display.symbol(value.other_unit), display.symbol(value.unit)
            raise forms.ValidationError(
                f"Is this in {typed} or {chosen}? You typed “{value.number}”, and the list says {chosen}. "
                "Leave just the number in the box, and choose its unit from the list."
            )
        return text

    def validate(self, value: str) -> None:
        super().validate(value)
        try:
            if value:
                self.kind.read(value)
        except ValueError as fault:
            raise forms.ValidationError(str(fault)) from None

    def has_changed(self, initial: Any, data: Any) -> bool:
        return Typed.of(initial or "") != Typed.of(str(data))
