"""All that the calculation found, which its checks read and `assess` returns."""

from dataclasses import dataclass, field

from estimation.calculation.emissions import Emissions
from estimation.calculation.results import Result
from estimation.calculation.thresholds import Screening
from estimation.calculation.totals import Total
from estimation.core.findings import Finding
from estimation.inputs.report import Inputs
from estimation.library import Library


@dataclass
class Assessment:
    inputs: Inputs
    library: Library
    sources: list[Emissions]
    screening: Screening
    substances: dict[str, Total] = field(default_factory=dict)  # Exactly the reportable ones.
    results: dict[str, list[Result]] = field(default_factory=dict)  # What each of those totals is the sum of.
    open_at: dict[str, list[str]] = field(default_factory=dict)  # By source: what it may emit, and has no answer for.
    findings: list[Finding] = field(default_factory=list)
    unraised: list[Finding] = field(default_factory=list)  # Errors about substances that are not reportable.
