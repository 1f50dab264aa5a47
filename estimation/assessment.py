"""The one calculation. Pages, documents and the command line all show what `assess` returns."""

from dataclasses import dataclass, field
from decimal import Context, localcontext

from estimation.calculation.checks import CHECKS
from estimation.calculation.emissions import Emissions, emissions_of
from estimation.calculation.published import no_data
from estimation.calculation.results import Result
from estimation.calculation.thresholds import Screening
from estimation.calculation.totals import Total, reported, total_of
from estimation.core.findings import LOSES_A_FIGURE, Finding
from estimation.inputs.report import Inputs
from estimation.library import Library

ARITHMETIC = Context(prec=28)
_SEVERITIES = ("error", "warning", "note")


@dataclass
class Assessment:
    inputs: Inputs
    library: Library
    sources: list[Emissions]
    screening: Screening
    substances: dict[str, Total] = field(default_factory=dict)  # Exactly the reportable ones.
    results: dict[str, list[Result]] = field(default_factory=dict)  # What each of those totals is the sum of.
    findings: list[Finding] = field(default_factory=list)
    unraised: list[Finding] = field(default_factory=list)  # Errors about substances that are not reportable.

    @property
    def uncounted(self) -> list[str]:
        """Figures that are missing from the amounts that were screened. They are shown with the thresholds."""
        lost = (finding for finding in self.unraised if finding.code in LOSES_A_FIGURE)
        return list(dict.fromkeys(f.message for f in lost if self.library.substances[f.substance].is_screened))


def assess(inputs: Inputs, library: Library) -> Assessment:
    with localcontext(ARITHMETIC):
        sources = [emissions_of(source, inputs, library) for source in inputs.sources]
        assessment = Assessment(inputs, library, sources, Screening(inputs, sources, library))
        _add_totals(assessment)
        found = [*assessment.screening.use.findings, *(f for emissions in sources for f in emissions.findings)]
        _add_findings(assessment, found + [finding for check in CHECKS for finding in check(assessment)])
    return assessment


def _add_totals(assessment: Assessment) -> None:
    library, screening = assessment.library, assessment.screening
    expected = [
        (emissions, no_data(emissions.source, library), {result.substance for result in emissions.results})
        for emissions in assessment.sources
    ]
    for code, substance in library.substances.items():
        if not (because := screening.reasons(code)):
            continue
        categories = [measure.category for measure in because]
        lacking_from = [
            emissions.source.title
            for emissions, without_data, with_figure in expected
            if code not in with_figure and (emissions.fuels or code in without_data)
            if code not in emissions.source.none_of and ("2a" in categories or "2b" in categories)
        ]
        results = assessment.results[code] = reported(screening.results.get(code, []), categories)
        explained = assessment.inputs.reasons.get(code)
        assessment.substances[code] = total_of(substance, because, results, lacking_from, explained, library)


def _add_findings(assessment: Assessment, found: list[Finding]) -> None:
    """Keep each finding once, worst first, and none about a substance that is not reportable."""
    kept: dict[str, Finding] = {}
    for finding in found:
        if not finding.substance or finding.substance in assessment.substances:
            kept.setdefault(finding.key, finding)
    assessment.findings = sorted(kept.values(), key=lambda finding: _SEVERITIES.index(finding.severity))
    assessment.unraised = list({f.key: f for f in found if f.severity == "error" and f.key not in kept}.values())
