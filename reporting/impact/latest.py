"""Each facility's latest report, read many at a time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Model

from estimation.validation import Data
from factors.editions import library_of
from reporting.reports.draft import WHOLE_SITE
from reporting.reports.models import Activity, Control, Estimate, Fuel, Material, Reason, Report, Source

_PARTS = (Fuel, Activity, Control, Estimate)


def latest_reports() -> list[int]:
    return list(Report.objects.order_by("facility_id", "-start").distinct("facility_id").values_list("pk", flat=True))


def inputs_of(pks: Sequence[int]) -> Iterator[tuple[Report, Data]]:
    """Each report as `Draft.data` has it, in eight queries however many there are."""
    materials, sources, reasons = (_grouped(model, pks) for model in (Material, Source, Reason))
    parts = {model.part: _grouped(model, pks) for model in _PARTS}
    for report in Report.objects.filter(pk__in=pks).select_related("facility"):
        known = library_of(report.edition_id).industries
        held = {source.pk: source.data | {part: [] for part in parts} for source in sources[report.pk]}
        for part, rows in parts.items():
            for row in rows[report.pk]:
                # A row may also have been saved, with its source, since the sources were read.
                source = (
                    held.setdefault(None, {**WHOLE_SITE, part: []})
                    if row.source_id is None
                    else held.get(row.source_id)
                )
                if source:
                    source[part].append(row.data)
        data = {
            "format": 1,
            "facility": report.facility.data | {"industry": [c for c in report.facility.industries if c in known]},
            "period": {"start": report.start, "end": report.end},
            "energy": report.energy,
            "materials": [material.data for material in materials[report.pk]],
            "sources": list(held.values()),
            "unestimated": [reason.data for reason in reasons[report.pk]],
            "reduction_activities": report.reduction_activities or None,
        }
        yield report, data


def _grouped(model: type[Model], pks: Sequence[int]) -> dict[int, list[Any]]:
    rows = defaultdict(list)
    row: Any
    for row in model._default_manager.filter(report__in=pks):
        rows[row.report_id].append(row)
    return rows
