"""What the API takes and gives. An outcome and a record are the calculation's own models."""

from datetime import date, datetime
from enum import StrEnum
from typing import Annotated

from ninja import Field, FilterLookup, FilterSchema, Schema

from estimation.core.codes import JURISDICTIONS
from estimation.results.outcome import Outcome
from reporting.documents.record import Record

Jurisdiction = StrEnum("Jurisdiction", {code: code for code in JURISDICTIONS})  # type: ignore[misc]


class Assessed(Outcome):
    """What `npi-reporter assess --json` prints, and the edition of the library that was used."""

    edition: str


class SubmissionFilters(FilterSchema):
    year: int | None = Field(None, description="The start of the financial year in which the period ends, as 2025.")
    jurisdiction: Jurisdiction | None = None
    facility_id: Annotated[int | None, FilterLookup("report__facility_id")] = None
    is_latest: Annotated[bool | None, FilterLookup("review__is_latest")] = Field(
        None, description="True counts each report once, in its latest version."
    )


class Listed(Schema):
    id: int
    facility_id: int = Field(alias="report.facility_id")
    facility_name: str
    jurisdiction: str
    anzsic: str
    year: int
    start: date
    end: date
    version: int
    is_latest: bool = Field(alias="review.is_latest")
    state: str = Field(alias="review.state", description="submitted, in-review, accepted, returned, withdrawn or void.")
    submitted_at: datetime
    is_below_thresholds: bool
    is_confidential: bool
    sha256: str = Field(alias="digest", description="The hash of its record.")


class Whole(Listed):
    record: Record
