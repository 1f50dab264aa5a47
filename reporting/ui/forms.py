"""What every form on the site shares: how it is drawn, and how it refuses to overwrite someone else's save."""

import hashlib
import json
from collections.abc import Iterator
from html import escape
from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Layout
from django import forms
from django.forms.renderers import TemplatesSetting
from django.forms.utils import flatatt
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.safestring import SafeString


class SiteFormHelper(FormHelper):  # type: ignore[misc]
    """The summary of errors, then the fields in the site's style. The page has the form's tag and its buttons."""

    template = "ui/laid_out_form.html"
    field_template = "ui/field.html"

    def __init__(self, form: forms.BaseForm, *parts: object):
        super().__init__()
        self.layout = Layout(*(parts or (field.name for field in form.visible_fields())))


class SiteForm(forms.BaseForm):
    """The base form. To group its fields, override `helper` and give crispy's layout objects as the `parts`."""

    @property
    def helper(self) -> FormHelper:
        return SiteFormHelper(self)


class Renderer(TemplatesSetting):
    """Lays out `{{ form }}` with crispy, unless the form has a template of its own."""

    form_template_name = "ui/form.html"
    field_template_name = "ui/field.html"

    def render(self, template_name: str, context: dict[str, Any], request: HttpRequest | None = None) -> str:
        if template_name == self.form_template_name:  # A plain form, such as one of allauth's, has no helper.
            form = context["form"]
            context = {**context, "helper": getattr(form, "helper", None) or SiteFormHelper(form)}
        return super().render(template_name, context, request)


class Select(forms.Select):
    """Drawn directly, because a template for each option is most of the cost of a long form."""

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        attributes = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, attributes, _options(self.choices, value or ""))


def _options(choices: Any, chosen: str) -> SafeString:
    def option(value: object, label: Any) -> str:
        if isinstance(label, list | tuple):
            return f'<optgroup label="{escape(str(value))}">{_options(label, chosen)}</optgroup>'
        selected = " selected" * (str(value) == str(chosen))
        return f'<option value="{escape(str(value))}"{selected}>{escape(str(label))}</option>'

    return SafeString("".join(option(*choice) for choice in choices))


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class StaleSaveMixin(SiteForm):
    """Refuses a stale page once, keeping what was typed in it and showing what was saved meanwhile.

    The revision is a hash of what the form edits, so saves elsewhere in the same report do not make it stale.
    """

    STALE = (
        "This was changed after you opened the page, by an earlier save or by someone else. This save is not made "
        "yet. Compare it with the values marked “Saved meanwhile”, then save again to keep yours."
    )
    is_stale = False

    @property
    def stored(self) -> object:
        """What the form would overwrite."""
        return self.initial

    @property
    def revision(self) -> str:
        """The value for the page's hidden `revision` input. Once refused, a page takes the current one."""
        return self.data.get("revision", "") if self.is_bound and not self.is_stale else revision_of(self.stored)

    def clean(self) -> dict[str, Any] | None:
        if self.data.get("revision") != revision_of(self.stored) and self.would_overwrite():
            self.is_stale = True
            self.add_error(None, self.STALE)
            self.show_differences()
        return super().clean()

    def would_overwrite(self) -> bool:
        """Not if the page holds just what is stored, as it does at the second of a double click."""
        return self.has_changed()

    def show_differences(self) -> None:
        for name in self.changed_data:
            saved = ", ".join(_shown(self.fields[name], self[name].initial)) or "nothing"
            self.fields[name].saved_meanwhile = saved  # type: ignore[attr-defined]


def revision_of(stored: object) -> str:
    return hashlib.sha256(json.dumps(stored, sort_keys=True, default=str).encode()).hexdigest()[:16]


def _shown(field: forms.Field, value: Any) -> Iterator[str]:
    labels = {True: "ticked"} if isinstance(field, forms.BooleanField) else dict(_flat(getattr(field, "choices", [])))
    for item in value if isinstance(value, list) else [value]:
        if item not in (None, ""):
            yield str(labels.get(item, item))


def _flat(choices: Any) -> Iterator[tuple[Any, Any]]:
    for value, label in choices:
        yield from _flat(label) if isinstance(label, list | tuple) else [(value, label)]
