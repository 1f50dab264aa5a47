"""A report's stamp, which changes whenever anything that its findings rest on does.

PostgreSQL gives every version of a row its own `xmin` and `ctid`. A stamp is a hash of those, so it follows a bulk
update, a job and the admin as surely as a page, and a table that comes to refer to reports joins it unasked.
If a check comes to read a table that refers to neither a report nor a facility, add it to `parts` in `stamps_of`.
"""

from collections.abc import Iterator
from functools import cache
from importlib.metadata import version

from django.contrib.postgres.expressions import ArraySubquery
from django.db import connection
from django.db.models import ForeignObjectRel, Func, Model, QuerySet, TextField, Value
from django.db.models.expressions import RawSQL
from django.utils import timezone

from factors.models import Edition
from reporting.facilities.models import Facility
from reporting.inventory.models import Load
from reporting.overview.models import DraftSummary, Reminder
from reporting.reports.models import Edit, Report
from reporting.submissions.models import Contributor, Event, Review, Submission

_VERSION = version("npi-reporter")
# These follow from other changes, and cause none.
_LOGS = (Contributor, DraftSummary, Edit, Event, Reminder, Review, Submission)


def stamps_of(reports: QuerySet[Report]) -> dict[int, str]:
    """Each also holds the day, since a period ends with no row changing, the version and the peers' files."""
    loads = ArraySubquery(Load.objects.filter(state=Load.State.LOADED).values("changed_at"))
    parts = Value(timezone.localdate()), Value(_VERSION), loads, RawSQL(_sql(), [])
    stamp = Func(*parts, template="md5(ROW(%(expressions)s)::text)", output_field=TextField())
    return dict(reports.order_by().values_list("pk", stamp))


@cache
def _sql() -> str:
    rows = [
        _versions(Edition, "id", "edition_id"),
        _versions(Facility, "id", "facility_id"),
        *_referring_to(Facility, "facility_id"),  # The report itself, and the facility's other years and totals.
        *_referring_to(Report, "id"),
    ]
    return f"ROW({', '.join(rows)})"


def _referring_to(model: type[Model], key: str) -> Iterator[str]:
    for relation in model._meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel) and not relation.many_to_many and relation.related_model not in _LOGS:
            yield _versions(relation.field.model, relation.field.column, key)


def _versions(model: type[Model], column: str, key: str) -> str:
    """The versions of the rows whose `column` holds the report's `key`."""
    table, column, report = map(connection.ops.quote_name, (model._meta.db_table, column, Report._meta.db_table))
    return f"ARRAY(SELECT (t.xmin, t.ctid) FROM {table} t WHERE t.{column} = {report}.{key} ORDER BY t.ctid)"
