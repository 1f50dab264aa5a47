from decimal import Decimal
from typing import Any

from django import template

from estimation.calculation.totals import Total
from estimation.core import display
from estimation.core.codes import MEDIA, RATINGS
from estimation.core.figures import Figure
from estimation.core.findings import Finding
from reporting.reports.draft import Draft
from reporting.reports.models import Comment
from reporting.wizard import links
from reporting.wizard.forms.base.doubts import field_name
from reporting.wizard.forms.base.draft import DraftForm
from reporting.wizard.forms.reasons import AnswerForm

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
def where_to_enter(doubt: Finding, draft: Draft) -> str:
    return links.field_page(draft, doubt)


@register.filter
def emitted(total: Total) -> list[tuple[str, str]]:
    """Each medium that has a figure, with that figure."""
    cells = [cell for cell in total.cells if cell.kind != "none"]
    return [(MEDIA[cell.medium], cell.brief if cell.kind == "negligible" else f"{cell.brief} kg") for cell in cells]


@register.filter
def brief(amount: Figure | Decimal | None) -> str:
    """To three significant figures, for a summary. A bare number is in kilograms."""
    if amount is None:
        return ""
    return (
        display.summary(amount.value, amount.unit.symbol)
        if isinstance(amount, Figure)
        else display.summary(amount, "kg")
    )


@register.filter
def is_asked_on(doubt: Finding, form: DraftForm) -> bool:
    return field_name(doubt) in form.fields


@register.filter
def rating(letter: str) -> str:
    return f"{letter} ({RATINGS[letter]})"


@register.inclusion_tag("wizard/_comments.html", takes_context=True)
def comments(context: template.Context, *, show_links: bool = False, **place: str) -> dict[str, Any]:
    """The regulator's comments on one `substance` or `source`, or all of them, each with a form for its answer."""
    draft = context["draft"]
    here = [comment for comment in draft.comments if all(getattr(comment, name) == place[name] for name in place)]
    forms = [AnswerForm(draft, None, comment) for comment in here]
    return {"forms": forms, "show_links": show_links, "draft": draft, "request": context["request"]}


@register.filter
def place_in(comment: Comment, draft: Draft) -> str:
    """The page of what a comment is about, or the list of comments if that has since been removed."""
    if comment.substance in draft.library.substances:
        return links.page(draft, "substance", comment.substance)
    if draft.sources.get(comment.source):
        return links.page(draft, "source", comment.source)
    return links.page(draft, "comments")
