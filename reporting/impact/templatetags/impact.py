from typing import Any

from django import template

from factors.editions import library_of
from factors.models import Edition
from reporting.reports.models import Report
from reporting.reports.starting.rollover import not_carried

register = template.Library()


@register.simple_tag
def edition_offer(report: Report) -> dict[str, Any]:
    """The edition that a report could move to, if any, and whether each is only the first edition's data."""
    current = Edition.objects.current()
    is_first = library_of(report.edition_id).is_first_edition
    return {
        "edition": current if current.pk != report.edition_id else None,
        "is_from_first": is_first,
        "is_to_first": is_first and library_of(current.pk).is_first_edition,
    }


@register.simple_tag
def lost_in_rollover(report: Report) -> list[str]:
    carried = getattr(report, "rollover", None)
    return not_carried(carried) if carried and not report.version else []
