"""The one calculation. Pages, documents and the command line all show what `assess` returns."""

from decimal import Context, localcontext

from estimation.calculation.assessed import Assessment
from estimation.calculation.checks import CHECKS
from estimation.calculation.emissions import emissions_of
from estimation.calculation.published import no_data
from estimation.calculation.thresholds import Screening
from estimation.calculation.totals import reported, total_of
from estimation.core.findings import Finding
from estimation.inputs.report import Inputs
from estimation.library import Library

__all__ = ["ARITHMETIC", "Assessment", "assess"]

ARITHMETIC = Context(prec=28)
_SEVERITIES = ("error", "warning", "note")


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
