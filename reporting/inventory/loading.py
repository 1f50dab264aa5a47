"""Putting a published file into the inventory, whole or not at all."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO

from django.db import IntegrityError, transaction
from django.utils import timezone

from estimation.core.problems import Refusal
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
            staged.prepare()
            if dated := staged.share_years():  # Which changes the rows of other loads.
                Load.objects.update(changed_at=timezone.now())
            staged.merge_facilities()
            _refuse_any(staged.reclassed(), "ANZSIC class", published)
            revised = staged.drop_loaded_figures()
            load.save()
            load.added = _insert(published, staged, load.pk)
            load.state, load.unmatched = Load.State.LOADED, published.unmatched.most_common()
            load.notes = list(_notes(published, load, revised, dated))
            load.save()
            staged.analyse()


def _insert(published: PublishedFile, staged: Staging, load: int) -> int:
    if not published.has_figures:
        return staged.insert_facilities(load)
    # Few files repeat a row, and looking for repeats is slow, so the primary key is left to show that there are any.
    with suppress(IntegrityError), transaction.atomic():
        return staged.insert_figures(load)
    _refuse_any(staged.drop_repeats(), "figure for this substance", published)
    return staged.insert_figures(load)


def _refuse_any(disagreeing_lines: tuple[int, ...], what: str, published: PublishedFile) -> None:
    if disagreeing_lines:
        sheet, (first, second) = published.table.sheet, disagreeing_lines
        earlier = f"{'line' if sheet.delimiter else 'row'} {first}"
        advice = "Correct one of them" + ("." if published.year_column else ", or give their years in “report_year”.")
        raise Refusal(f"{sheet.place(second)}: {earlier} gives the same facility another {what}. {advice}")


def _notes(published: PublishedFile, load: Load, revised: Revised, dated: int) -> Iterator[str]:
    if load.added and published.has_figures and load.listings.filter(year=years.UNSTATED).exists():
        yield "The file has no year column and no year was given, so its figures are shown as of an unstated year."
    counts = {
        "Rows that were already loaded": published.taken - load.added,
        f"Rows of other years than {years.label(load.year)}": published.of_other_years,
        "Rows with no figure": published.blank,
        "Facilities that were loaded with no year, and now have this one": dated,
    }
    yield from (f"{which}: {count:,}." for which, count in counts.items() if count)
    if revised.rows:
        yield (
            f"Rows that differ from a figure already loaded: {revised.rows:,}, the first on line {revised.first_line}. "
            "The earlier figures stay. To replace them, remove the earlier file and load this one again."
        )
