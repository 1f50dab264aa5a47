"""Which version of a report counts, and the narrow copies from which the board and the totals read that."""

from reporting.facilities.models import Facility
from reporting.reports.models import Report
from reporting.reports.periods import Basis, national_year, unreported_days
from reporting.submissions import subtotals
from reporting.submissions.models import Review


def recount(report: Report) -> None:
    """Count the report's last version that is not withdrawn or void, and no other. The caller locks the facility."""
    reviews = Review.objects.filter(submission__report=report)
    before, counted = list(reviews.current()), reviews.in_force()[-1:]
    reviews.current().exclude(pk__in=[each.pk for each in counted]).update(is_latest=False, is_void_asked=False)
    reviews.filter(pk__in=[each.pk for each in counted]).update(is_latest=True)
    _note_periods(report.facility)
    moved = before + counted  # An amendment may have changed the jurisdiction or the class.
    subtotals.renew(moved[0].year, (each.jurisdiction for each in moved), (each.anzsic for each in moved))


def _note_periods(facility: Facility) -> None:
    """The board takes a facility's opening from its first report, and its due date from its last."""
    submitted = list(facility.reports.filter(submissions__review__is_latest=True).order_by("start"))
    opens_part_way = bool(submitted) and submitted[0].start > submitted[0].year.start
    facility.opened_on = submitted[0].start if opens_part_way else None
    facility.reports_by_calendar_year = bool(submitted) and submitted[-1].basis == Basis.CALENDAR
    facility.years_submitted = sorted({national_year(report.end).number for report in submitted})
    facility.unreported_days = unreported_days([(report.basis, report.start, report.end) for report in submitted])
    facility.save(update_fields=["opened_on", "years_submitted", "reports_by_calendar_year", "unreported_days"])
