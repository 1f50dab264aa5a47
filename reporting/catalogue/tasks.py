"""Reading safety data sheets, each in a job of its own, and clearing those that nobody confirmed."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import suppress

from django.db import transaction
from procrastinate.contrib.django import app

from estimation.core.problems import Refusal
from estimation.readers.sds.limits import SheetFault
from estimation.readers.sds.reader import SheetRefusal, page_picture, read_sheet
from estimation.readers.sds.sheet import SafetyDataSheet
from reporting.catalogue.models import SHEET, Picture, WaitingSheet
from reporting.jobs import Queue, job, until_next_time

logger = logging.getLogger(__name__)

MOST_PICTURES = 4
_FAILED = "could not be read, through a fault of this site’s. Its operator’s log has the details."


def fail_reading(sheet_id: int) -> None:
    """The page must not wait for ever."""
    for waiting in WaitingSheet.objects.filter(pk=sheet_id, reading=None):
        WaitingSheet.objects.filter(pk=sheet_id).update(fault=f"{waiting} {_FAILED}")


# A batch is many jobs, so any other work goes before the rest of it.
@job("reporting.catalogue.tasks.read_waiting_sheet", Queue.DEFAULT, give_up=fail_reading, priority=-1)
def read_waiting_sheet(sheet_id: int) -> None:
    waiting = WaitingSheet.objects.filter(pk=sheet_id).select_related("file").first()
    if not waiting or not waiting.file or waiting.is_read:
        return
    content, pages = bytes(waiting.file.content), range(1, MOST_PICTURES + 1)
    try:
        sheet = read_sheet(content, waiting.name)
        waiting.reading = SHEET.dump_python(sheet, mode="json")
        pictures = list(_pictures(waiting, content, _pages_read(sheet) if sheet.ingredients else pages))
    except SheetRefusal as refusal:
        waiting.fault = str(refusal)
        pictures = list(
            _pictures(waiting, content, pages if refusal.fault in (SheetFault.SCANNED, SheetFault.NOT_A_SHEET) else ())
        )
    except RuntimeError:
        logger.exception("Safety data sheet %s broke the parser.", sheet_id)
        waiting.fault, pictures = f"{waiting} {_FAILED}", []
    with transaction.atomic():
        if WaitingSheet.objects.filter(pk=sheet_id).update(reading=waiting.reading, fault=waiting.fault):
            waiting.pictures.all().delete()
            Picture.objects.bulk_create(pictures)


def _pages_read(sheet: SafetyDataSheet) -> list[int]:
    pages = [value.page for value in (*sheet.ingredients, sheet.density, sheet.voc) if value]
    return list(dict.fromkeys(pages))[:MOST_PICTURES]


def _pictures(waiting: WaitingSheet, content: bytes, pages: Iterable[int]) -> Iterator[Picture]:
    """They stop at the first page that cannot be drawn. The PDF itself can still be opened."""
    with suppress(Refusal, RuntimeError):
        for page in pages:
            yield Picture(sheet=waiting, page=page, png=page_picture(content, waiting.name, page))


@app.periodic(cron="47 2 * * *")
@job("reporting.catalogue.tasks.clear_abandoned_sheets", Queue.SLOW, give_up=until_next_time)
def clear_abandoned_sheets(timestamp: int) -> None:
    WaitingSheet.objects.abandoned().delete()
