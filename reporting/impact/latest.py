"""Facilities' reports, read many at a time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Model

from estimation.inputs.validation import Data
from reporting.reports.draft import SOURCE_MODELS, report_file
from reporting.reports.models import Material, Reason, Report, Source


def batches_of_facilities(size: int) -> list[list[int]]:
    """Those that have a report."""
    pks = list(Report.objects.order_by("facility_id").distinct().values_list("facility_id", flat=True))
    return [pks[at : at + size] for at in range(0, len(pks), size)]


def reports_of(facilities: Sequence[int]) -> dict[int, list[int]]:
    """By facility, newest first."""
    reports = defaultdict(list)
    for facility, pk in Report.objects.filter(facility__in=facilities).order_by("-start").values_list("facility", "pk"):
        reports[facility].append(pk)
    return reports


def inputs_of(pks: Sequence[int]) -> Iterator[tuple[Report, Data]]:
    """Each report as `Draft.data` has it, in eight queries however many there are."""
    materials, sources, reasons = (_grouped(model, pks) for model in (Material, Source, Reason))
    tables = [_grouped(model, pks) for model in SOURCE_MODELS]
    for report in Report.objects.filter(pk__in=pks).select_related("facility"):
        pk = report.pk
        parts = (row for table in tables for row in table[pk])
        yield report, report_file(report, materials[pk], sources[pk], parts, reasons[pk])


def _grouped(model: type[Model], pks: Sequence[int]) -> dict[int, list[Any]]:
    rows = defaultdict(list)
    row: Any
    for row in model._default_manager.filter(report__in=pks):
        rows[row.report_id].append(row)
    return rows
