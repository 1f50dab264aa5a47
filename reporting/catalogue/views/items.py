"""An organisation's products and factors. Any member sees them, and a preparer or a manager edits them."""

from typing import TypeVar
from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from estimation.library import Library
from factors.editions import library_of
from factors.models import Edition
from reporting.accounts.models import Organisation
from reporting.accounts.requests import SignedInRequest
from reporting.catalogue.forms.items import FactorForm, ProductForm
from reporting.catalogue.models import Item, OwnFactor, Product
from reporting.facilities.models import EDITORS
from reporting.reports.evidence import as_download
from reporting.wizard.pages import found

T = TypeVar("T", bound=Item)

_COPIES_STAY = "Reports keep their own copies. A draft whose copy differs is told, and can take the change."


def organisations(request: SignedInRequest) -> HttpResponse:
    own = list(Organisation.objects.visible_to(request.user))
    if not own:
        raise Http404
    if len(own) == 1:
        return redirect("catalogue:index", own[0].pk)
    return render(request, "catalogue/organisations.html", {"organisations": own})


def index(request: SignedInRequest, organisation: int) -> HttpResponse:
    context = {
        "organisation": get_object_or_404(Organisation.objects.visible_to(request.user), pk=organisation),
        "can_edit": Organisation.objects.visible_to(request.user, *EDITORS).filter(pk=organisation).exists(),
        "products": Product.objects.filter(organisation=organisation),
        "factors": OwnFactor.objects.filter(organisation=organisation),
        "library": _library(),
    }
    return render(request, "catalogue/index.html", context)


@transaction.atomic
def product(request: SignedInRequest, organisation: int, item: UUID | None = None) -> HttpResponse:
    product = _editable(request, Product, organisation, item)
    form = ProductForm(product, _library(), request.POST or None)
    if form.is_valid():
        return _saved(request, product.keep(form.cleaned_data["name"], form.answers, request.user))
    return render(request, "catalogue/product.html", _page(product, "Add a product") | {"form": form})


@transaction.atomic
def factor(request: SignedInRequest, organisation: int, item: UUID | None = None) -> HttpResponse:
    factor = _editable(request, OwnFactor, organisation, item)
    form = FactorForm(factor, _library(), request.POST or None)
    if form.is_valid():
        twins = OwnFactor.objects.filter(organisation=organisation, name=form.cleaned_data["name"])
        factor = (
            factor if item else twins.filter(marks__contains=[OwnFactor.mark_of(form.cleaned_data)]).first() or factor
        )
        return _saved(request, factor.keep(form.cleaned_data["name"], form.cleaned_data, request.user))
    return render(request, "ui/form_page.html", _page(factor, "Add a factor") | {"form": form})


def remove(request: SignedInRequest, organisation: int, item: UUID) -> HttpResponse:
    unwanted = _editable(
        request, Product if Product.objects.filter(pk=item).exists() else OwnFactor, organisation, item
    )
    back = reverse("catalogue:index", args=[organisation])
    if request.method == "POST":
        unwanted.delete()
        messages.success(request, f"Removed {unwanted}.")
        return redirect(back)
    page = {"question": f"Remove {unwanted}?", "consequence": "Reports keep their own copies.", "action": "Remove it"}
    return render(request, "ui/confirm.html", page | {"back": back})


def sheet(request: SignedInRequest, organisation: int, item: UUID) -> FileResponse:
    own = Product.objects.filter(organisation__in=Organisation.objects.visible_to(request.user))
    product = get_object_or_404(own, organisation=organisation, pk=item)
    return as_download(found(product.sheet), product.sheet_name)


def _editable(request: SignedInRequest, model: type[T], organisation: int, item: UUID | None) -> T:
    owner = get_object_or_404(Organisation.objects.visible_to(request.user, *EDITORS), pk=organisation)
    return get_object_or_404(model, organisation=owner, pk=item) if item else model(organisation=owner)


def _page(item: Item, new_title: str) -> dict[str, object]:
    return {
        "caption": item.organisation,
        "title": item.name or new_title,
        "lead": _COPIES_STAY if item.name else "",
        "back": reverse("catalogue:index", args=[item.organisation_id]),
    }


def _saved(request: SignedInRequest, item: Item) -> HttpResponse:
    messages.success(request, f"Saved {item}.")
    return redirect("catalogue:index", item.organisation_id)


def _library() -> Library:
    return library_of(Edition.objects.current().pk)
