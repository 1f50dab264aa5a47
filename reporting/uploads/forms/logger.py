import re
from collections import Counter
from collections.abc import Iterator
from copy import copy
from functools import cached_property
from typing import Any

from django import forms
from django.core.files.base import File

from estimation.assessment import Assessment
from estimation.calculation.results import kilograms
from estimation.core import display, kinds
from estimation.core.problems import Refusal
from estimation.core.units import unit
from estimation.readers.guessing import logger as guessing
from estimation.readers.logger.choice import ANY_READING, KINDS, MOST_STATUSES, LoggerChoice, status_key
from estimation.readers.tables import guesses
from estimation.readers.tables.blocks import BLOCK, LongFile
from estimation.readers.tables.choices import is_toa5
from estimation.readers.tables.sheets import Sheet, SheetRow
from estimation.site.periods import IDLE, MOST_UNCOVERED
from estimation.techniques.cems import Cems
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Estimate, Source
from reporting.ui.forms import revision_of
from reporting.ui.quantities import QuantityField
from reporting.uploads import charts
from reporting.uploads.forms.base import Gone, UploadPreview, require_finished
from reporting.uploads.forms.table import TableForm
from reporting.uploads.models import Upload, UploadKind
from reporting.wizard import links, results

RUNNING, OFF, INVALID = "running", "off", "invalid"
_MEANINGS = {"": "Choose…", RUNNING: "Running", OFF: "Off: emits nothing", INVALID: "Not valid: a gap"}
_USUAL = {
    RUNNING: re.compile(
        r"(?:plant |unit |process )?(?:ok(?:ay)?|run(?:ning)?|on(?:.?line)?|normal|valid|good|operating|in service)"
        r"|measur\w+|sampling"
    ),
    OFF: re.compile(
        r"(?:plant |unit |process )?(?:off(?:.?line)?|stop(?:ped)?|shut(?:.?down)?|down|outage|not running)"
    ),
    INVALID: re.compile(r"cal(?:ibrat\w+)?|span|zero|maint\w*|fault\w*|fail\w*|err(?:or)?|bad|invalid|purge|nan"),
}
_MEASURES = {"concentration": "A concentration, with the gas flow", "rate": "A rate", "mass": "A mass in each row"}
_OPERATING_UNITS = {
    "": "Choose…",
    "fraction": "A fraction of the row’s time",
    "%": "%",
    "h": "h",
    "min": "min",
    "s": "s",
}
_FIRST_ROWS = 300


