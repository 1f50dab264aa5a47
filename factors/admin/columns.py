"""Cells as people read them: names for codes, words for ratings, and a mark on whatever is in doubt."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django.contrib import admin
from django.utils.html import format_html, format_html_join

from estimation.core.codes import RATINGS
from factors import links
from factors.models import Edition, EditionRow, Factor, NamedRow
from factors.wording import DOUBTFUL, STANDING_LABELS, VALUE_WORDS

Column = Callable[[Any, Any], str]  # A method of a ModelAdmin, given a row.

BLANK = "–"


def address(edition: Edition, table: str, identity: str) -> str:
    """A row of the draft or the current edition opens for editing. An older one can only be read."""
    return links.reading(edition.pk, table, identity) if edition.is_past else links.editing(table, identity)


def listed(items: Iterable[str]) -> str:
    markup = format_html_join("", "<li>{}</li>", ((item,) for item in items))
    return format_html('<ul class="names">{}</ul>', markup) if markup else BLANK


def noted(main: str, note: str) -> str:
    return format_html('{}<span class="note">{}</span>', main, note) if note else main


def names(column: str, model: type[NamedRow], heading: str, others: Mapping[str, str] = {}) -> Column:
    """The rows that a cell's codes stand for, each linked. `others` names the codes that are not rows."""

    @admin.display(description=heading)
    def show(_: Any, row: EditionRow) -> str:
        known = row.edition.names(model)

        def link(code: str) -> str:
            return format_html('<a href="{}">{}</a>', address(row.edition, model.table_name, code), known[code])

        return listed(link(code) if code in known else others.get(code, code) for code in getattr(row, column).split())

    return show


@admin.display(description="standing", ordering="standing")
def standing_tag(_: Any, row: Any) -> str:
    standing = row.standing.lower()
    style = "tag doubtful" if standing in DOUBTFUL else "tag"
    return format_html('<span class="{}">{}</span>', style, STANDING_LABELS.get(standing, standing))


@admin.display(description="rating", ordering="rating")
def rating_in_full(_: Any, factor: Factor) -> str:
    return noted(factor.rating, RATINGS.get(factor.rating.upper(), ""))


@admin.display(description="factor")
def factor_value(_: Any, factor: Factor) -> str:
    word = VALUE_WORDS.get(factor.value.lower())
    value = word or format_html('{} <span class="unit">{}</span>', factor.value, factor.unit)
    caution = format_html('<span class="note caution">{}</span>', factor.caution) if factor.caution else ""
    return format_html("{}{}", value, caution)
