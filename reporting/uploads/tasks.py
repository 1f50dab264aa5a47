"""Reading a logger file, and clearing the uploads that nobody confirmed."""

from collections.abc import Iterator
from contextlib import suppress

from procrastinate.contrib.django import app

from estimation.core.problems import Refusal
from estimation.readers.tables.cells import Unclear
from reporting.jobs import Queue, job, until_next_time
from reporting.reports.draft import Draft
from reporting.reports.models import Answers
from reporting.uploads.forms.base import Gone
from reporting.uploads.forms.logger import LoggerForm
from reporting.uploads.models import Upload

_FAILED = "The file could not be read, through a fault of this site’s. Its operator’s log has the details."


class Superseded(Exception):
    """The upload has gone, or another reading of it has been asked for."""


def ask_for_reading(form: LoggerForm) -> None:
    """The caller is in a transaction, so the worker cannot see the job before it can see the answers."""
    upload = form.upload
    upload.answers = {name: answer for name, answer in form.typed.items() if form.is_answer(name)}
    upload.reading, upload.progress = upload.reading + 1, 0 if form.is_unread else None
    upload.save(update_fields=["answers", "reading", "progress"])
    if form.is_unread:
        read_logger_file.defer(upload_id=upload.pk, reading=upload.reading)


def fail_reading(upload_id: int, reading: int) -> None:
    """The page must not wait for ever."""
    current = Upload.objects.filter(pk=upload_id, reading=reading)
    if upload := current.select_related("report__facility").first():
        current.update(outcome=_Reading(upload).failure(), progress=None)


# Its reporter can do nothing until it is read.
@job("reporting.uploads.tasks.read_logger_file", Queue.DEFAULT, give_up=fail_reading, priority=1)
def read_logger_file(upload_id: int, reading: int) -> None:
    current = Upload.objects.filter(pk=upload_id, reading=reading)
    if upload := current.select_related("report__facility").first():
        with suppress(Superseded):
            current.update(outcome=_Reading(upload).outcome(), progress=None)


class _Reading:
    def __init__(self, upload: Upload):
        self.upload = upload
        self.found: Answers = {"statuses": upload.outcome.get("statuses", {})}
        upload.outcome = self.found

    def outcome(self) -> Answers:
        try:
            self._read()
        except Gone:
            pass
        except Refusal as refusal:
            self.found |= {"reasons": refusal.reasons, "option": refusal.option if isinstance(refusal, Unclear) else ""}
        return self.found

    def failure(self) -> Answers:
        with suppress(Gone):
            self._form()
        return self.found | {"reasons": [_FAILED], "option": ""}

    def _read(self) -> None:
        from estimation.readers.logger.summary import read_logger, statuses_in  # Only the worker loads polars.

        form, name, start = self._form(), self.upload.name, 0
        if form.choice and form.choice.columns.status and form.status_place not in self.found["statuses"]:
            start = 40
            counts = statuses_in(self._content(0, start), name, form.choice.columns.status, form.choice)
            self.found["statuses"][form.status_place] = list(counts.items())
            form = self._form()  # It now asks about every status, and has a first answer for each.
        if form.choice:
            tally: dict[str, int] = {}
            self.found["logger"] = read_logger(self._content(start, 99), name, form.choice, form.period, tally)
            self.found["tally"] = [(fate, count) for fate, count in tally.items() if count]

    def _form(self) -> LoggerForm:
        assert self.upload.report is not None
        form = LoggerForm(self.upload, Draft(self.upload.report), self.upload.answers)
        self.found["request"] = form.request
        return form

    def _content(self, start: int, end: int) -> Iterator[bytes]:
        """The file, while the progress runs from one percentage to the other."""
        done, current = 0, Upload.objects.filter(pk=self.upload.pk, reading=self.upload.reading)
        for piece in self.upload.content():
            yield piece
            done += len(piece)
            if not current.update(progress=start + (end - start) * done // self.upload.size):
                raise Superseded


@app.periodic(cron="17 * * * *")
@job("reporting.uploads.tasks.clear_abandoned_uploads", Queue.SLOW, give_up=until_next_time)
def clear_abandoned_uploads(timestamp: int) -> None:
    Upload.objects.abandoned().delete()
