"""The question about each ingredient of a purchase list that the library does not name."""

from django import forms

from estimation.core.chemistry import LONGEST_FORMULA
from estimation.core.codes import NOT_LISTED
from estimation.readers.ingredients import Match, Meaning
from estimation.readers.ingredients.meanings import GENERAL
from estimation.readers.purchases import LEAVE_OUT, LEFT_OUT
from reporting.uploads.forms.table import TableForm

FATES = {NOT_LISTED: GENERAL[NOT_LISTED], LEFT_OUT: LEAVE_OUT.label}


class IngredientQuestion:
    """One answer serves every product that has the ingredient. A suggestion is the answer until it is changed."""

    def __init__(self, form: TableForm, match: Match):
        self.form, self.match = form, match
        usual = FATES.get(form.answer("others"))
        choices = [("", f"{usual} (as for all)" if usual else "Finish later"), *match.choices(form.library)]
        title = f"{match.name} ({match.cas})" if match.cas and match.cas not in match.name else match.name
        default = match.suggested.code if match.suggested else ""
        self.field = form.decision(title, [*choices, (LEFT_OUT, LEAVE_OUT.label)], default)
        self.formula: forms.BoundField | None = None
        code = self.field.data
        self.meaning = LEAVE_OUT if code == LEFT_OUT else match.meaning(code, form.library)
        if self.meaning and self.meaning.lacks_metal_share:
            self.meaning = self._with_formula(self.meaning)

    def _with_formula(self, meaning: Meaning) -> Meaning:
        form, name = self.form, f"{self.field.name}-formula"
        form.fields[name] = forms.CharField(
            label=f"Formula of {self.match.name[:100]}, or its metal’s percentage (optional)",
            required=False,
            max_length=LONGEST_FORMULA,
            widget=forms.TextInput({"size": 18, "autocomplete": "off", "spellcheck": "false"}),
        )
        self.formula = form[name]
        typed = form.typed.setdefault(name, form.memory.decisions.get(name, "")).strip()
        try:
            return meaning.with_metal_share(typed) if typed else meaning
        except ValueError as fault:
            form.add_error(name, str(fault))
            form.asked.setdefault("Ingredients", []).extend([self.field, self.formula])
            return meaning
