"""Editing an organisation's product or factor, outside any report."""

from collections.abc import Iterable, Iterator
from typing import Any

from django import forms
from django.http import QueryDict
from pydantic import ValidationError

from estimation.core import kinds
from estimation.core.problems import problems_in
from estimation.library import Library
from estimation.site import materials
from estimation.site.declarations import Codes, Declared, Prompt, prompts
from estimation.techniques import TECHNIQUES
from reporting.catalogue.copies import OWN_FACTOR
from reporting.catalogue.models import OwnFactor, Product
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Material
from reporting.ui.forms import Select, StaleSaveMixin
from reporting.ui.quantities import QuantityField
from reporting.wizard.forms.material import MaterialForm


def products_of(organisation_id: int, but: Product | None = None) -> Iterator[Answers]:
    """As materials, for what they say that their ingredients are."""
    for product in Product.objects.filter(organisation=organisation_id):
        if product != but:
            yield product.answers | {"name": product.name}


class _NoReport(Draft):
    """All that a material's form needs of a draft."""

    def __init__(self, library: Library):
        self.library, self.doubts = library, []


class ProductForm(MaterialForm):
    """A material's form, without its amount."""

    def __init__(self, product: Product, library: Library, data: QueryDict | None):
        self.product = product
        super().__init__(_NoReport(library), data, Material(name=product.name, answers=product.answers))
        self["name"].label = "Name of the product"
        self["density"].help_text = "Needed if it is bought by volume."

    def other_materials(self, draft: Draft, row: Material) -> Iterable[Answers]:
        return products_of(self.product.organisation_id, but=self.product)

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        return (q for q in super().asked(model) if model is not self.model or q.name in ("name", *Product.copied))

    def clean(self) -> dict[str, Any] | None:
        super().clean()
        if not self.errors:
            namesake = Product.called(self.cleaned_data["name"], self.product.organisation_id)
            if namesake.name and namesake != self.product:
                self.add_error("name", "The organisation already has a product of this name.")
            self._refuse_faults()
        return None

    def _refuse_faults(self) -> None:
        data, context = self.answers | {"key": "product", "amount": "1 t"}, {"library": self.library, "draft": True}
        try:
            materials.Material.model_validate(data, context=context)
        except ValidationError as error:
            for problem in problems_in(error):
                field = self.blamed(self.row, problem)
                self.add_error(field.name if field else None, problem.message)


class FactorForm(StaleSaveMixin, forms.Form):
    name = forms.CharField(label="What it is for", help_text="Such as “Drum filler, uncontrolled”.", max_length=200)
    substance = forms.ChoiceField(widget=Select)
    factor = QuantityField(kinds.FACTOR, label="Emission factor")
    origin = forms.ChoiceField(label="Where it is from", widget=forms.RadioSelect)
    citation = forms.CharField(label="Document and table", max_length=200)

    def __init__(self, factor: OwnFactor, library: Library, data: QueryDict | None):
        super().__init__(data, initial=factor.answers | {"name": factor.name}, use_required_attribute=False)
        origins = prompts(TECHNIQUES[OWN_FACTOR])["origin"].takes
        assert isinstance(origins, Codes)
        self.fields["substance"].choices = {"": "Choose…"} | library.substance_names  # type: ignore[attr-defined]
        self.fields["origin"].choices = origins.names(library)  # type: ignore[attr-defined]