class LoggerForm(TableForm):
    """The worker reads the file. Until it has done so as the form now says, there is no preview."""

    kind = UploadKind.LOGGER
    title = "Check the logger file"
    action = "Use this total"
    unremembered = ("molar_mass", "uncovered")
    against, measured = guessing.AGAINST, ("reading", "flow", "temperature")

    @classmethod
    def inspect(cls, upload: Upload, file: "File[Any]", name: str) -> None:
        sheets = LongFile(iter(lambda: file.read(BLOCK), b""), name).sheets
        upload.first_rows = [(sheet.name, sheet.delimiter, sheet.rows[:_FIRST_ROWS]) for sheet in sheets]

    def read_sheets(self) -> list[Sheet]:
        return [
            Sheet(self.upload.name, name, [SheetRow(number, tuple(cells)) for number, cells in rows], delimiter)
            for name, delimiter, rows in self.upload.first_rows
        ]

    def find_target(self) -> None:
        target = self.upload.target
        source, substance = self.draft.sources.get(target["key"]), self.library.substances.get(target["substance"])
        if not (source and substance):
            raise Gone
        self.source, self.substance, self.subject = source, substance, substance.code
        self.caption = f"{substance.short_name} from {source}"
        self.estimate = monitor_at(self.draft, source, substance.code, target.get("estimate", ""))

    def add_fields(self) -> None:
        self.column("time", "Date and time")
        self.column("clock", "Time or hour", blank="It is with the date")
        self.column("reading", self.substance.short_name)
        self.select("reading_unit", "Its unit", [("", "Choose…"), *self._reading_units()])
        self._units["reading_unit"] = "reading", ANY_READING
        self.column("flow", "Gas flow, dry")
        self.unit("flow_unit", "flow", KINDS["flow"], "Unit of the flow")
        self.column("temperature", "Stack temperature")
        self.unit("temperature_unit", "temperature", KINDS["temperature"], "Unit of the temperature")
        self.column("status", "Status", blank="There is none")
        self.column("operating", "Operating time in each row", blank="There is none")
        self.select("operating_unit", "Unit of that time", _OPERATING_UNITS)
        if not self.substance.molar_mass:
            hint = "Needed for ppm. For Total VOC, that of the reference gas."
            self.fields["molar_mass"] = QuantityField(
                kinds.MOLAR_MASS, label="Molar mass", help_text=hint, required=False
            )
        usual, other = ("end", "start") if is_toa5(self.table.sheet) else ("start", "end")
        self.select("stamps", "A row’s time marks", {"": f"The {usual} of its interval", other: f"The {other} of it"})
        self.select("repeats", "Rows with one time that differ", {"": "Refuse the file", "highest": "Keep the highest"})

    def _reading_units(self) -> list[tuple[str, list[tuple[str, str]]]]:
        stated = [guesses.ColumnPicker(self.table).unit_of(name, ANY_READING) for name in self.names]
        symbols = dict.fromkeys(filter(None, [*ANY_READING.units, *stated]))
        return [
            (label, [(symbol, display.symbol(symbol)) for symbol in symbols if _role_of(symbol) == role])
            for role, label in _MEASURES.items()
        ]

    def guess(self, columns: guesses.ColumnPicker) -> Answers:
        molar_mass = self.estimate.answers.get("molar_mass", "") if self.estimate else ""
        return guessing.guess(columns, self.subject, self.library) | {"molar_mass": molar_mass}

    @property
    def unneeded(self) -> list[forms.BoundField]:
        """Only a concentration needs a flow, and only a flow at stack temperature needs that temperature."""
        unneeded = {"temperature", "temperature_unit"} if (self.answer("flow_unit") or "").startswith("N") else set()
        if self._role != "concentration":
            unneeded = {"flow", "flow_unit", "temperature", "temperature_unit", "molar_mass"}
        unneeded |= set() if self.answer("operating") else {"operating_unit"}
        return [self[name] for name in sorted(unneeded & self.fields.keys())]

    @property
    def _role(self) -> str:
        return _role_of(self.answer("reading_unit") or "ppm")

    @cached_property
    def statuses(self) -> dict[str, forms.BoundField]:
        """A question for each value: of the whole file once the worker has listed them, and till then of its start."""
        if not (column := self.answer("status")):
            return {}
        counts = self.upload.outcome.get("statuses", {}).get(self.status_place)
        hints = {text: f"{count:,} row{'s' * (count != 1)}" for text, count in counts or []}
        if counts is None:
            seen = Counter(row.cell(self.table.heading.cells.index(column))[:100] for row in self.table.rows)
            hints = {text: "" for text, _ in seen.most_common(MOST_STATUSES) if text}
        spellings = {status_key(text): text for text in reversed(hints)}
        return {
            text: self.decision(text, _MEANINGS.items(), _usual_meaning(text) or RUNNING * (len(spellings) == 1), hint)
            for text, hint in hints.items()
            if spellings[status_key(text)] == text
        }

    @property
    def cautions(self) -> Iterator[str]:
        yield from super().cautions
        for name in guessing.changing_flags(guesses.ColumnPicker(self.table), self.subject, self.library):
            if name not in map(self.answer, ("status", "operating")):
                yield f"“{name}” looks like a status too. It is not read, so remove rows that it marks as invalid."

    @property
    def status_place(self) -> str:
        return f"{self.table.sheet.name}: {self.answer('status')}"

    @cached_property
    def choice(self) -> LoggerChoice | None:
        meanings = {text: field.data for text, field in sorted(self.statuses.items())}
        self.asked = {"What each status means": list(self.statuses.values())} if self.statuses else {}
        if not self.is_valid() or self.reasons:
            return None
        for name in ("time", "reading", "reading_unit"):
            if not self.answer(name):
                self.add_error(name, "Choose one.")
        for field in (field for field in self.statuses.values() if not field.data):
            self.add_error(field.name, "Say what this status means.")
        gas = ("operating", "flow", "temperature") if self._role == "concentration" else ("operating",)
        time = list(filter(None, map(self.answer, ("time", "clock"))))
        columns = {"time": time, self._role: self.answer("reading")} | {n: self.answer(n) for n in ("status", *gas)}
        units = {self._role: self.answer("reading_unit")} | {name: self.answer(f"{name}_unit") for name in gas}
        values = {meaning: [text for text in meanings if meanings[text] == meaning] for meaning in (OFF, INVALID)}
        values |= {name: self.answer(name) for name in ("repeats", "stamps")}
        return None if self.errors else self.chosen(LoggerChoice, columns=columns, units=units, **values)

    @property
    def request(self) -> str:
        """Stands for all that a reading depends on."""
        return revision_of([self.choice and self.choice.model_dump(), str(self.period)])

    @property
    def is_unread(self) -> bool:
        return self.choice is not None and self.upload.outcome.get("request") != self.request

    def read(self) -> UploadPreview | None:
        outcome = self.upload.outcome
        if not self.choice or self.is_unread:
            return None
        if "reasons" in outcome:
            self.refuse(outcome["reasons"], outcome["option"])
            return None
        row = copy(self.estimate) if self.estimate else Estimate(report=self.draft.report, source=self.source)
        kept = {
            name: answer for name, answer in row.answers.items() if name not in ("periods", "incomplete", "uncovered")
        }
        kept |= {"molar_mass": molar_mass} if (molar_mass := self.answer("molar_mass")) else {}
        row.fill(kept | {"substance": self.subject, "technique": "cems", "logger": outcome["logger"]})
        context = self._context(row, IDLE)
        if context["logger"].not_covered.to("h").value > MOST_UNCOVERED * self.period.hours.to("h").value:
            self.offer_uncovered(has_mean=bool(context["logger"].valid.value))
            row.answers |= {"uncovered": uncovered} if (uncovered := self.answer("uncovered")) else {}
            context = self._context(row, uncovered or IDLE) | {"is_open": not uncovered}
        context["tally"] = display.series(f"{count:,} {fate}" for fate, count in outcome.get("tally", []))
        return UploadPreview([row], context, replaces=[self.estimate.answers] if self.estimate else [])

    def _context(self, row: Estimate, uncovered: str) -> Answers:
        """Until the time that is not covered is answered for, the page shows what the file itself comes to."""
        alone = {"key": self.source.key, "name": self.source.name, "estimates": [row.data | {"uncovered": uncovered}]}
        return logger_context(self.assessed(sources=[alone]), row.key) | {"is_replacing": bool(self.estimate)}

    def is_answer(self, name: str) -> bool:
        return name == "uncovered" or super().is_answer(name)

    def save(self, preview: UploadPreview) -> None:
        super().save(preview)
        self.source.withdraw([self.subject])

    def done(self, preview: UploadPreview) -> tuple[str, str]:
        said = f"{self.caption}: {preview.context['kg']}, from {self.upload}."
        published = results.published(self.draft, self.source, self.subject)
        page = links.row_page(self.draft, "estimates", preview.rows[0].key)
        if preview.context.get("is_open"):
            return f"{said} Now say what happened in the rest of the period.", page
        if published or self.draft.controls.at(self.source):
            return f"{said} Check how it counts beside the source’s other figures.", page
        return said, links.page(self.draft, "substance", self.subject)


