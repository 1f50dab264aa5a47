from typing import Any

from django import template

from estimation.results.grid import stored_grid
from reporting.documents.parts.grid import ShownGrid
from reporting.documents.record import Record

register = template.Library()


@register.inclusion_tag("documents/_grid.html")
def signed_grid(record: Record) -> dict[str, Any]:
    """A record's grid, to read. The page must load documents/grid.css."""
    return {"grid": ShownGrid(stored_grid(record.outcome, record.inputs, record.library))}
