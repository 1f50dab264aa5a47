"""Copies of plant: one source within a report, or all of another facility's. None has the original's amounts."""

from django.db import transaction

from estimation.inputs.report import SOURCE_PARTS
from estimation.site.declarations import prompts
from estimation.techniques import TECHNIQUES
from reporting.reports.draft import Draft, SourceRow
from reporting.reports.editions.change import EditionChange
from reporting.reports.models import Estimate, Material, Report, Source, new_key
from reporting.reports.sources import source_kinds
from reporting.reports.starting import rollover

# What was measured, approved or said of one source, and so holds for no other.
_OF_THE_ORIGINAL = ("analysis", "approval", "tested", "note", "none_of", "not_emitted", "not_estimated")


def duplicate(source: Source, draft: Draft, key: str) -> Source:
    twin = _source(source, draft.report)
    twin.key, twin.name = (
        key,
        source_kinds.free_name(
            source.name.rstrip("0123456789").strip() or "Source", draft.sources, numbered=source.name[-1].isdigit()
        ),
    )
    twin.save()
    rows = draft.rows_at(source)
    keys = {row.key: new_key() for row in rows}
    groups = {row.group: new_key() for row in draft.estimates.at(source) if row.group}
    for row in rows:
        new = _row(row, twin)
        new.key = keys[row.key]
        if isinstance(new, Estimate):
            new.group = groups.get(new.group, "")
            for name in (q.name for q in prompts(TECHNIQUES[new.technique]).values() if q.names_rows):
                if named := [keys[reference] for reference in new.answers.pop(name, []) if reference in keys]:
                    new.answers[name] = named
        new.save()
    return twin


@transaction.atomic
def copy_plant(original: Report, report: Report) -> None:
    """Give an empty report the materials and sources of another facility's. It stays on its own edition."""
    old = Draft(original)
    edition, report.edition = report.edition, original.edition  # Until the answers have been fitted to it.
    Material.objects.bulk_create(rollover.without_amounts(row, report) for row in old.materials)
    kept = rollover.lasting_sources(old)
    copies = dict(zip(kept, Source.objects.bulk_create(_source(source, report) for source in kept), strict=True))
    for table in (old.tables[part] for part in SOURCE_PARTS):
        table.model.objects.bulk_create(
            _row(row, copies[row.source])
            for row in table
            if row.source in copies and not rollover.happens_once(row.data)
        )
    if edition != original.edition:
        EditionChange(Draft(report), edition).make()


def _source(source: Source, report: Report) -> Source:
    new = rollover.copied(source, report)
    new.answers = {name: answer for name, answer in new.answers.items() if name not in _OF_THE_ORIGINAL}
    return new


def _row(row: SourceRow, source: Source) -> SourceRow:
    new = rollover.without_amounts(row, source.report)
    technique = TECHNIQUES.get(row.data.get("technique", ""))
    new.source = source
    new.answers = {
        name: answer
        for name, answer in new.answers.items()
        if name not in _OF_THE_ORIGINAL and not (technique and rollover.is_test_result(technique, name))
    }
    return new
