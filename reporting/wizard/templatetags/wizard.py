from typing import Any

from django import template

from estimation.codes import MEDIA, RATINGS
from estimation.findings import Finding
from estimation.totals import Total
from reporting.wizard import links

register = template.Library()


@register.simple_tag(takes_context=True)
def page(context: template.Context, name: str, *args: str, **query: Any) -> str:
    """The address of one of this report's pages."""
    return links.page(context["draft"], name, *args, **query)


@register.simple_tag(takes_context=True)
def mend(context: template.Context, finding: Finding) -> str:
    """The address of the field that mends a finding, which leads back to this page."""
    return links.mend(context["draft"], finding, back=context["request"].path)


@register.filter
def emitted(total: Total) -> list[tuple[str, str]]:
    """Each medium that has a figure, with that figure."""
    cells = [cell for cell in total.cells if cell.kind != "none"]
    return [(MEDIA[cell.medium], cell.text if cell.kind == "negligible" else f"{cell.text} kg") for cell in cells]


@register.filter
def rating(letter: str) -> str:
    return f"{letter} ({RATINGS[letter]})"
