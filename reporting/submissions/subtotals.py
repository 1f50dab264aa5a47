"""Sums by year, jurisdiction and ANZSIC class, so that a nation's totals need not add up every amount.

A sum is always made afresh from the amounts, never adjusted, so it cannot drift from them.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from django.db import connection, transaction
from django.db.models import Count, F, Q, Sum

from estimation.core.codes import MEDIA
from reporting.submissions.models import Amount, Coverage, Review, Subtotal

FIGURES = {medium: Q(destination=medium) for medium in MEDIA} | {"transferred": ~Q(destination__in=MEDIA)}
SUMS = {f"sum_of_{name}": Sum(name) for name in ("reports", "incomplete", *FIGURES)}
_KEY = ("substance", "jurisdiction", "anzsic")


@transaction.atomic
def renew(year: int, jurisdictions: Iterable[str], classes: Iterable[str]) -> None:
    """Sum these classes again, and then these jurisdictions. A year's submissions take turns, so each sees the last."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('npi-reporter subtotals'), %s)", [year])
    place, classes = Q(year=year, jurisdiction__in=list(jurisdictions)), list(classes)
    Subtotal.objects.filter(place, anzsic__in=[*classes, Subtotal.ALL_CLASSES]).delete()

    reviews = Review.objects.current().filter(place, anzsic__in=classes)
    amounts = Amount.objects.filter(submission__review__in=reviews)
    groups = amounts.values("substance", jurisdiction=F("submission__jurisdiction"), anzsic=F("submission__anzsic"))
    figures = {name: Sum("kg", filter=condition) for name, condition in FIGURES.items()}
    sums = groups.annotate(reports=Count("submission", distinct=True), **figures)
    rows: dict[tuple[str, ...], Any] = {tuple(row[name] for name in _KEY): row for row in sums}
    incomplete = Counter(
        (code, jurisdiction, anzsic)
        for jurisdiction, anzsic, coverages in reviews.values_list("jurisdiction", "anzsic", "submission__coverage")
        for code, coverage in coverages.items()
        if coverage != Coverage.WHOLE
    )
    for key, count in incomplete.items():
        rows.setdefault(key, dict(zip(_KEY, key, strict=True), reports=0))["incomplete"] = count
    _store(year, rows.values())
    _store(year, Subtotal.objects.filter(place).values("substance", "jurisdiction").annotate(**SUMS))


def _store(year: int, rows: Iterable[Mapping[str, Any]]) -> None:
    named = ({name.removeprefix("sum_of_"): value for name, value in row.items()} for row in rows)
    Subtotal.objects.bulk_create(Subtotal(year=year, **row) for row in named)
