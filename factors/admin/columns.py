"""Cells as people read them: names for codes, words for ratings, and a mark on whatever is in doubt."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django.contrib import admin
from django.contrib.admin.templatetags.admin_urls import admin_urlname
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from estimation.codes import RATINGS, STANDINGS
from estimation.tables import NEGLIGIBLE, NO_DATA, matches
from factors.models import Edition, Factor, NamedRow, Process, Row

Column = Callable[[Any, Any], str]  # A method of a ModelAdmin, given a row.

BLANK = "–"
STANDING_LABELS = {"npi": "NPI", "derived": "Derived", "us-epa": "Second hand", "unconfirmed": "Unconfirmed"}
DOUBTFUL = ("us-epa", "unconfirmed")


def link(row: Row) -> str:
    return format_html(
        '<a href="{}">{}</a>', reverse(admin_urlname(row._meta, SafeString("change")), args=[row.pk]), row
    )


def list_url(model: type[Row], edition: Edition, **filters: str) -> str:
    return reverse(admin_urlname(model._meta, SafeString("changelist")), query={"edition": edition.pk, **filters})


def listed(items: Iterable[str]) -> str:
    markup = format_html_join("", "<li>{}</li>", ((item,) for item in items))
    return format_html('<ul class="names">{}</ul>', markup) if markup else BLANK


def noted(main: str, note: str) -> str:
    return format_html('{}<span class="note">{}</span>', main, note) if note else main


def names(column: str, model: type[NamedRow], heading: str, others: Mapping[str, str] = {}) -> Column:
    """The rows that a cell's codes stand for, each linked. `others` names the codes that are not rows."""

    @admin.display(description=heading)
    def show(_: Any, row: Row) -> str:
        known = row.edition.by_code(model)
        codes = getattr(row, column).split()
        return listed(link(known[code]) if code in known else others.get(code, code) for code in codes)

    return show


def processes(column: str, heading: str) -> Column:
    """The processes that a cell's patterns match, each linked."""

    @admin.display(description=heading)
    def show(_: Any, row: Row) -> str:
        patterns = tuple(getattr(row, column).split())
        known = row.edition.by_code(Process)
        return listed(link(other) for code, other in known.items() if other != row and matches(code, patterns))

    return show


def factors_of(column: str) -> Column:
    """A link to the factors that have this row's code in `column`."""

    @admin.display(description="emission factors")
    def show(_: Any, row: NamedRow) -> str:
        count = Factor.objects.filter(edition=row.edition, **{column: row.code}).count()
        url = list_url(Factor, row.edition, **{column: row.code})
        return format_html('<a href="{}">{} in this edition</a>', url, count) if count else "None in this edition"

    return show


@admin.display(description="standing", ordering="standing")
def standing_tag(_: Any, row: Any) -> str:
    standing = row.standing.lower()
    style = "tag doubtful" if standing in DOUBTFUL else "tag"
    return format_html('<span class="{}">{}</span>', style, STANDING_LABELS.get(standing, standing))


@admin.display(description="standing")
def standing_in_full(model_admin: Any, row: Any) -> str:
    return format_html("{} {}", standing_tag(model_admin, row), STANDINGS.get(row.standing.lower(), ""))


@admin.display(description="rating", ordering="rating")
def rating_in_full(_: Any, factor: Factor) -> str:
    return noted(factor.rating, RATINGS.get(factor.rating.upper(), ""))


@admin.display(description="factor")
def factor_value(_: Any, factor: Factor) -> str:
    word = {NEGLIGIBLE: "Negligible", NO_DATA.lower(): "No data"}.get(factor.value.lower())
    value = word or format_html('{} <span class="unit">{}</span>', factor.value, factor.unit)
    caution = format_html('<span class="note caution">{}</span>', factor.caution) if factor.caution else ""
    return format_html("{}{}", value, caution)
