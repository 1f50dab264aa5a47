"""How much of a regulator's attention a submission needs, and why. It is worked out once, at submission.

A weight only orders the queue. Each cause counts once, however many substances or sources it touches.
"""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from estimation.core import display
from estimation.core.codes import MEDIA
from estimation.library import Library
from estimation.results.breakdown import Contribution, ResultLine
from reporting.documents.record import Record
from reporting.submissions import outliers

LOW, MEDIUM, HIGH = 1, 3, 5
LARGE = Decimal("0.1")  # Of the substance's threshold.
MOST_NAMED = 3

_WARNINGS = {
    "assumption-decides-threshold": (HIGH, "a default fuel value decides a threshold"),
    "catch-uncounted": (HIGH, "a transfer in a control’s catch is not counted"),
    "counted-twice": (HIGH, "an emission may be counted twice"),
    "estimate-repeated": (HIGH, "a stream may be measured twice"),
    "exceeds-use": (HIGH, "more is emitted than was used"),
    "fuel-unestimated": (HIGH, "a main fuel has no figure"),
    "far-from-peers": (HIGH, "a figure is far from those of like facilities"),
    "implausible": (HIGH, "an input or a result is implausible"),
    "implausible-value": (HIGH, "a density or a percentage is implausible"),
    "input-slip": (HIGH, "an input looks like a slip of unit"),
    "material-missing": (HIGH, "a material may be missing"),
    "none-emitted": (HIGH, "every source says “none” to a volatile substance used in bulk"),
    "overlap": (HIGH, "two processes overlap"),
    "period-not-ended": (HIGH, "signed before the period ended"),
    "quick-check-differs": (HIGH, "the quick check disagrees with the figures"),
    "replaces-larger": (HIGH, "an estimate replaces a far larger factor"),
    "balance-uncertain": (MEDIUM, "a mass balance is uncertain"),
    "bills-gap": (MEDIUM, "bills miss part of the period"),
    "burner-without-fuel": (MEDIUM, "a burner has no fuel"),
    "cems-gaps": (MEDIUM, "a logger has gaps"),
    "control-skipped": (MEDIUM, "a control misses most of an emission"),
    "control-unproven": (MEDIUM, "a new claim of 99% removal has no evidence"),
    "double-control": (MEDIUM, "a factor already allows for a control"),
    "doubtful-factor": (MEDIUM, "a doubtful factor"),
    "large-change": (MEDIUM, "a change of 20% or more from last year"),
    "outside-tested-range": (MEDIUM, "a fit is used beyond its range"),
    "same-as-last-year": (MEDIUM, "an amount is exactly last year’s"),
    "source-empty": (MEDIUM, "nothing is entered for a source"),
    "source-unanswered": (MEDIUM, "a likely source has no figure"),
    "source-vanished": (MEDIUM, "one of last year’s sources is gone"),
    "spill-unestimated": (MEDIUM, "a spill has no figure"),
    "stock-forgotten": (MEDIUM, "last year’s stock of fuel is not counted"),
    "substance-vanished": (MEDIUM, "one of last year’s substances is gone"),
    "uncaptured": (MEDIUM, "what escapes a control has no figure"),
    "voc-parts-exceed-total": (MEDIUM, "named VOCs exceed Total VOC"),
    "wastewater-unsampled": (MEDIUM, "wastewater was not sampled"),
}


class Concern(NamedTuple):
    weight: int
    text: str


def concerns(record: Record, edition: Library | None = None, usual: Iterable[str] = ()) -> list[Concern]:
    """The weightiest first. Its whole `edition` knows more of its fuels than it does, and its peers report `usual`."""
    library = edition or record.stored_library()
    found = [*_warnings(record), *_weak_evidence(record, library), *_gaps(record, library), *_near_limits(record)]
    found += _outliers(record, library, usual)
    if record.confidentiality_claim:
        found.append(Concern(MEDIUM, "Confidentiality is claimed"))
    return sorted(found, key=lambda concern: -concern.weight)


def _warnings(record: Record) -> Iterator[Concern]:
    codes = [finding.code for finding, _ in record.warnings]
    for code in dict.fromkeys(codes):
        weight, phrase = _WARNINGS.get(code, (MEDIUM, code.replace("-", " ")))
        times = f" ({codes.count(code)} times)" if codes.count(code) > 1 else ""
        yield Concern(weight, f"Warning: {phrase}{times}")


