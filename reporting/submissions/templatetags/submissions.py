from django import template

from reporting.reports.models import Report
from reporting.submissions import workflow
from reporting.submissions.models import Submission

register = template.Library()
register.filter("actions_for", workflow.actions_on)


@register.filter
def counted_version(report: Report) -> Submission:
    return report.submissions.only("report", "version").latest()
