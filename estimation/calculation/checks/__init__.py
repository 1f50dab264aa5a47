"""Checks on a finished calculation. Each takes the assessment and yields findings; to add one, list it here."""

from collections.abc import Callable, Iterator

from estimation.calculation.assessed import Assessment
from estimation.calculation.checks import assumptions, plausibility, screening, sources, substances, volatiles
from estimation.core.findings import Finding

CHECKS: list[Callable[[Assessment], Iterator[Finding]]] = [
    screening.unknown_categories,
    screening.unweighed_fuels,
    screening.raised_use,
    screening.missing_materials,
    assumptions.deciding_assumptions,
    screening.near_thresholds,
    sources.unfinished_rows,
    sources.unanswered_sources,
    sources.empty_sources,
    sources.without_manual,
    sources.too_many_hours,
    sources.unbilled_days,
    sources.engines_without_fuel,
    sources.overlaps,
    sources.counted_twice,
    sources.small_replacements,
    sources.burners_without_fuel,
    sources.repeated_analyses,
    sources.limits_beside_figures,
    sources.unlike_draws,
    sources.shared_throughputs,
    plausibility.combustion_products,
    plausibility.wastewater,
    plausibility.fractions_for_percentages,
    plausibility.small_shares,
    plausibility.cas_numbers,
    plausibility.site_values,
    substances.without_figure,
    substances.fine_dust_over_coarse,
    substances.unestimated_fuels,
    volatiles.none_emitted,
    substances.factors_to_flag,
    substances.missing_factors,
]
