from reporting.reports.models.evidence import Evidence, File
from reporting.reports.models.history import Edit
from reporting.reports.models.remarks import Comment, Explanation, Reason, is_reason
from reporting.reports.models.report import ANNULLED, OPEN, Report, State
from reporting.reports.models.rows import (
    Activity,
    Answers,
    Control,
    DraftRow,
    Estimate,
    Fuel,
    Material,
    Source,
    new_key,
)
from reporting.reports.models.years import EarlierTotal, Rollover

__all__ = [
    "ANNULLED",
    "OPEN",
    "Activity",
    "Answers",
    "Comment",
    "Control",
    "DraftRow",
    "EarlierTotal",
    "Edit",
    "Estimate",
    "Evidence",
    "Explanation",
    "File",
    "Fuel",
    "Material",
    "Reason",
    "Report",
    "Rollover",
    "Source",
    "State",
    "is_reason",
    "new_key",
]
