"""The one calculation. Pages, documents and the command line all show what `assess` returns."""

from decimal import Context, localcontext

from estimation.calculation.assessed import Assessment
from estimation.calculation.checks import CHECKS
from estimation.calculation.emissions import Emissions
from estimation.calculation.expected import still_open
from estimation.calculation.published import no_data
from estimation.calculation.questions.lost import amounts_of
from estimation.calculation.questions.weighing import Weighing
from estimation.calculation.totals import reported, total_of
from estimation.core.codes import TOTAL_VOC
from estimation.core.findings import Finding, Place
from estimation.inputs.report import Inputs, Unestimated
from estimation.library import Library

__all__ = ["ARITHMETIC", "METHOD_VERSION", "Assessment", "assess"]

# Raise this whenever the same inputs and library would give another figure, or a new question.
METHOD_VERSION = 2
ARITHMETIC = Context(prec=28)
_SEVERITIES = ("error", "warning", "note")


def assess(inputs: Inputs, library: Library) -> Assessment:
    with localcontext(ARITHMETIC):
        weighing = Weighing(inputs, library)
        assessment = Assessment(inputs, library, weighing.sources, weighing.screening)
        _add_totals(assessment, weighing.withheld)
        found = [*weighing.findings, *(gap.finding for gap in assessment.screening.use.gaps)]
        found += [finding for emissions in assessment.sources for finding in emissions.findings]
        found += [finding for check in CHECKS for finding in check(assessment)]
        _add_findings(assessment, found, weighing.withheld)
        weighing.withhold()
        assessment.results |= {code: [] for code in assessment.results if code in weighing.withheld}
    return assessment


def _add_totals(assessment: Assessment, withheld: dict[str, Place]) -> None:
    library, screening = assessment.library, assessment.screening
    expected = [
        (
            emissions,
            no_data(emissions.source, library),
            _not_estimated(emissions),
            {r.substance for r in emissions.results},
        )
        for emissions in assessment.sources
    ]
    reportable = {code: because for code in library.substances if (because := screening.reasons(code))}
    categories_of = {code: [measure.category for measure in because] for code, because in reportable.items()}
    explained_whole = {code for code in assessment.inputs.reasons if code not in screening.results}
    asked = {code: categories for code, categories in categories_of.items() if code not in explained_whole}
    for emissions in assessment.sources:
        if codes := still_open(emissions, asked, assessment.inputs, library):
            assessment.open_at[emissions.source.key] = codes
    for code, because in reportable.items():
        substance, categories = library.substances[code], categories_of[code]
        is_from_fuel = "2a" in categories or "2b" in categories
        lacking_from = [
            emissions.source.title
            for emissions, without_data, stated, with_figure in expected
            if code in stated
            or (
                is_from_fuel
                and (emissions.fuels or code in without_data)
                and code not in with_figure
                and code not in emissions.source.stated_none
            )
        ]
        not_estimated = [
            (emissions.source.title, stated[code]) for emissions, _, stated, _ in expected if code in stated
        ]
        results = assessment.results[code] = reported(screening.results.get(code, []), categories)
        explained = assessment.inputs.reasons.get(code)
        if not (explained or results or lacking_from):
            explained = _none_anywhere(code, assessment)
        total = total_of(substance, because, results, lacking_from, not_estimated, explained, library)
        assessment.substances[code] = total.withheld_for(withheld[code]) if code in withheld else total


def _none_anywhere(code: str, assessment: Assessment) -> Unestimated | None:
    """Where every source that may emit a substance says why it does not, the site need not say so again."""
    reasons = [
        row.reason for source in assessment.inputs.sources for row in source.not_emitted if row.substance == code
    ]
    is_open = any(code in codes for codes in assessment.open_at.values())
    is_lost = any(gap.substance == code for emissions in assessment.sources for gap in emissions.gaps)
    if not reasons or is_open or is_lost:
        return None
    return Unestimated.model_construct(substance=code, reason=" ".join(dict.fromkeys(reasons)), zero=True)


def _not_estimated(emissions: Emissions) -> dict[str, str]:
    """The reason for each substance. A named VOC with no figure leaves Total VOC short, unless that has its own."""
    stated = {row.substance: row.reason for row in emissions.source.not_estimated}
    has_total = any(result.substance == TOTAL_VOC for result in emissions.uncontrolled) if stated else True
    named = [reason for code, reason in stated.items() if code in emissions.library.named_vocs]
    return ({TOTAL_VOC: named[0]} if named and not has_total else {}) | stated


def _add_findings(assessment: Assessment, found: list[Finding], withheld: dict[str, Place]) -> None:
    """Keep each finding once, worst first. One about a substance is kept only if a reported figure is at stake."""
    library, reportable = assessment.library, assessment.substances
    undecided = {measure.code for measure in assessment.screening.undecided}
    deciding = {
        gap.finding.key
        for emissions in assessment.sources
        for gap in emissions.gaps
        if any(code in undecided for code, _ in amounts_of(gap, library))
    }

    def is_raised(finding: Finding) -> bool:
        code, is_error = finding.substance, finding.severity == "error"
        if code in withheld and not is_error:  # It rests on a reading that may not be the right one.
            return False
        is_in_total_voc = is_error and code in library.named_vocs and TOTAL_VOC in reportable
        return not code or code in reportable or is_in_total_voc or (is_error and finding.key in deciding)

    kept: dict[str, Finding] = {}
    for finding in filter(is_raised, found):
        kept.setdefault(finding.key, finding)
    assessment.findings = sorted(kept.values(), key=lambda finding: _SEVERITIES.index(finding.severity))
    assessment.unraised = list({f.key: f for f in found if f.severity == "error" and f.key not in kept}.values())
