"""Works out, from what is already stored, the columns that the board, the totals and the rule on own work now read."""

from itertools import groupby

from django.apps.registry import Apps
from django.db import migrations

from reporting.reports.periods import unreported_days

# Earlier rows name people only in words, so those are matched among the organisation's members.
CONTRIBUTORS = """
INSERT INTO submissions_contributor (report_id, user_id)
SELECT work.report_id, person.id
FROM (
    SELECT report_id, made_by FROM reports_edit
    UNION SELECT report_id, made_by FROM submissions_event WHERE action IN ('mark-ready', 'certify')
) work
JOIN reports_report report ON report.id = work.report_id
JOIN facilities_facility facility ON facility.id = report.facility_id
JOIN accounts_membership member ON member.organisation_id = facility.organisation_id
JOIN accounts_user person ON person.id = member.user_id AND work.made_by IN (person.name, person.email)
UNION
SELECT submission.report_id, person.id
FROM submissions_submission submission
JOIN submissions_review review ON review.submission_id = submission.id AND review.state IN ('submitted', 'in-review')
JOIN accounts_user person ON person.email = submission.text::json #>> '{declaration,email}'
"""

# A facility was added no later than the first thing that was done to any of its reports.
ADDED_ON = """
UPDATE facilities_facility facility SET added_on = first.made_at::date
FROM (
    SELECT report.facility_id, min(done.made_at) AS made_at
    FROM (SELECT report_id, made_at FROM reports_edit UNION ALL SELECT report_id, made_at FROM submissions_event) done
    JOIN reports_report report ON report.id = done.report_id
    GROUP BY report.facility_id
) first
WHERE first.facility_id = facility.id
"""

INCOMPLETE = """
INSERT INTO submissions_subtotal (year, jurisdiction, substance, anzsic, reports, incomplete)
SELECT review.year, review.jurisdiction, coverage.key, coalesce(review.anzsic, ''), 0, count(*)
FROM submissions_review review
JOIN submissions_submission submission ON submission.id = review.submission_id,
jsonb_each_text(submission.coverage) coverage
WHERE review.is_latest AND coverage.value <> 'whole'
GROUP BY review.year, review.jurisdiction, coverage.key, ROLLUP (review.anzsic)
ON CONFLICT (year, anzsic, jurisdiction, substance) DO UPDATE SET incomplete = excluded.incomplete
"""


def note_unreported_days(apps: Apps, schema_editor: object) -> None:
    facilities, reports = apps.get_model("facilities.Facility").objects, apps.get_model("reports.Report").objects
    rows = (
        reports.filter(version__gt=0).order_by("facility_id", "start").values_list("facility", "basis", "start", "end")
    )
    for facility, periods in groupby(rows, key=lambda row: row[0]):
        if days := unreported_days([period[1:] for period in periods]):
            facilities.filter(pk=facility).update(unreported_days=days)


class Migration(migrations.Migration):
    dependencies = [("facilities", "0002_remedies"), ("reports", "0002_remedies"), ("submissions", "0002_remedies")]

    operations = [
        migrations.RunSQL([CONTRIBUTORS, ADDED_ON, INCOMPLETE], migrations.RunSQL.noop),
        migrations.RunPython(note_unreported_days, migrations.RunPython.noop),
    ]
