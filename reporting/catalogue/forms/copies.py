"""One page that copies products and factors into a draft, and from it."""

from collections.abc import Iterator
from dataclasses import dataclass

from django import forms
from django.http import QueryDict

from estimation.core import kinds
from reporting.catalogue.copies import OWN_FACTOR, Copies, CopyDifference, Row, is_described
from reporting.catalogue.models import OwnFactor, Product
from reporting.reports.draft import Draft
from reporting.reports.models import Estimate, Material
from reporting.ui.forms import Select, SiteForm
from reporting.ui.quantities import QuantityField

TAKE, KEEP, GIVE = "take", "keep", "give"
_DECISIONS = {
    TAKE: "Use the organisation’s",
    KEEP: "Keep this report’s",
    GIVE: "Keep this report’s, and make it the organisation’s",
}


@dataclass
class CopyChoice:
    """An item, a row or a difference, with the fields that ask about it."""

    about: CopyDifference | Product | OwnFactor | Row
    fields: list[forms.BoundField]


class CopiesForm(SiteForm, forms.Form):
    """A field is named for the version that the page showed, so an answer about an older one does nothing."""

    all = forms.BooleanField(label="All of these", required=False)

    def __init__(self, draft: Draft, data: QueryDict | None):
        super().__init__(data, use_required_attribute=False)
        self.draft, self.copies = draft, Copies(draft)
        originals, own = self.copies.originals, {"organisation": self.copies.organisation_id}
        held = set(originals.values())
        self.differences = list(map(self._difference, self.copies.differences))
        self.products = [self._product(product) for product in Product.objects.filter(**own) if product not in held]
        self.factors = list(map(self._factor, OwnFactor.objects.filter(**own)))
        self.rows = [self._row(row) for row, item in originals.items() if not item and is_described(row)]

    def _field(self, name: str, field: forms.Field) -> forms.BoundField:
        self.fields[name] = field
        return self[name]

    def _difference(self, difference: CopyDifference) -> CopyChoice:
        row = difference.row
        title = row.name if isinstance(row, Material) else f"{difference.item}, at {row.source}"
        field = forms.ChoiceField(label=title, choices=_DECISIONS, widget=forms.RadioSelect, required=False)
        return CopyChoice(difference, [self._field(f"decide-{row.key}-{difference.item.version}", field)])

    def _product(self, product: Product) -> CopyChoice:
        ticked = forms.BooleanField(label=product.name, required=False)
        amount = QuantityField(kinds.AMOUNT, label=f"Amount of {product} used", required=False)
        return CopyChoice(
            product, [self._field(f"add-{product.stamp}", ticked), self._field(f"amount-{product.stamp}", amount)]
        )

    def _factor(self, factor: OwnFactor) -> CopyChoice:
        choices = [("", "Do not add it"), *((source.key, source.name) for source in self.draft.sources)]
        field = forms.ChoiceField(label=f"Add “{factor}” to", choices=choices, widget=Select, required=False)
        return CopyChoice(factor, [self._field(f"use-{factor.stamp}", field)])

    def _row(self, row: Row) -> CopyChoice:
        title = row.name if isinstance(row, Material) else f"The factor for {self.draft.names_of(row)} at {row.source}"
        return CopyChoice(row, [self._field(f"give-{row.key}", forms.BooleanField(label=title, required=False))])

    @property
    def is_stale(self) -> bool:
        """Whether something was answered that the page no longer asks."""
        asked = ("decide-", "add-", "amount-", "use-")
        answered = (name for name, answer in self.data.items() if answer and not name.endswith(".unit"))
        return any(name.startswith(asked) and name not in self.fields for name in answered)

    def save(self, by: object) -> list[Row]:
        """The rows that were added to the draft."""
        for line in self.differences:
            assert isinstance(line.about, CopyDifference)
            self._settle(line.about, self._answers(line)[0], by)
        for line in self.rows:
            if isinstance(line.about, Row) and (self.cleaned_data["all"] or self._answers(line)[0]):
                self.copies.give(line.about, by)
        added = list(self._added())
        for item, row in added:
            self.copies.take(item, row)
        return [row for _, row in added]

    def _answers(self, line: CopyChoice) -> list[str]:
        return [self.cleaned_data[field.name] for field in line.fields]

    def _settle(self, difference: CopyDifference, decision: str, by: object) -> None:
        if decision == TAKE:
            self.copies.take(difference.item, difference.row)
        elif decision == GIVE:
            self.copies.give(difference.row, by, difference.item)
        elif decision == KEEP:
            self.copies.decide(difference.item)

    def _added(self) -> Iterator[tuple[Product | OwnFactor, Row]]:
        report, originals = self.draft.report, self.copies.originals
        used = {(row.source, item) for row, item in originals.items() if isinstance(row, Estimate)}
        for line in (*self.products, *self.factors):
            item, answers = line.about, self._answers(line)
            if isinstance(item, Product) and any(answers):
                yield (
                    item,
                    Material(report=report, name=item.name, answers={"amount": answers[1]} if answers[1] else {}),
                )
            source = self.draft.sources.get(answers[0]) if isinstance(item, OwnFactor) else None
            if isinstance(item, OwnFactor) and source and (source, item) not in used:
                source.withdraw([item.answers["substance"]])
                yield item, Estimate(report=report, source=source, technique=OWN_FACTOR)
