"""What the admin's frame and first page show, since neither has a view of ours."""

from typing import Any

from django import template

from estimation.library.tables import CORE_TABLES
from factors import links
from factors.models import MODELS, Edition, Shipment
from factors.wording import table_title

register = template.Library()

register.simple_tag(links.editing, name="editing_url")


@register.simple_tag
def library_state() -> dict[str, Any]:
    newest_two = list(Edition.objects.filter(withdrawn_at=None)[:2])  # A draft sorts first.
    draft, current = (next((each for each in newest_two if each.is_frozen is kind), None) for kind in (False, True))
    newest = draft or current
    has_upgrade = newest and Shipment.objects.filter(pk__gt=newest.shipment_id or 0).exists()
    is_waiting = draft and current and draft.shipment_id != current.shipment_id
    return {
        "upgrade_is_waiting": is_waiting,
        "draft": draft,
        "current": current,
        "newest": newest,
        "has_upgrade": has_upgrade,
    }


@register.simple_tag
def library_tables() -> dict[str, list[dict[str, str]]]:
    """The core tables, and the others, which the tabs fold away."""
    tabs = [{"name": table, "title": table_title(table), "url": links.listing(table)} for table in MODELS]
    return {"core": tabs[: len(CORE_TABLES)], "others": tabs[len(CORE_TABLES) :]}
