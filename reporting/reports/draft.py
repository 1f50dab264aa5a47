"""A report's rows, read in a fixed number of queries, and what they come to."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any, Generic, TypeVar

from estimation.assessment import Assessment, assess
from estimation.calculation.emissions import Emissions
from estimation.core import display
from estimation.core.findings import Finding, Place
from estimation.inputs.contexts import substances_of
from estimation.inputs.report import Incomplete
from estimation.inputs.validation import read_inputs
from estimation.library import Library
from factors.editions import library_of
from reporting.reports import quick_check, steps
from reporting.reports.models import (
    ANNULLED,
    Activity,
    Answers,
    Comment,
    Control,
    DraftRow,
    Estimate,
    Evidence,
    Explanation,
    Fuel,
    Material,
    Reason,
    Report,
    Rollover,
    Source,
    is_reason,
)
from reporting.reports.models.reading import rows_of
from reporting.reports.steps import Step

R = TypeVar("R", bound=DraftRow)
T = TypeVar("T")
SourceRow = Fuel | Activity | Control | Estimate
SOURCE_MODELS = (Fuel, Activity, Control, Estimate)

# Stands in for the source of a fuel that has none yet.
WHOLE_SITE = {"key": "site", "name": "Whole site"}


class Rows(Generic[R]):
    """One table's rows in a report, found by key or by source."""

    def __init__(self, model: type[R], report: Report, rows: Iterable[R]):
        self.model, self._report = model, report
        self._by_key: dict[str, R] = {row.key: row for row in rows}
        self._by_source = defaultdict(list)
        for row in self:
            self._by_source[getattr(row, "source_id", None)].append(row)

    def __iter__(self) -> Iterator[R]:
        return iter(self._by_key.values())

    def __len__(self) -> int:
        return len(self._by_key)

    def get(self, key: str) -> R | None:
        return self._by_key.get(key)

    def get_or_new(self, key: str) -> R:
        return self.get(key) or self.model(report=self._report, key=key)

    def at(self, source: Source | None) -> list[R]:
        return [] if source and not source.pk else self._by_source[source and source.pk]


