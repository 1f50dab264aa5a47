"""Putting a published file into the inventory, whole or not at all."""

from collections.abc import Callable, Iterator
from typing import IO

from django.db import transaction

from estimation.problems import Refusal
from factors.editions import library_of
from factors.models import Edition
from reporting.inventory import years
from reporting.inventory.models import Load, take_turn
from reporting.inventory.published import PublishedFile
from reporting.inventory.staging import Revised, Staging, staging


def load_file(load: Load, file: IO[bytes], progress: Callable[[int], object] = lambda percent: None) -> None:
    """Add what is new in the file, and save the load with what came of it. A `Refusal` leaves nothing changed."""
    published = PublishedFile(file, load.name, library_of(Edition.objects.current().pk), load.year)
    with staging() as staged:
        for batch in published.batches():
            staged.add(batch)
            progress(published.percent)
        with transaction.atomic():
            take_turn()
            if load.pk and not Load.objects.running().select_for_update().filter(pk=load.pk):
                return  # It was removed meanwhile, or another worker has finished it.
            staged.settle()
            _check_agreement(published, staged)
            revised = staged.drop_loaded_figures()
            load.save()
            load.added = (staged.insert_figures if published.has_figures else staged.insert_facilities)(load.pk)
            load.state, load.unmatched = Load.State.LOADED, published.unmatched.most_common()
            load.notes = list(_notes(published, load, revised))
            load.save()
            staged.analyse()


def _check_agreement(published: PublishedFile, staged: Staging) -> None:
    sheet = published.table.sheet
    for what, find in (("ANZSIC class", staged.reclassed), ("figure for this substance", staged.drop_repeats)):
        if lines := find():
            earlier = f"{'line' if sheet.delimiter else 'row'} {lines[0]}"
            advice = "Correct one of them." if published.year_column else "A file of several years needs “report_year”."
            raise Refusal(f"{sheet.place(lines[1])}: {earlier} gives the same facility another {what}. {advice}")


def _notes(published: PublishedFile, load: Load, revised: Revised) -> Iterator[str]:
    if load.added and published.has_figures and load.listings.filter(year=years.UNSTATED).exists():
        yield "The file has no year column and no year was given, so its figures are shown as of an unstated year."
    left_out = {
        "Rows that were already loaded": published.taken - load.added,
        f"Rows of other years than {years.label(load.year)}": published.of_other_years,
        "Rows with no figure": published.blank,
    }
    yield from (f"{which}: {count:,}." for which, count in left_out.items() if count)
    if revised.rows:
        yield (
            f"Rows that differ from a figure already loaded: {revised.rows:,}, the first on line {revised.first_line}. "
            "The earlier figures stay. To replace them, remove the earlier file and load this one again."
        )
