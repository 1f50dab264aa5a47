"""What the documents' templates need besides figures. Nothing here reads Django's settings."""

from collections.abc import Iterable
from decimal import Decimal

from django import template

from estimation.core import display
from estimation.core.codes import Code
from reporting.documents import diagram, facility, steps, words
from reporting.documents.parts import bars, ledger, reconciliation, summary, swings
from reporting.documents.pdf import contents, signing, working

register = template.Library()

register.simple_block_tag(contents.with_contents)
register.simple_tag(facility.details)
register.simple_tag(steps.laid_out)
register.simple_tag(words.technique_key)
register.filter(bars.chart)
register.filter(bars.limit_documents)
register.filter(bars.width)
register.filter(diagram.recorded_diagram)
register.filter(display.series)
register.filter(ledger.ledger_lines)
register.filter(ledger.with_ledgers)
register.filter(reconciliation.recorded_reconciliations)
register.filter(signing.signing_page)
register.filter(steps.replaced_by_step)
register.filter(steps.steps_of)
register.filter(summary.emission_key)
register.filter(summary.entered_climate)
register.filter(summary.entered_lines)
register.filter(summary.outside_manuals)
register.filter(summary.explained_changes)
register.filter(summary.fuel_burnt)
register.filter(summary.gaps)
register.filter(summary.in_a_line)
register.filter(summary.is_only_transferred)
register.filter(summary.lacks_a_fuel_mass)
register.filter(summary.notes)
register.filter(summary.other_warnings)
register.filter(summary.partial_codes)
register.filter(summary.reasons)
register.filter(summary.reported_use)
register.filter(summary.unconfirmed)
register.filter(summary.unestimated_sources)
register.filter(summary.waiting)
register.filter(summary.worked_accounts)
register.filter(swings.part_swings)
register.filter(swings.swings)
register.filter(words.codes)
register.filter(words.day)
register.filter(words.moment)
register.filter(words.offered)
register.filter(working.is_long)
register.filter(working.threshold_working)
register.filter(working.working_of)


@register.filter
def as_list(items: Iterable[object]) -> list[object]:
    return list(items)


@register.filter
def listed(items: list[object]) -> str:
    """A list as it would be said, however long it is."""
    return display.series(map(str, items), most=len(items))


@register.filter
def techniques(codes: list[int]) -> str:
    return display.series(Code(code).label.lower() for code in codes)


@register.filter
def percentage(fraction: Decimal) -> str:
    return display.quantity(fraction, "%", digits=3)
