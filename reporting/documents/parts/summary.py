"""A record's facts, grouped so that nothing is said twenty times over."""

from collections.abc import Callable, Iterable
from decimal import Decimal

from estimation.calculation.totals import Total
from estimation.core import display
from estimation.core.findings import Finding
from estimation.results.breakdown import Breakdown
from reporting.documents.record import Record

Groups = list[tuple[str, list[str]]]


def emission_key(totals: Iterable[Total]) -> set[str]:
    """The kinds of entry that a table of these substances holds, and so has to explain."""
    kinds: set[str] = set()
    for total in totals:
        kinds.update((cell.kind for cell in total.cells) if total.has_figure else ["unestimated"])
        kinds.update(["partial"] if total.is_partial else [])
    return kinds


def is_only_transferred(total: Total) -> bool:
    return bool(total.transfers) and all(cell.kind == "none" for cell in total.cells)


def reported_use(record: Record) -> list[tuple[Total, Decimal]]:
    """The substances whose own use reached a threshold, with that use in kilograms."""
    measures = [measure for category in record.outcome.thresholds for measure in category.measures]
    over = {measure.code for measure in measures if measure.state == "over"}
    use = record.outcome.use
    return [(total, use[total.code]) for total in record.totals if total.code in over and total.code in use]


def lacks_a_fuel_mass(record: Record) -> bool:
    return any(burnt.tonnes is None for burnt in record.outcome.fuels)


def worked_accounts(record: Record) -> dict[str, tuple[Total, Breakdown]]:
    """The substances that have working to show, by their codes."""
    accounts = (account for account in record.outcome.accounts if account.contributions)
    return {account.substance: (record.outcome.substances[account.substance], account) for account in accounts}


def reasons(record: Record) -> Groups:
    """The reporter's reasons for having no figure, or no emission, each with its substances."""
    return _grouped(record, lambda t: t.reason and f"{'No emission' if t.has_figure else 'Not estimated'}. {t.reason}")


def gaps(record: Record) -> Groups:
    """Each set of sources that has no figure, with the substances that it has none for."""
    return _grouped(record, lambda total: display.series(total.lacking_from, most=len(total.lacking_from)))


def notes(record: Record) -> list[Finding]:
    """The notes, but for those on missing factors, which `gaps` gives in fewer words."""
    return [found for found in record.outcome.findings if found.severity == "note" and found.code != "no-factor"]


def explained_changes(record: Record) -> list[tuple[Finding, str]]:
    """The warnings that are shown beside the changes from last year, and so not among the others."""
    return [(found, reason) for found, reason in record.warnings if found.code == "large-change" and reason]


def other_warnings(record: Record) -> list[tuple[Finding, str]]:
    shown = explained_changes(record)
    return [warning for warning in record.warnings if warning not in shown]


def _grouped(record: Record, text_of: Callable[[Total], str]) -> Groups:
    groups: dict[str, list[str]] = {}
    for total in record.totals:
        if text := text_of(total):
            groups.setdefault(text, []).append(total.name)
    return list(groups.items())
