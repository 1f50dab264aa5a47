"""A check that a site does not say "none" at every source to a solvent or a gas that it uses in bulk."""

from collections.abc import Iterator

from estimation.calculation.assessed import Assessment
from estimation.calculation.use import formed_at
from estimation.core import display
from estimation.core.codes import AIR, TOTAL_VOC, VOLATILE_INORGANICS
from estimation.core.figures import Figure, total
from estimation.core.findings import Finding, Place, finding


def none_emitted(assessment: Assessment) -> Iterator[Finding]:
    """Total VOC is raised only if none of its named VOCs is, since one explanation serves both."""
    library = assessment.library
    stated = {code for source in assessment.inputs.sources for code in source.stated_none}
    volatile = stated & (library.named_vocs | VOLATILE_INORGANICS | {TOTAL_VOC})
    bought = {code: kg for code in assessment.substances if code in volatile and (kg := _unemitted(code, assessment))}
    if not library.named_vocs.isdisjoint(bought):
        bought.pop(TOTAL_VOC, None)
    for code, kg in bought.items():
        names = display.series((s.title for s in assessment.inputs.sources if code in s.stated_none), "or", most=4)
        message = (
            f"{library.substances[code].short_name} is volatile and the site used {display.summary(kg.value, 'kg')}, "
            f"but none is said to reach the air from {names}. Storing and handling it nearly always lose some."
        )
        yield finding("none-emitted", message, Place("substances", row=code), substance=code, figures=[kg])


def _unemitted(code: str, assessment: Assessment) -> Figure | None:
    """What was bought, if that alone reaches the threshold and no source emits any. A boiler's trace does not count."""
    library, known = assessment.library, assessment.screening.use.known.get(code)
    threshold = library.threshold(library.substances[code].use_category or "", "use")
    if not (known and threshold) or assessment.substances[code].not_estimated or _is_open(code, assessment):
        return None
    codes = library.expand([code])
    for emissions in assessment.sources:
        lost = (gap for gap in emissions.gaps if gap.to in AIR)
        emitted = (result for result in emissions.entering if result.to_air and result.kg.value and not result.formed)
        if any(gap.substance in codes for gap in lost) or any(result.substance in codes for result in emitted):
            return None
    bought = known - total(figure for emissions in assessment.sources for figure in formed_at(emissions)[code])
    return bought.to("kg") if bought.reaches(threshold.limit) else None


def _is_open(code: str, assessment: Assessment) -> bool:
    return any(code in codes for codes in assessment.open_at.values())
