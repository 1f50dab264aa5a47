"""Many submissions as the national layout needs them, read a batch at a time and without opening their records."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import islice

from django.db.models import F, Func, JSONField, TextField, Value

from estimation.codes import MEDIA
from factors.editions import library_of
from reporting.documents import national
from reporting.submissions.models import Amount, SubmissionQuerySet

BATCH = 250  # Submissions.

_COLUMNS = (
    *("pk", "edition_id", "year", "version", "facility_name", "jurisdiction", "anzsic", "start", "end"),
    *("is_below_thresholds", "is_confidential", "digest"),
)
# As "24", which is quicker to fetch than an array.
_CODES = Func("techniques", Value(""), function="array_to_string", output_field=TextField())


def filings(submissions: SubmissionQuerySet, table: str) -> Iterator[national.Filing]:
    """Each submission, with only what this table shows.

    One cursor chooses them all and their amounts never change, so a report that is amended meanwhile counts once.
    """
    details = F("facility_details") if table == "facilities" else Value({}, JSONField())
    chosen = submissions.order_by("pk").values(*_COLUMNS, facility_id=F("report__facility_id"), details=details)
    rows = chosen.iterator(BATCH)
    while batch := {row.pop("pk"): row for row in islice(rows, BATCH)}:
        amounts = _amounts(list(batch), table)
        for pk, row in batch.items():
            library = library_of(row.pop("edition_id"))
            yield national.Filing(report_id=pk, library=library, amounts=amounts[pk], **row)


def _amounts(submissions: list[int], table: str) -> defaultdict[int, list[national.Amount]]:
    every = Amount.objects.filter(submission__in=submissions)
    wanted = {
        "facilities": every.none(),
        "emissions": every.filter(destination__in=MEDIA),
        "transfers": every.exclude(destination__in=MEDIA),
    }[table]
    amounts = defaultdict[int, list[national.Amount]](list)
    for pk, substance, to, kg, codes in wanted.values_list("submission", "substance", "destination", "kg", _CODES):
        amounts[pk].append((substance, to, kg, _techniques(codes)))
    return amounts


@cache
def _techniques(codes: str) -> tuple[int, ...]:
    return tuple(map(int, codes))
