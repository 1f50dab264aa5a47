"""What a purchase list does to the materials that the draft already has."""

import re
from difflib import get_close_matches

from django import forms

from estimation.core.codes import NOT_LISTED, TOTAL_VOC
from estimation.readers.purchases import PurchasedProduct
from reporting.reports.models import Material
from reporting.uploads.forms.columns import ONCE, ColumnsForm

KEEP, REMOVE = "keep", "remove"
_NEW = "as:"  # Starts an answer that names the product which replaces a material.
_MOST_OFFERED = 10


class Earlier:
    """A material with a product's name is replaced. Any other is left, unless it is like a product that is new.

    Then the list may be a correction or a second supplier's, so the form asks. `replaced` is by the product's name in
    lower case, and `left` has each material with the field that could remove it.
    """

    def __init__(self, form: ColumnsForm, products: list[PurchasedProduct]):
        self.form = form
        names = {product.name.casefold() for product in products}
        self.replaced = {row.name.casefold(): row for row in form.draft.materials if row.name.casefold() in names}
        self.removed: list[Material] = []
        self.left: list[tuple[str, forms.BoundField | None]] = []
        self._names, self._new = names, [p for p in products if p.name.casefold() not in self.replaced]
        self._drawn_on = {key for estimate in form.draft.estimates for key in estimate.materials}
        taken = set(self.replaced.values())
        for row in form.draft.materials:
            if row not in taken:
                self._settle(row)
        if sum(name.startswith(ONCE) for name in form.errors) > 1 and not form.answer("rest"):
            form.add_error("rest", "Answer for all of them here, or for each below.")

    def _settle(self, row: Material) -> None:
        form, name, alike = self.form, ONCE + row.key, self._alike(row)
        is_in_doubt = bool(alike) or _stem(row.name) in self._names
        choices = {"": "Choose…" if is_in_doubt else "Leave it as it is"} | (
            {KEEP: "Keep it as well"} if is_in_doubt else {}
        )
        choices |= {_NEW + product: f"Replace it with {product}" for product in alike}
        choices |= {} if row.key in self._drawn_on else {REMOVE: "Remove it"}
        form.select(name, described(row), choices)
        answer = form.answer(name) or (form.answer("rest") if is_in_doubt else KEEP)
        if is_in_doubt:
            form.asked.setdefault("Already in the draft, and like something in this list", []).append(form[name])
        if answer == KEEP:
            self.left.append((described(row), None if is_in_doubt else form[name]))
        elif answer not in choices:
            form.add_error(name, "Does this list replace it?")
        elif answer == REMOVE:
            self.removed.append(row)
            if not is_in_doubt:
                form.asked.setdefault("Already in the draft", []).append(form[name])
        elif self.replaced.setdefault(answer.removeprefix(_NEW).casefold(), row) is not row:
            form.add_error(name, "That product already replaces another material.")

    def _alike(self, row: Material) -> list[str]:
        """The new products that have much the same name, or hold one of its substances."""
        held = {part.get("substance") for part in row.answers.get("contents", [])} - {NOT_LISTED, TOTAL_VOC}
        stems = {_stem(product.name): product.name for product in self._new}
        named = [stems[stem] for stem in get_close_matches(_stem(row.name), stems, cutoff=0.8)]
        sharing = [new.name for new in self._new if any(part.substance in held for part in new.ingredients)]
        return list(dict.fromkeys(named + sharing))[:_MOST_OFFERED]


def described(row: Material) -> str:
    amount = row.answers.get("amount") or row.answers.get("purchased")
    return f"{row.name}, {amount}" if amount else row.name


def _stem(name: str) -> str:
    """Without the number that tells two materials of one name apart."""
    return re.sub(r" \(\d+\)$", "", name.casefold())
