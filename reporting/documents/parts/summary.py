"""A record's facts, grouped so that nothing is said twenty times over."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal

from estimation.calculation.totals import Total
from estimation.core import display
from estimation.core.findings import Finding
from estimation.core.working import WorkingStep
from estimation.results.breakdown import Breakdown
from estimation.results.outcome import EnteredSource
from estimation.site.climate import Climate
from estimation.site.declarations import answer_text, prompts
from reporting.documents.record import Record
from reporting.documents.steps import steps_of

Groups = list[tuple[str, list[str]]]


def emission_key(totals: Iterable[Total]) -> set[str]:
    """The kinds of entry that a table of these substances holds, and so has to explain."""
    kinds: set[str] = set()
    for total in totals:
        kinds.update((cell.kind for cell in total.cells) if total.has_figure or total.waits_for else ["unestimated"])
        kinds.update(["partial"] if total.is_partial else [])
    return kinds


def is_only_transferred(total: Total) -> bool:
    return bool(total.transfers) and all(cell.kind == "none" for cell in total.cells)


def reported_use(record: Record) -> list[tuple[Total, Decimal | None]]:
    """The substances whose own use reached a threshold, with that use in kilograms, unless it is withheld."""
    measures = [measure for category in record.outcome.thresholds for measure in category.measures]
    over = {measure.code for measure in measures if measure.state == "over"}
    use = record.outcome.use
    return [(total, use[total.code]) for total in record.totals if total.code in over and total.code in use]


def fuel_burnt(record: Record) -> str:
    """For a summary: rounded, but never across the nearest limit."""
    tonnes = record.outcome.fuel_burnt_t or Decimal(0)
    measures = (measure for category in record.outcome.thresholds for measure in category.measures)
    limits = [measure.limit for measure in measures if measure.code == "fuel_burnt" and measure.unit == "t"]
    return display.summary(tonnes, "t", min(limits, key=lambda limit: abs(limit - tonnes), default=None))


def lacks_a_fuel_mass(record: Record) -> bool:
    return any(burnt.tonnes is None for burnt in record.outcome.fuels)


def worked_accounts(record: Record) -> dict[str, tuple[Total, Breakdown]]:
    """The substances that have working to show, by their codes."""
    accounts = (
        account for account in record.outcome.accounts if any(not part.waits_for for part in account.contributions)
    )
    return {account.substance: (record.outcome.substances[account.substance], account) for account in accounts}


def reasons(record: Record) -> Groups:
    """The reporter's reasons for having no figure, or no emission, each with its substances."""
    return _grouped(record, lambda t: t.reason and f"{'No emission' if t.has_figure else 'Not estimated'}. {t.reason}")


def gaps(record: Record) -> Groups:
    """Each set of sources that may emit substances and has no figure for them, with those substances."""

    def unexplained(total: Total) -> str:
        stated = {source for source, _ in total.not_estimated}
        return display.series((name for name in total.lacking_from if name not in stated), most=len(total.lacking_from))

    return _grouped(record, unexplained)


def notes(record: Record) -> list[Finding]:
    """The notes, but for those on missing factors, which `gaps` gives in fewer words, and those on consent."""
    elsewhere = ("no-factor", "outside-npi-manuals")
    return [found for found in record.outcome.findings if found.severity == "note" and found.code not in elsewhere]


def outside_manuals(record: Record) -> list[Finding]:
    """The techniques and factors that the agency may need to consent to."""
    return [found for found in record.outcome.findings if found.code == "outside-npi-manuals"]


def entered_climate(record: Record) -> list[tuple[str, str]]:
    typed = record.inputs.get("climate", {})
    asked = (prompt for name, prompt in prompts(Climate).items() if name in typed)
    return [(prompt.label, answer_text(prompt, typed[prompt.name], record.stored_library(), {})) for prompt in asked]


def explained_changes(record: Record) -> list[tuple[Finding, str]]:
    """The warnings that are shown beside the changes from last year, and so not among the others."""
    return [(found, reason) for found, reason in record.warnings if found.code == "large-change" and reason]


def other_warnings(record: Record) -> list[tuple[Finding, str]]:
    shown = explained_changes(record)
    return [warning for warning in record.warnings if warning not in shown]


def partial_codes(record: Record | None) -> set[str]:
    return {total.code for total in record.totals if total.is_partial} if record else set()


def waiting(record: Record | None) -> list[str]:
    """The substances whose figures are withheld until a question is answered."""
    return [total.name for total in record.totals if total.waits_for] if record else []


def unestimated_sources(record: Record) -> list[tuple[str, str, list[str]]]:
    """Each source that is stated to emit what it has no figure for, with the reason and the substances."""
    groups: dict[tuple[str, str], list[str]] = {}
    for total in record.totals:
        for source, reason in total.not_estimated:
            groups.setdefault((source, reason), []).append(total.name)
    return [(source, reason, names) for (source, reason), names in groups.items()]


def unconfirmed(record: Record) -> list[str]:
    """The unconfirmed library data that it rests on. The whole list of substances decides what is left out."""
    outcome = record.outcome

    def codes(table: str) -> set[str]:
        return {row["code"] for row in record.library.get(table, []) if row.get("standing") == "unconfirmed"}

    def cites_one(steps: Iterable[WorkingStep]) -> bool:
        cited = (each for step in steps for each in (step.citation, *(term.citation for term in step.terms)))
        return any(citation and citation.standing == "unconfirmed" for citation in cited)

    destinations = codes("transfer-destinations")
    factors = [account.name for account in outcome.accounts if cites_one(steps_of(account))]
    rests_on = {
        "the list of substances and their categories": codes("substances"),
        "the list of which transfers are mandatory": any(each.to in destinations for each in outcome.transfers),
        f"figures in the working of {display.series(factors, most=4)}": factors,
        "figures in the working of the thresholds": cites_one(outcome.threshold_working),
    }
    return [what for what, holds in rests_on.items() if holds]


def in_a_line(answers: Iterable[tuple[str, str]]) -> str:
    return " · ".join(f"{label}: {answer}" for label, answer in answers)


def entered_lines(source: EnteredSource) -> Iterator[str]:
    """A line for the source's own answers, and one for each of its rows."""
    if source.answers:
        yield in_a_line(source.answers)
    kinds = {"Fuel: ": source.fuels, "Process: ": source.activities, "Control: ": source.controls, "": source.estimates}
    for kind, rows in kinds.items():
        yield from (" · ".join(filter(None, [kind + row.title, in_a_line(row.answers)])) for row in rows)


def _grouped(record: Record, text_of: Callable[[Total], str]) -> Groups:
    groups: dict[str, list[str]] = {}
    for total in record.totals:
        if text := text_of(total):
            groups.setdefault(text, []).append(total.name)
    return list(groups.items())
