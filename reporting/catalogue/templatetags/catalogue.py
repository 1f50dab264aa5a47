from django import template

from estimation.core.codes import NOT_LISTED
from estimation.library import Library
from reporting.catalogue.copies import Copies, CopyDifference
from reporting.reports.draft import Draft
from reporting.reports.models import Answers

register = template.Library()


@register.simple_tag
def catalogue_news(draft: Draft) -> list[CopyDifference]:
    return Copies(draft).news


@register.filter
def described(answers: Answers, library: Library) -> str:
    """A product's or a factor's answers, on one line."""
    names = library.substance_names | {NOT_LISTED: "not an NPI substance"}
    if "factor" in answers:
        return f"{names.get(answers.get('substance', ''), '')}: {answers['factor']}, from {answers.get('citation', '')}"

    def ingredient(row: Answers) -> str:
        substance = names.get(row.get("substance", ""), "not yet placed")
        name = row.get("name") or row.get("cas") or substance
        is_plain = name.casefold() in substance.casefold() or row.get("within")
        notes = ", ".join(filter(None, ["" if is_plain else substance, row.get("formula"), row.get("element_share")]))
        share = " × ".join(filter(None, [row.get("share"), row.get("strength")]))
        return f"{name} {share}".strip() + (f" ({notes})" if notes else "")

    density = [f"density {answers['density']}"] if "density" in answers else []
    return "; ".join([*map(ingredient, answers.get("contents", [])), *density])