def _role_of(symbol: str) -> str:
    return next(role for role in _MEASURES if unit(symbol).measure in KINDS[role].measures)


def _usual_meaning(status: str) -> str:
    """Nothing for a code, such as 0 or 1, since loggers differ in what those mean."""
    return next((meaning for meaning, words in _USUAL.items() if words.fullmatch(status.casefold())), "")


def monitor_at(draft: Draft, source: Source, substance: str, key: str) -> Estimate | None:
    """The estimate that a file would replace, so that one monitor is never counted twice."""
    rows = [row for row in draft.estimates.at(source) if (row.substance, row.technique) == (substance, "cems")]
    return next((row for row in rows if row.key == key), rows[0] if rows else None)


def logger_context(assessment: Assessment, key: str) -> Answers:
    """An estimate's total and its chart. Raises `Refusal` if it has no figure."""
    require_finished(assessment, "estimates", key)
    findings = [
        f.message for e in assessment.sources for f in e.findings if (f.place.part, f.place.row) == ("estimates", key)
    ]
    own = [r for e in assessment.sources for r in e.uncontrolled if r.origin.estimate and r.origin.place.row == key]
    if not own:
        raise Refusal(*findings)
    estimate = own[0].origin.estimate
    assert isinstance(estimate, Cems)
    assert estimate.logger is not None
    kg = kilograms(own)
    return {"kg": kg, "logger": estimate.logger, "chart": charts.year_chart(estimate.logger, kg), "warnings": findings}