def _weak_evidence(record: Record, library: Library) -> Iterator[Concern]:
    evidenced = {exhibit.source for exhibit in record.evidence}

    def is_unsupported(part: Contribution, line: ResultLine) -> bool:
        return line.place.part == "estimates" and part.source not in evidenced

    if weak := _large(record, library, lambda _, line: bool(line.weaknesses)):
        weight = HIGH if max(weak.values()) >= 1 else MEDIUM
        yield Concern(weight, f"Weak evidence for {_named(list(weak), library)}")
    if unsupported := _large(record, library, is_unsupported):
        weight = MEDIUM if max(unsupported.values()) >= 1 else LOW
        yield Concern(weight, f"No file supports the estimate of {_named(list(unsupported), library)}")


def _large(record: Record, library: Library, counts: Callable[[Contribution, ResultLine], bool]) -> dict[str, Decimal]:
    """The substances of which such results emit a large amount, as a multiple of the threshold, largest first."""
    sizes = {}
    for account in record.outcome.accounts:
        lines = [line for part in account.contributions for line in part.lines if counts(part, line)]
        kg = sum((line.kg for line in lines if line.to in MEDIA and not line.replaced_by), Decimal(0))
        if (limit := _limit_in_kg(account.substance, library)) and kg >= limit * LARGE:
            sizes[account.substance] = kg / limit
    return dict(sorted(sizes.items(), key=lambda size: -size[1]))


def _limit_in_kg(code: str, library: Library) -> Decimal | None:
    """Kilograms of different substances do not compare, so each is held against its own threshold, or Category 1's."""
    threshold = library.threshold("3", code) or library.threshold(library.substances[code].use_category or "1", "use")
    return threshold.limit.to("kg").value if threshold else None


def _gaps(record: Record, library: Library) -> Iterator[Concern]:
    """Most sites that burn fuel lack a factor for something. One that uses a substance in bulk should have a figure."""
    used = {total.code for total in record.totals if total.is_reportable_for_use}
    if unaccounted := [total.code for total in record.totals if total.reason and total.code in used]:
        yield Concern(HIGH, f"Use is over the limit, but no emission is given: {_named(unaccounted, library)}")
    if missing := [total.code for total in record.totals if not total.has_figure and total.code not in used]:
        yield Concern(LOW, f"No figure for {_counted(missing, library)}")
    if stated := [total.code for total in record.totals if total.not_estimated]:
        weight = HIGH if used.intersection(stated) else MEDIUM
        yield Concern(weight, f"A source emits {_named(stated, library)}, but it is not estimated")
    if partial := [total.code for total in record.totals if total.is_partial]:
        yield Concern(LOW, f"Only a partial figure for {_counted(partial, library)}")


def _outliers(record: Record, library: Library, usual: Iterable[str]) -> Iterator[Concern]:
    if absent := [code for code in usual if code not in record.outcome.substances and code in library.substances]:
        yield Concern(MEDIUM, f"Most facilities of its class report {_named(absent, library)}, and this does not")
    if ratios := outliers.odd_ratios(record, library):
        first, sources = ratios[0], display.series((ratio.source for ratio in ratios), most=MOST_NAMED)
        high, low = (library.substances[code].short_name for code in (first.high, first.low))
        times = display.summary(first.times)
        yield Concern(HIGH, f"Unlike its fuel at {sources}: the ratio of {high} to {low} is {times} times the usual")
    if missing := outliers.largest_missing(record, library):
        sources = display.series(missing.values(), most=MOST_NAMED)
        yield Concern(HIGH, f"The likely largest source of {_named(list(missing), library)} has no figure: {sources}")


def _near_limits(record: Record) -> Iterator[Concern]:
    """A little more would have made something else reportable."""
    near = [
        category.code
        for category in record.outcome.thresholds
        if category.state == "under" or category.code == "1"  # In Category 1, each substance trips by itself.
        if any(measure.is_near and measure.state == "under" for measure in category.measures)
    ]
    if near:
        yield Concern(MEDIUM, f"Just under the limit of Category {display.series(near)}")


def _named(codes: list[str], library: Library) -> str:
    return display.series((library.substances[code].short_name for code in codes), most=MOST_NAMED)


def _counted(codes: list[str], library: Library) -> str:
    return _named(codes, library) if len(codes) <= MOST_NAMED else f"{len(codes)} substances"
