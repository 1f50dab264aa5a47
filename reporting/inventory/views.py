"""Where a library admin or the operator loads published files, sees what is there, and removes it."""

from collections.abc import Hashable
from functools import lru_cache

from django.contrib import messages
from django.db import transaction
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from reporting.inventory import uploads, years
from reporting.inventory.forms import LoadForm
from reporting.inventory.models import Listing, Load, LoadQuerySet
from reporting.inventory.tasks import load_upload


def loads(request: HttpRequest) -> HttpResponse:
    managed = _managed_loads(request)
    form = LoadForm(request.POST, request.FILES) if request.method == "POST" else LoadForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        with transaction.atomic():
            load = Load.objects.create(name=file.name[:200], year=form.cleaned_data["year"], by_id=request.user.pk)
            uploads.keep(load, file)
            load_upload.defer(load_id=load.pk)
        return redirect(load)
    page = {"form": form, "loads": managed.select_related("by").defer("notes"), "years": _years(managed.stamp())}
    return render(request, "inventory/loads.html", page)


@require_safe
def show(request: HttpRequest, pk: int) -> HttpResponse:
    load = get_object_or_404(_managed_loads(request), pk=pk)
    if request.headers.get("HX-Request"):
        if load.is_running:
            return render(request, "inventory/_progress.html", {"load": load})
        return HttpResponseClientRefresh()
    return render(request, "inventory/load.html", {"load": load, "years": _years(Load.objects.stamp(), load=pk)})


def remove(request: HttpRequest, pk: int) -> HttpResponse:
    load = get_object_or_404(_managed_loads(request), pk=pk)
    if request.method == "POST":
        load.remove()
        messages.success(request, f"{load} is removed.")
        return redirect("inventory:loads")
    consequence = (
        "The rows that it added go with it, even those that a later file also held: load that file again to restore "
        "them. No facility, draft or submission loses anything."
    )
    page = {"question": f"Remove {load}?", "action": "Remove it", "back": load.get_absolute_url()}
    return render(
        request, "ui/confirm.html", {**page, "consequence": consequence if load.added else "It has added no rows."}
    )


def _managed_loads(request: HttpRequest) -> LoadQuerySet:
    if not request.user.is_staff:
        raise Http404
    return Load.objects.all()


@lru_cache
def _years(stamp: Hashable, **lookups: int) -> list[tuple[str, int]]:
    """Each year that has real figures, with its number of facilities."""
    reporting = Listing.objects.filter(**lookups).with_figures().exclude(year=years.INVENTED)
    counts = reporting.values_list("year").annotate(count=Count("number", distinct=True)).order_by("-year")
    return [(years.label(year), count) for year, count in counts]
