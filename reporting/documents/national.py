"""Reports in the layout of the NPI's published CSV files: facilities, emissions and transfers."""

import csv
import io
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from estimation.core.codes import AIR_FUGITIVE, AIR_POINT, LAND, MEDIA, WATER, Code
from estimation.core.figures import settled
from estimation.core.formula_guard import guarded
from estimation.library import Library
from reporting.documents.facility import address_of
from reporting.documents.parts.summary import partial_codes
from reporting.documents.record import Record

# A substance's code, a destination's code, the kilograms, and the codes of their techniques.
Amount = tuple[str, str, Decimal, Sequence[int]]
Row = Sequence[object]

_BYTE_ORDER_MARK = "\ufeff"  # Without it, Excel garbles "≤2.5 µm". The published files have one too.
_CHUNK = 64_000  # Characters.


class Filing(NamedTuple):
    """What the layout shows of one report. `year` is the one in which its financial year starts."""

    report_id: int
    facility_id: int
    year: int
    version: int
    facility_name: str
    jurisdiction: str
    anzsic: str
    start: date
    end: date
    is_below_thresholds: bool
    is_confidential: bool
    digest: str
    library: Library
    details: Mapping[str, Any]  # The `facility` part of its report file.
    amounts: Sequence[Amount]
    partial: Container[str]  # The substances whose figures leave out a source.


def filing_of(record: Record, *, report_id: int, facility_id: int, year: int) -> Filing:
    details = record.inputs["facility"]
    return Filing(
        report_id=report_id,
        facility_id=facility_id,
        year=year,
        version=record.version,
        facility_name=record.facility.name,
        jurisdiction=record.facility.jurisdiction or "",
        anzsic=str(details.get("anzsic", "")),
        start=record.period.start,
        end=record.period.end,
        is_below_thresholds=record.is_below_thresholds,
        is_confidential=bool(record.confidentiality_claim),
        digest=record.digest,
        library=record.stored_library(),
        details=details,
        amounts=list(amounts_of(record)),
        partial=partial_codes(record),
    )


def amounts_of(record: Record) -> Iterator[Amount]:
    for account in record.outcome.accounts:
        total = record.outcome.substances[account.substance]
        for to, kg in total.amounts.items():
            yield total.code, to, kg, account.techniques_to(to)


_REPORT = ("report_id", "report_year", "facility_id", "jurisdiction_code", "facility_name", "primary_anzsic_class_code")


def _report(filing: Filing) -> Row:
    """The cells that start every row."""
    year, name, anzsic = f"{filing.year}/{filing.year + 1}", guarded(filing.facility_name), guarded(filing.anzsic)
    return filing.report_id, year, filing.facility_id, filing.jurisdiction, name, anzsic


_FACILITY = (
    *("registered_business_name", "abn_or_acn", "street_address", "suburb", "postcode", "latitude", "longitude"),
    *("main_activities", "employees", "public_contact", "period_start", "period_end", "version"),
    *("below_thresholds", "confidentiality_claimed", "record_sha256"),
)


def _facility(filing: Filing) -> Iterator[Row]:
    def detail(name: str) -> str:
        return guarded(str(filing.details.get(name, "")))

    yield (
        *map(detail, ("business_name", "business_number")),
        *map(guarded, address_of(filing.details)),
        *map(detail, ("latitude", "longitude", "main_activities", "employees", "public_contact")),
        *(filing.start, filing.end, filing.version),
        *(_flag(filing.is_below_thresholds), _flag(filing.is_confidential), filing.digest),
    )


_EMISSION = (
    *("substance_name", "air_point_emission_kg", "air_point_eet", "air_fugitive_emission_kg", "air_fugitive_eet"),
    *("air_total_emission_kg", "water_emission_kg", "water_eet", "land_emission_kg", "land_eet", "partial"),
)
_PLACES = {AIR_POINT: 1, AIR_FUGITIVE: 3, WATER: 6, LAND: 8}
_AIR_TOTAL = 5


def _emissions(filing: Filing) -> Iterator[Row]:
    """A row for each substance that has a figure. A destination that has none stays blank."""
    rows: defaultdict[str, list[str]] = defaultdict(lambda: [""] * len(_EMISSION))
    to_air: defaultdict[str, Decimal] = defaultdict(Decimal)
    for substance, to, kg, techniques in filing.amounts:
        if place := _PLACES.get(to):
            rows[substance][place : place + 2] = _digits(kg), _eet(*techniques)
            if place < _AIR_TOTAL:
                to_air[substance] += kg
    for substance, row in sorted(rows.items()):
        row[0] = guarded(filing.library.substance_names[substance])
        row[_AIR_TOTAL] = _digits(to_air[substance]) if substance in to_air else ""
        row[-1] = _flag(substance in filing.partial)
        yield row


_TRANSFER = (
    *("substance_name", "transfer_destination_name", "transfer_destination_mandatory"),
    *("transfer_amount_kg", "transfer_eet", "partial"),
)


def _transfers(filing: Filing) -> Iterator[Row]:
    for substance, to, kg, techniques in sorted(amount for amount in filing.amounts if amount[1] not in MEDIA):
        name, destination = filing.library.substance_names[substance], filing.library.transfer_destinations[to]
        amount = _digits(kg), _eet(*techniques), _flag(substance in filing.partial)
        yield guarded(name), guarded(destination.name), _flag(destination.mandatory), *amount


class NationalTable(NamedTuple):
    columns: Sequence[str]
    rows: Callable[[Filing], Iterable[Row]]


TABLES = {
    "facilities": NationalTable(_FACILITY, _facility),
    "emissions": NationalTable(_EMISSION, _emissions),
    "transfers": NationalTable(_TRANSFER, _transfers),
}


def render(table: str, filings: Iterable[Filing]) -> Iterator[str]:
    """The text of one file, a piece at a time, so that a whole year is never held at once."""
    columns, rows = TABLES[table]
    piece = io.StringIO()
    writer = csv.writer(piece)
    piece.write(_BYTE_ORDER_MARK)
    writer.writerow([*_REPORT, *columns])
    for filing in filings:
        report = _report(filing)
        writer.writerows([*report, *row] for row in rows(filing))
        if piece.tell() > _CHUNK:
            yield piece.getvalue()
            piece.seek(0)
            piece.truncate()
    yield piece.getvalue()


def _digits(kg: Decimal) -> str:
    return f"{settled(kg):f}"


def _flag(is_so: bool) -> str:
    return "Y" if is_so else "N"


@cache
def _eet(*techniques: int) -> str:
    """One place for each emission estimation technique, as in _2_4_."""
    return "".join(str(code.value) if code in techniques else "_" for code in Code)
