"""Many submissions as the national layout needs them, read a batch at a time and without opening their records."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache

from django.db.models import F, Func, OuterRef, Subquery, TextField, Value

from estimation.core.codes import MEDIA
from factors.editions import library_of
from reporting.documents import national
from reporting.submissions.models import Amount, Coverage, SubmissionQuerySet

BATCH = 250  # Submissions.
_PARTIAL = Coverage.PARTIAL.value

# In the order of a `Filing`'s fields.
_COLUMNS = (
    *("pk", "report__facility_id", "year", "version", "facility_name", "jurisdiction", "anzsic", "start", "end"),
    *("is_below_thresholds", "is_confidential", "digest"),
)
# A submission's amounts as one text, such as "nox air_point 24 1.5,co land 1 7". It is quicker to fetch than rows.
_PACKED = Func(
    *(F("substance"), F("destination"), Func("techniques", Value(""), function="array_to_string"), F("kg")),
    template="string_agg(concat_ws(' ', %(expressions)s), ',')",
    output_field=TextField(),
)


def filings(submissions: SubmissionQuerySet, table: str) -> Iterator[national.Filing]:
    """Each submission that this table shows, with only what it shows. One query reads them all, as at one moment."""
    submissions = submissions.order_by("pk")
    if table == "facilities":
        for *row, edition, details in submissions.values_list(*_COLUMNS, "edition", "facility_details").iterator(BATCH):
            yield national.Filing._make((*row, library_of(edition), details, (), ()))
        return
    own = Amount.objects.filter(submission=OuterRef("pk"))
    shown = own.filter(destination__in=MEDIA) if table == "emissions" else own.exclude(destination__in=MEDIA)
    rows = submissions.values_list(*_COLUMNS, "edition", "coverage", Subquery(shown.values_list(_PACKED)))
    for *row, edition, coverage, packed in rows.iterator(BATCH):
        if packed:
            partial = {code for code, covered in coverage.items() if covered == _PARTIAL}
            yield national.Filing._make((*row, library_of(edition), {}, list(_unpacked(packed)), partial))


def _unpacked(packed: str) -> Iterator[national.Amount]:
    for amount in packed.split(","):
        substance, to, codes, kg = amount.split(" ")
        yield substance, to, Decimal(kg), _techniques(codes)


@cache
def _techniques(codes: str) -> tuple[int, ...]:
    return tuple(map(int, codes))
