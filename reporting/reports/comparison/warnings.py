"""A draft beside its facility's last year and its public peers, and the warnings that come of that.

One cause gives one warning. More gas is explained once, however many substances it moves, and a slip in one input
stands for all that follows from it.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cached_property

from estimation.core import display
from estimation.core.figures import settled
from estimation.core.findings import Finding, Place
from estimation.core.kinds import PERCENTAGE
from estimation.inputs import yearly
from estimation.results.changes import YearlyChange
from reporting.inventory.peers import PeerRank, peer_ranks
from reporting.reports.comparison import entry_errors
from reporting.reports.comparison.last_year import LastYear, last_year, reports_before, unsubmitted_inputs
from reporting.reports.draft import WHOLE_SITE, Draft
from reporting.reports.models import Report
from reporting.reports.starting.rollover import is_event

LARGE_CHANGE = Decimal("0.2")
HIGH_REMOVAL = Decimal("0.99")


class Comparison:
    def __init__(self, draft: Draft):
        self.draft, self.assessment = draft, draft.assessment
        self.suggestions: dict[str, str] = {}  # A first draft of the explanation, by the key of its warning.

    @cached_property
    def last_year(self) -> LastYear | None:
        """Nothing is compared while a row is unfinished or a figure withheld, since the totals are then too low."""
        return None if self.assessment.inputs.incomplete or self.draft.doubts else self._last_reported

    @cached_property
    def _previous(self) -> Report | None:
        return reports_before(self.draft.report).first()

    @cached_property
    def _last_reported(self) -> LastYear | None:
        return last_year(self.draft.report, self._previous)

    @cached_property
    def changes(self) -> list[YearlyChange]:
        old = self.last_year
        return self.draft.derive("changes", lambda: old.changes_to(self.assessment), old) if old else []

    @cached_property
    def peers(self) -> dict[str, PeerRank]:
        facility = self.draft.report.facility
        return peer_ranks(facility.anzsic, self.assessment.substances.values(), leaving_out=facility.name)

    @property
    def appeared(self) -> list[str]:
        """The names of the substances that were not reportable last year."""
        before = self.last_year.substances if self.last_year else self.assessment.substances
        return [total.name for code, total in self.assessment.substances.items() if code not in before]

    @property
    def vanished(self) -> list[str]:
        """The names of those that had a figure last year, and now are not reportable or have none."""
        now, names = self.assessment.substances, self.draft.library.substance_names
        before = self.last_year.substances if self.last_year else {}
        gone = [code for code, flows in before.items() if code not in now or (flows and not now[code].has_figure)]
        return [names.get(code, code) for code in gone]

    @cached_property
    def warnings(self) -> list[Finding]:
        if self.assessment.inputs.incomplete:
            return []
        slipped = list(self._slips())
        if self.draft.doubts:  # A slip may be what raised the question.
            return slipped
        vanished = [] if any(map(self._lost_by, self._slipped.values())) else self._vanished_substances()
        far = self._far_from_peers() if all(map(self.draft.explanation_of, slipped)) else []
        return [*slipped, *self._repeats(), *self._large_changes(), *self._bold_controls(), *vanished, *far]

    @cached_property
    def _inputs(self) -> list[entry_errors.PairedQuantity]:
        reported = self._last_reported
        old = unsubmitted_inputs(self._previous) or (
            reported.assessment.inputs if reported and reported.assessment else None
        )
        if not old:
            return []
        paired = entry_errors.inputs_of_both(old, self.assessment.inputs, self.draft.library)
        return self.draft.derive("inputs", lambda: list(paired), old)

    @cached_property
    def _slipped(self) -> dict[str, list[entry_errors.PairedQuantity]]:
        topics: dict[str, list[entry_errors.PairedQuantity]] = {}
        for entry in self._inputs:
            if entry.slip:
                topics.setdefault(entry.topic, []).append(entry)
        return topics

    def _slips(self) -> Iterator[Finding]:
        for entries in self._slipped.values():
            message, lost = (
                " ".join(entry.slip for entry in entries[:3]) + " Is the unit right?",
                self._lost_by(entries),
            )
            message += f" {display.series(lost, most=3)} would no longer be reported." if lost else ""
            yield _warning("input-slip", message, entries[0].place, [*(e.now.text for e in entries), *lost])

    def _lost_by(self, slips: list[entry_errors.PairedQuantity]) -> list[str]:
        """The vanished substances that these may account for. A figure that grew accounts for none."""
        return [] if all(entry.times and entry.times > 1 for entry in slips) else self.vanished

    def _repeats(self) -> Iterator[Finding]:
        if same := [entry for entry in self._inputs if entry.is_repeated]:
            names = display.series(entry.title for entry in same)
            message = f"The amount is exactly last year’s for {names}. Is each this year’s own figure?"
            yield _warning("same-as-last-year", message, same[0].place, (entry.now.text for entry in same))

    def _large_changes(self) -> Iterator[Finding]:
        rows = {(entry.place.part, entry.place.row) for entries in self._slipped.values() for entry in entries}
        topics: dict[str, list[YearlyChange]] = {}
        for change in self.changes:
            rest = change.without(lambda cause: (cause.place.part, cause.place.row) in rows)
            if _is_large(change) and _is_large(rest):
                topics.setdefault(rest.main_cause.topic if rest.main_cause else "", []).append(change)

        for key, name in self._vanished_sources():
            moved = topics.pop(f"sources {key}", [])
            message = f"“{name}” was a source last year, and is not one now. {_moved(moved) if moved else ''}".strip()
            yield _warning("source-vanished", message, Place("steps", row="processes"), _figures(moved), key)
        for topic, moved in topics.items():
            largest = max(moved, key=lambda change: abs(change.kg))
            place = largest.main_cause.place if largest.main_cause else Place("substances", row=largest.substance)
            warning = _warning("large-change", _moved(moved), place, _figures(moved), topic)
            self.suggestions[warning.key] = f"{largest.title}. {largest.sentence}" if largest.causes else ""
            yield warning

    def _vanished_sources(self) -> Iterator[tuple[str, str]]:
        if self.last_year and self.last_year.assessment:
            old, new = (yearly.comparable(year.inputs) for year in (self.last_year.assessment, self.assessment))
            for was, now in yearly.pairs(old["sources"], new["sources"]):
                had_figures = was and (was["fuels"] or was["activities"] or was["estimates"])
                if was and had_figures and not now and not is_event(was) and was["key"] != WHOLE_SITE["key"]:
                    yield was["key"], was["name"]

    def _vanished_substances(self) -> Iterator[Finding]:
        if names := self.vanished:
            message = f"Reported last year, and now not reportable or with no figure: {display.series(names)}."
            yield _warning("substance-vanished", message, Place("thresholds"), names)

    def _bold_controls(self) -> Iterator[Finding]:
        def is_high(row: yearly.Data | None) -> bool:
            return bool(row and "removal" in row and PERCENTAGE.read(row["removal"]).value >= HIGH_REMOVAL)

        if old := self.last_year and self.last_year.assessment:
            paired = entry_errors.rows_of_both(old.inputs, self.assessment.inputs, self.draft.library)
            for place, _, title, was, now in self.draft.derive("rows", lambda: list(paired), old):
                if is_high(now) and not is_high(was) and all(f.holder.key != place.source for f in self.draft.evidence):
                    message = f"{title} is newly said to remove {now['removal']}. Attach a test or the maker’s data."
                    yield _warning(
                        "control-unproven", message, Place("sources", place.source), [now["removal"]], place.row
                    )

    def _far_from_peers(self) -> Iterator[Finding]:
        if far := {code: rank for code, rank in self.peers.items() if rank.kg and rank.is_far_outside}:
            names = display.series(self.assessment.substances[code].name for code in far)
            message = f"Over ten times the largest, or under a tenth of the smallest, of like facilities: {names}."
            figures = (settled(rank.kg) for rank in far.values())
            yield _warning("far-from-peers", message, Place("substances", row=next(iter(far))), figures)


def _warning(code: str, message: str, place: Place, basis: Iterable[object], subject: str = "") -> Finding:
    return Finding(code, "warning", subject, message, place, basis=" ".join(map(str, basis)))


def _is_large(change: YearlyChange) -> bool:
    return bool(change.kg) and (change.share is None or settled(abs(change.share)) >= LARGE_CHANGE)


def _moved(changes: list[YearlyChange]) -> str:
    largest, *others = sorted(changes, key=lambda change: -abs(change.kg))
    names = display.series((change.title for change in others), most=4)
    also = f" Also changed by 20% or more{', mostly for the same reason' if largest.causes else ''}: {names}."
    return f"{largest.title} has changed since last year. {largest.sentence}{also if others else ''}"


def _figures(changes: list[YearlyChange]) -> Iterator[Decimal]:
    return (settled(change.after) for change in changes)
