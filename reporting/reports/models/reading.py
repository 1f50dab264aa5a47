"""Several of a report's tables in one query, since making a query costs more than its rows do."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from django.db import connection
from django.db.models import Model

from reporting.reports.models.report import Report


def rows_of(report: Report, models: Sequence[type[Model]]) -> dict[type[Model], list[Any]]:
    """In the order that they were made. They come as JSON, so each column is a whole number, text, a flag or JSON."""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(map(_subquery, models))}", {"report": report.pk})
        tables = cursor.fetchone()
    return {
        model: [model.from_db(connection.alias, _columns(model), row) for row in rows or []]
        for model, rows in zip(models, tables, strict=True)
    }


@cache
def _columns(model: type[Model]) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


@cache
def _subquery(model: type[Model]) -> str:
    table, *columns = map(connection.ops.quote_name, (model._meta.db_table, *_columns(model)))
    rows = f"json_agg(json_build_array({', '.join(columns)}) ORDER BY id)"
    return f"(SELECT {rows} FROM {table} WHERE report_id = %(report)s)"