class Draft:
    """A snapshot. After a save, make another."""

    def __init__(self, report: Report):
        self.report = report
        self.library = library_of(report.edition_id)
        held = rows_of(report, (Material, Source, *SOURCE_MODELS, Reason))
        self.materials = Rows(Material, report, held[Material])
        self.sources = Rows(Source, report, held[Source])
        self.fuels = Rows(Fuel, report, held[Fuel])
        self.activities = Rows(Activity, report, held[Activity])
        self.controls = Rows(Control, report, held[Control])
        self.estimates = Rows(Estimate, report, held[Estimate])
        self.reasons: dict[str, Reason] = {reason.substance: reason for reason in held[Reason]}
        self._substances: dict[str, list[str]] = {}
        self._source_parts = (self.fuels, self.activities, self.controls, self.estimates)
        for source in self.sources:  # So that a row's `source` costs no query.
            for row in self.rows_at(source):
                row.source = source

    @property
    def data(self) -> Answers:
        """The draft as a report file."""
        parts = [row for rows in self._source_parts for row in rows]
        return report_file(self.report, self.materials, self.sources, parts, self.reasons.values())

    @cached_property
    def assessment(self) -> Assessment:
        return assessed(self.data, self.report.quick_check, self.library)

    def derive(self, name: str, work: Callable[[], T], given: object = None) -> T:
        """Do work that rests only on the assessment and on `given`, which never changes. A `ShownDraft` keeps it."""
        return work()

    @property
    def industries(self) -> list[str]:
        return _industries_of(self.report)

    @cached_property
    def doubts(self) -> list[Finding]:
        """The method's questions that have no answer yet."""
        return [finding for finding in self.assessment.findings if finding.question]

    def doubt_at(self, place: Place | None) -> Finding | None:
        """The question that a withheld figure `waits_for`."""
        return next((doubt for doubt in self.doubts if doubt.place == place), None)

    # Rows

    @property
    def tables(self) -> dict[str, Rows[Any]]:
        return {rows.model.part: rows for rows in (self.materials, self.sources, *self._source_parts)}

    def rows_at(self, source: Source) -> list[SourceRow]:
        return [row for rows in self._source_parts for row in rows.at(source)]

    def emissions_at(self, source: Source) -> Emissions | None:
        return self._emissions.get(source.key)

    def substances_of(self, row: Estimate) -> list[str]:
        """Those that an estimate concerns, finished or not."""
        if row.substance:
            return [row.substance]
        if row.key not in self._substances:
            self._substances[row.key] = substances_of(row.data, row.source.key, self.assessment.inputs, self.library)
        return self._substances[row.key]

    def names_of(self, *rows: Estimate) -> str:
        codes = (code for row in rows for code in self.substances_of(row))
        return display.series((self.library.substances[code].short_name for code in codes), most=4)

    def unfinished(self, row: DraftRow) -> Incomplete | None:
        """Why a row is left out of the assessment, if it is."""
        return self._incomplete.get((row.part, row.key))

    def findings_on(self, row: DraftRow) -> list[Finding]:
        return self._findings.get((row.part, row.key), [])

    @cached_property
    def _emissions(self) -> dict[str, Emissions]:
        return {emissions.source.key: emissions for emissions in self.assessment.sources}

    @cached_property
    def _incomplete(self) -> dict[tuple[str, str], Incomplete]:
        return {(entry.place.part, entry.place.row): entry for entry in self.assessment.inputs.incomplete}

    @cached_property
    def _findings(self) -> dict[tuple[str, str], list[Finding]]:
        """Also the errors about substances that are not reportable, which the assessment itself keeps quiet."""
        found = defaultdict(list)
        for finding in (*self.assessment.findings, *self.assessment.unraised):
            if finding.severity != "note" and finding.code != "incomplete":
                found[finding.place.part, finding.place.row].append(finding)
        return found

    # Steps

    @cached_property
    def rollover(self) -> Rollover | None:
        return getattr(self.report, "rollover", None)

    @cached_property
    def is_below_thresholds(self) -> bool:
        categories = self.assessment.screening.categories
        return all(category.state == "under" for category in categories) and not self.assessment.inputs.incomplete

    @cached_property
    def is_cleared_by_quick_check(self) -> bool:
        return quick_check.is_all_under(self.report.quick_check, self.library) and self.is_below_thresholds

    @cached_property
    def need_not_report(self) -> bool:
        is_screened = self.is_cleared_by_quick_check or all(map(self.has_done, steps.SCREENING))
        return is_screened and self.is_below_thresholds

    def needs(self, step: Step) -> bool:
        return step.definition.applies(self)

    def has_done(self, step: Step) -> bool:
        return step in self.report.steps_done

    # What is said about the figures

    @cached_property
    def evidence(self) -> list[Evidence]:
        return list(self.report.evidence.select_related("source", "material", "estimate"))

    @cached_property
    def comments(self) -> list[Comment]:
        """The regulator's, if the version that this draft follows was returned."""
        counted = self.report.submissions.exclude(review__state__in=ANNULLED).order_by("-version").values("version")
        return list(self.report.comments.filter(version=counted[:1], is_sent=True)) if self.report.version else []

    @cached_property
    def explanations(self) -> dict[str, Explanation]:
        """By the key of their finding, whether or not they still hold."""
        return {explanation.finding: explanation for explanation in self.report.explanations.all()}

    def explanation_of(self, finding: Finding) -> str:
        """The explanation of a warning, or nothing if it has none or its figures have changed since."""
        explanation = self.explanations.get(finding.key)
        return (
            explanation.text
            if explanation and explanation.basis == finding.basis and is_reason(explanation.text)
            else ""
        )


def assessed(data: Answers, quick_answers: Answers, library: Library) -> Assessment:
    assessment = assess(read_inputs(data, library, draft=True), library)
    quick_check.hold_to(quick_answers, assessment)
    return assessment


def report_file(
    report: Report,
    materials: Iterable[Material],
    sources: Iterable[Source],
    parts: Iterable[SourceRow],
    reasons: Iterable[Reason],
) -> Answers:
    typed_materials = [material.data for material in materials]
    known = {material["key"] for material in typed_materials}

    def holder(source: Answers) -> Answers:
        if "materials" in source:  # Less any that has been removed since.
            source = source | {"materials": [key for key in source["materials"] if key in known]}
        return source | {model.part: [] for model in SOURCE_MODELS}

    holders: dict[int | None, Answers] = {source.pk: holder(source.data) for source in sources}
    for row in parts:
        if row.source_id is None and None not in holders:
            holders[None] = holder(WHOLE_SITE)
        if row.source_id in holders:  # Or else the two were saved after the sources were read.
            holders[row.source_id][row.part].append(row.data)
    return {
        "format": 1,
        "facility": report.facility.data | {"industry": _industries_of(report)},
        "period": {"start": report.start, "end": report.end},
        "energy": report.energy,
        **({"climate": report.climate} if report.climate else {}),
        **({"agency_consent": report.agency_consent} if report.agency_consent else {}),
        "materials": typed_materials,
        "sources": list(holders.values()),
        "unestimated": [reason.data for reason in reasons],
        "reduction_activities": report.reduction_activities or None,
    }


def _industries_of(report: Report) -> list[str]:
    """The facility's manuals, less any that came after this report's edition."""
    return [code for code in report.facility.industries if code in library_of(report.edition_id).industries]
