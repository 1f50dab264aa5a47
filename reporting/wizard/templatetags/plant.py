from typing import Any

from django import template

from estimation.calculation.source.estimates import Estimated
from estimation.library.tables.climates import Station
from estimation.techniques import Technique
from reporting.reports.models import Source
from reporting.wizard import links
from reporting.wizard.plant import climate
from reporting.wizard.plant.what_if import offers

register = template.Library()


@register.inclusion_tag("wizard/plant/_what_if_links.html", takes_context=True)
def what_if(context: template.Context, source: Source) -> dict[str, Any]:
    draft = context["draft"]
    titles = offers(draft, source).items()
    return {"offers": {links.page(draft, "what-if", source.key, code, estimate=key): t for (code, key), t in titles}}


@register.inclusion_tag("wizard/plant/_technique.html")
def about_technique(form: Any) -> dict[str, Any]:
    """What goes above an estimate's fields: its edition, its climate, what it leaves out, and a tank's drawing."""
    draft, library = form.draft, form.library
    technique: type[Technique] = form.technique
    stored = draft.report.climate
    return {
        "draft": draft,
        "here": links.page(draft, "estimate", form.row.key, **(form.address | {"new": 1} if form.is_new else {})),
        "code": form.row.technique,
        "is_in_edition": technique.works_with(library),
        "uses_climate": bool(technique.climate),
        "climate": library.table(Station).names.get(stored.get("station"), "the site’s own values" if stored else ""),
        "suggested": climate.suggestion(draft) if technique.climate and not stored else None,
        "not_covered": technique.not_covered,
    }


@register.inclusion_tag("wizard/plant/_losses.html", takes_context=True)
def losses(context: template.Context, worked: list[Estimated]) -> dict[str, Any]:
    """A tank's losses by substance, and whatever an estimate lacks or doubts on another page."""
    found = (f for each in worked for f in (*(gap.finding for gap in each.gaps), *each.on.findings))
    split = next((each.on.losses for each in worked if len(each.on.losses) > 1 and each.results), {})
    names = context["draft"].library.substances
    return {
        "draft": context["draft"],
        "elsewhere": list({finding.key: finding for finding in found if finding.place.part != "estimates"}.values()),
        "kinds": list(split),
        "rows": [
            (names[code].short_name, [kg[code] for kg in split.values()]) for code in next(iter(split.values()), ())
        ],
    }
