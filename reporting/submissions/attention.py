"""How much of a regulator's attention a submission needs, and why. It is worked out once, at submission."""

from typing import NamedTuple

from reporting.documents.record import Record


class Concern(NamedTuple):
    weight: int
    text: str


def concerns(record: Record) -> list[Concern]:
    return [Concern(1, finding.message) for finding, _ in record.warnings]
