"""Each analyte's samples.

With no `analyte` column, each column of results is one analyte, and each row a sample. With one, each row names its
analyte, and has a result in one column or in one for each sample.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Context
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from estimation.core.problems import Invalid, MissingAnswer, Refusal
from estimation.core.units import unit
from estimation.library import Library
from estimation.readers.laboratory import analytes, samples
from estimation.readers.laboratory.analytes import KJELDAHL, NITRATE, NITRITE, OXIDISED, XYLENES
from estimation.readers.laboratory.crosstabs import HEADED, IN_WATER
from estimation.readers.laboratory.readings import SampleResult, added, converted, listed, written
from estimation.readers.tables import cells, guesses, spans
from estimation.readers.tables.choices import Choice, ChoiceModel, Name, PassedOver, column_of, each, reading, unit_of
from estimation.readers.tables.sheets import Sheet, SheetRow
from estimation.site.periods import Period
from estimation.techniques.wastewater import CONCENTRATION, VOLUME

MOST_ROWS = 50_000
MOST_ANALYTES = 300
MOST_SAMPLES = 400

SUM_OF_NITROGEN = "Kjeldahl + oxidised nitrogen"
SUM_OF_XYLENES = "Sum of the xylenes"

_LIMITS = re.compile(
    r"(?!exceed|over|above|under|below|within)(?:lor|lod|pql|eql|median|(?:\w+ )?limits?|guidelines?|trigger|"
    r"anz\w+|criteri\w+)\b",
    re.IGNORECASE,
)
_STATISTIC = re.compile(r"(?:sub\W?|grand )?totals?|sum|average|mean|median|min(?:imum)?|max(?:imum)?", re.IGNORECASE)
_UNTESTED = re.compile(
    r"[-–.]*|n\.?/?[at]\.?|n\.?/?[sr]\.?|not (?:tested|analysed|sampled|required)|no (?:sample|flow)|dry", re.IGNORECASE
)
_UNDETECTED = re.compile(r"n\.?d\.?|bdl|bld|not detected|<\s*(?:lor|lod|pql|eql|dl)", re.IGNORECASE)


class LaboratoryColumns(ChoiceModel):
    results: Annotated[list[Name], Field(min_length=1)]
    analyte: Name | None = None
    unit: Name | None = None
    limit: Name | None = None
    volume: Name | None = None
    date: Name | None = None
    point: Name | None = None


class LaboratoryChoice(Choice):
    """`known` overrides the library's match for an analyte, with a substance's code or with nothing.

    `elsewhere` are the sampling points that do not count. `over` says what to do with a result such as >50.
    """

    columns: LaboratoryColumns
    unit: Annotated[Name, unit_of(CONCENTRATION)] | None = None
    volume_unit: Annotated[Name, unit_of(VOLUME)] | None = None
    volume: str | None = None
    known: dict[str, str] = {}
    elsewhere: list[str] = []
    over: Literal["figure", "unfinished"] | None = None
    counts_quality_control: bool = False

    @model_validator(mode="after")
    def _has_volume(self) -> Self:
        if self.columns.volume and self.volume:
            raise Invalid("volume", "The table has a column of volumes. Give one or the other.")
        if self.columns.volume and not self.volume_unit:
            raise MissingAnswer("volume_unit", "Say what unit the volumes are in.")
        if self.columns.volume and self.columns.analyte and len(self.columns.results) > 1:
            raise Invalid(("columns", "volume"), "A row has several samples, so one volume cannot be right for it.")
        return self


@dataclass
class Analyte:
    """`substance` is blank for one that is not an NPI substance, whose results are then not read.

    `working` says how the samples were worked out, if they are not the laboratory's own figures.
    It is the sum of its `parts`, if it has any.
    """

    name: str
    substance: str
    samples: list[dict[str, str]] = field(default_factory=list)
    working: str = ""
    parts: list[str] = field(default_factory=list)

    @property
    def undetected(self) -> int:
        return sum(sample.get("concentration", "").startswith("<") for sample in self.samples)

    @property
    def is_dissolved(self) -> bool:
        return bool(analytes.DISSOLVED.search(self.name))


@dataclass
class Results:
    """`columns` says what each column was used for that the choice does not name."""

    analytes: list[Analyte]
    passed_over: list[PassedOver]
    columns: dict[str, str]


def analytes_in(sheets: Sequence[Sheet], choice: LaboratoryChoice, period: Period, library: Library) -> list[Analyte]:
    """With no results yet."""
    return list(_Reader(sheets, choice, period, library).analytes.values())


def read_results(sheets: Sequence[Sheet], choice: LaboratoryChoice, period: Period, library: Library) -> Results:
    return _Reader(sheets, choice, period, library).read()


class _Reader:
    def __init__(self, sheets: Sequence[Sheet], choice: LaboratoryChoice, period: Period, library: Library):
        names = choice.columns
        self.table = table = choice.table_in(sheets, [*names.results, *names.model_dump(exclude={"results"}).values()])
        if len(table.rows) > MOST_ROWS:
            raise Refusal(f"{table.sheet.place()} is over the limit of {MOST_ROWS:,} rows.")
        self.choice, self.period, self.library = choice, period, library
        self.at = {role: column_of(table, name) for role, name in names if role != "results"}
        self.results = {name: table.column(name) for name in names.results}
        self.numbers = choice.numbers_in(table, *self.results.values(), self.at["volume"], self.at["limit"])
        taken = {*self.results.values(), *(at for role, at in self.at.items() if role != "point")}
        self.labels = samples.Labels(table, taken)
        headed = guesses.ColumnPicker(table)
        self.units = {
            name: headed.unit_of(table.heading.cell(at), HEADED, own=False) for name, at in self.results.items()
        }
        self._under_heading = headed.under_heading
        self._is_of_another_year = spans.by_year(table, period, choice)
        self.passed_over: list[PassedOver] = []
        self.rows = dict(self._samples())
        self.analytes = self._analytes()
        self._read: dict[str, list[SampleResult]] = {}
        self._seen = Counter[object]()

    # Which rows count, and what they are of

    def _samples(self) -> Iterator[tuple[SheetRow, str]]:
        """Each row of results, with the analyte that it names, if rows do."""
        title = ""
        for row in self.table.rows:
            name = row.cell(self.at["analyte"])
            title = name if sum(map(bool, row.cells)) == 1 else title
            if why := self._why_passed_over(row):
                self.passed_over.append(PassedOver(row, why))
                continue
            is_dissolved = self.labels.is_dissolved(row) or guesses.says(title, "dissolved (?:metals|mercury)")
            is_unsaid = name and is_dissolved and not analytes.DISSOLVED.search(name)
            yield row, f"{name} (dissolved)" if is_unsaid else name

    def _why_passed_over(self, row: SheetRow) -> str:
        if not self._is_sample(row):
            return "Not a sample"
        is_recovery = row.cell(self.at["unit"]).startswith("%")
        if is_recovery or (self.labels.is_quality_control(row) and not self.choice.counts_quality_control):
            return "A percentage, such as a spike's recovery" if is_recovery else samples.QUALITY
        return samples.ELSEWHERE if row.cell(self.at["point"]) in self.choice.elsewhere else ""

    def _is_sample(self, row: SheetRow) -> bool:
        figures = (*self.results.values(), self.at["volume"])
        has_sign = any(row.cell(at) for at in self.labels.signs)
        if not (has_sign or any(_is_result(row.cell(column)) for column in figures)):
            return False
        if self.at["analyte"] is not None:
            name = row.cell(self.at["analyte"])
            if any(samples.is_summary(row.cell(at)) for at in self.labels.names[:1]):
                return False
            return not cells.is_only_total(name) and (bool(name) or not cells.is_total(row.cells))
        # A sample's comment may well be “Exceeds limit” or “Max flow day”, so only a row's own label counts.
        others = [cell for at, cell in enumerate(row.cells) if at not in figures]
        if any(map(_STATISTIC.fullmatch, others)):
            return False
        label = next(filter(None, others), "")
        is_other = cells.is_total([label]) or _LIMITS.match(label) or guesses.says(label, "percentile|deviation|count")
        return any(map(cells.is_date, others)) or not (is_other or samples.is_summary(label))

    def _analytes(self) -> dict[str, Analyte]:
        """By their names in lower case. One that was filtered stands for its substance only if no other does."""
        listed = self.results if self.at["analyte"] is None else self.rows.values()
        names = {name.casefold(): name for name in listed if name}
        if len(names) > MOST_ANALYTES:
            raise Refusal(f"{self.table.sheet.place()} is over the limit of {MOST_ANALYTES} analytes.")
        matches = {key: analytes.analyte_named(name, self.library) for key, name in names.items()}
        found = {key: Analyte(names[key], match.code if match else "") for key, match in matches.items()}
        whole = {analyte.substance for analyte in found.values() if not analyte.is_dissolved}
        for analyte in found.values():
            analyte.substance = "" if analyte.is_dissolved and analyte.substance in whole else analyte.substance
        parts = {analytes.part_named(name): name for name in reversed(names.values())}
        oxidised = [parts[OXIDISED]] if OXIDISED in parts else [parts[p] for p in (NITRATE, NITRITE) if p in parts]
        sums = []
        if KJELDAHL in parts and parts.keys() & {OXIDISED, NITRATE}:
            sums.append((SUM_OF_NITROGEN, "Total Nitrogen", [parts[KJELDAHL], *oxidised]))
        if parts.keys() >= set(XYLENES):
            sums.append((SUM_OF_XYLENES, "Xylenes", [parts[isomer] for isomer in XYLENES]))
        for name, of, terms in sums:
            if substance := analytes.analyte_named(of, self.library):
                found[name.casefold()] = Analyte(name, "" if substance.code in whole else substance.code, parts=terms)
        for analyte in found.values():
            analyte.substance = self.choice.known.get(analyte.name, analyte.substance)
        return found

    # Their results

    def read(self) -> Results:
        used: dict[str, Analyte] = {}
        for analyte in self.analytes.values():
            if analyte.substance and (other := used.setdefault(analyte.substance, analyte)) is not analyte:
                name = self.library.substances[analyte.substance].short_name
                raise Refusal(f"“{other.name}” and “{analyte.name}” cannot both count as {name}. Choose one of them.")
        self._read = {name.casefold(): [] for analyte in used.values() for name in analyte.parts or [analyte.name]}
        each(self.rows, self._read_row)
        for analyte in used.values():
            self._finish(analyte)
        columns = {self.table.heading.cell(at): use for at, use in self.labels.columns.items()}
        return Results(list(self.analytes.values()), self.passed_over, columns)

    def _read_row(self, row: SheetRow) -> None:
        if self.at["date"] is not None:
            with reading(self.table, row, self.at["date"]) as text:
                if not self.period.start <= self.choice.day_in(text) <= self.period.end:
                    return self.passed_over.append(PassedOver(row, spans.OUTSIDE))
        elif self._is_of_another_year(row):
            return self.passed_over.append(PassedOver(row, spans.OUTSIDE))
        with reading(self.table, row, self.at["analyte"]):
            if self.at["analyte"] is not None and not self.rows[row]:
                raise ValueError("This is blank, so the row's result is of nothing.")
        named = self.rows[row]
        if named and named.casefold() not in self._read:
            return self.passed_over.append(PassedOver(row, "Its analyte is not counted"))
        for name, column in self.results.items():
            if (key := (named or name).casefold()) in self._read:
                labels = (row.cell(at) for at in (*self.labels.names, self.at["date"]))
                sample = (column, *labels) if named else (row.number,)
                self._seen[key, sample] += 1
                result = self._result(
                    SampleResult((*sample, self._seen[key, sample]), self._volume(row)), row, name, named
                )
                # Water that has no result is kept, so that its estimate is unfinished and not too low.
                self._read[key] += [result] if result.symbol or result.volume else []
        return None

    def _volume(self, row: SheetRow) -> str:
        if self.at["volume"] is None:
            return ""
        with reading(self.table, row, self.at["volume"]) as text:
            value, own = self.numbers.split(text)
            return VOLUME.read(f"{cells.written(value)} {own or self.choice.volume_unit}").text

    def _result(self, blank: SampleResult, row: SheetRow, name: str, analyte: str) -> SampleResult:
        with reading(self.table, row, column := self.results[name]) as text:
            sign = self.labels.sign(row, column, is_only=len(self.results) == 1)
            if _UNTESTED.fullmatch(text) and not (sign == "<" and not text):
                return blank
            if not text or _UNDETECTED.fullmatch(text):
                if not (limit := row.cell(self.at["limit"])):
                    raise ValueError(
                        f"“{text or sign}” does not give the detection limit. Write it as <0.1, with the limit."
                    )
                sign, text = "<", limit
            if text[0] in "<≤>≥=":
                sign, text = text[0], text.lstrip("<≤>≥= ")
            value, own = self.numbers.split(text)
            stated = own or row.cell(self.at["unit"]) or guesses.unit_in(analyte, HEADED) or self.units[name]
            if not (symbol := stated or self.choice.unit):
                raise ValueError(f"“{text}” has no unit. Say what unit the results are in.")
            symbol = re.sub(r"(?<=/[lL]) (?:as )?\w+$", "", guesses.usual_spelling(symbol))
            symbol = unit(IN_WATER.get(symbol.lower(), symbol)).symbol
            CONCENTRATION.read(f"{cells.written(value)} {symbol}")
            if sign in (">", "≥") and not self.choice.over:
                raise cells.Ambiguous(f"“>{text}” is only a lower limit. How should it count?", "over")
            if sign in (">", "≥") and self.choice.over == "unfinished":
                return blank._replace(symbol=symbol)
            return blank._replace(
                value=value, symbol=symbol, is_undetected=sign in ("<", "≤"), is_over=sign in (">", "≥")
            )

    def _finish(self, analyte: Analyte) -> None:
        if analyte.parts:
            results, steps = added([self._read[name.casefold()] for name in analyte.parts])
            analyte.working = f"{' + '.join(analyte.parts)}: {listed(steps)}."
        else:
            results = self._read[analyte.name.casefold()]
            units = {row.cell(self.at["unit"]) for row, name in self.rows.items() if name == analyte.name}
            said = " ".join([analyte.name, *sorted(units), self._under_heading.cell(self.results.get(analyte.name))])
            if conversion := analytes.conversion(said, self.library.substances[analyte.substance]):
                element, whole, part = conversion
                results, steps = converted(results, whole / part)
                analyte.working = f"Given as {element}, so multiplied by {whole} ÷ {part}: {listed(steps)}."
        read = (result for name in analyte.parts or [analyte.name] for result in self._read[name.casefold()])
        if over := [f">{written(result)}" for result in read if result.is_over]:
            analyte.working = f"Counted at its lower limit, so too low: {listed(over)}. {analyte.working}".strip()
        if len(results) > MOST_SAMPLES:
            raise Refusal(f"{self.table.sheet.place()}: “{analyte.name}” is over the limit of {MOST_SAMPLES} samples.")
        shares = list(_shared_out(self.choice.volume, len(results))) if self.choice.volume and results else []
        for number, result in enumerate(results):
            sample = {"volume": shares[number] if shares else result.volume, "concentration": written(result)}
            analyte.samples.append({name: answer for name, answer in sample.items() if answer})


def _is_result(text: str) -> bool:
    return bool(re.search(r"(?<![a-zA-Z])\d", text) or _UNDETECTED.fullmatch(text) or cells.is_error(text))


def _shared_out(volume: str, samples: int) -> Iterator[str]:
    """Equal parts, but for the last, which makes the sum exact."""
    whole = VOLUME.read(volume)
    part = Context(prec=7).divide(whole.value, samples)
    for value in [part] * (samples - 1) + [whole.value - part * (samples - 1)]:
        yield f"{cells.written(value)} {whole.unit.symbol}"
