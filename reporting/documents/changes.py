"""What differs between two sets of inputs, answer by answer, in the words of the pages."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

from estimation.core import display
from estimation.core.figures import total
from estimation.inputs import report
from estimation.library import Library
from estimation.site.bills import BILLED
from estimation.site.climate import Climate
from estimation.site.declarations import Declared, answer_text, nested_model, prompts
from estimation.site.materials import Material
from estimation.techniques import TECHNIQUES
from reporting.documents.pairing import Key, Position, paired
from reporting.documents.record import Record, digest_of

Data = Mapping[str, Any]


class PlacedAnswer(NamedTuple):
    place: str
    label: str
    text: str


class AnswerDifference(NamedTuple):
    """`before` is empty for an answer that was added, and `after` for one that was removed."""

    place: str
    label: str
    before: str
    after: str


Sheet = dict[Key, PlacedAnswer]


def differences(before: Sheet, after: Sheet) -> list[AnswerDifference]:
    """In the order of the report, with a removed row's answers after the rest."""
    texts = ({key: answer.text for key, answer in sheet.items()} for sheet in (before, after))
    moved = paired(*texts)
    before = {moved[key]: answer for key, answer in before.items()}
    found = []
    for key in after | before:
        old, new = before.get(key), after.get(key)
        if (old and old.text) != (new and new.text) and (named := new or old):
            found.append(AnswerDifference(named.place, named.label, old.text if old else "", new.text if new else ""))
    return found


def sheet_of_record(record: Record) -> Sheet:
    """All that a reporter entered in a record."""
    said: Sheet = {
        ("explanation", finding.key): PlacedAnswer("Explanations", finding.message, text)
        for finding, text in record.warnings
    }
    said |= {
        ("statement", question): PlacedAnswer("Quick check", question, answer) for question, answer in record.statements
    }
    said |= {
        ("evidence", file.source, file.substance, file.digest): PlacedAnswer(file.source_name, "Evidence", file.name)
        for file in record.evidence
    }
    return sheet_of(record.inputs, record.stored_library(), record.confidentiality_claim) | said


def sheet_of(data: Data, library: Library, confidentiality_claim: str = "") -> Sheet:
    """Every answer in a report file, finished or not. A row is followed by its key, so reordering changes nothing."""
    reader = _Reader(library, {row["key"]: row.get("name", row["key"]) for row in data.get("materials", [])})
    sheet: Sheet = {
        ("period", name): PlacedAnswer("Period", label, str(data["period"][name]))
        for name, label in (("start", "First day"), ("end", "Last day"))
    }
    for key, place, model, row in reader.rows(data):
        sheet |= {(*key, *path): PlacedAnswer(place, label, text) for path, label, text in reader.answers(model, row)}
    sheet["library",] = PlacedAnswer("Report", "Edition of the library", library.name)
    if confidentiality_claim:
        sheet["claim",] = PlacedAnswer("Report", "Confidentiality claim", confidentiality_claim)
    return sheet


class _Reader:
    def __init__(self, library: Library, materials: Mapping[str, str]):
        self.library, self.materials = library, materials
        self.row_titles: dict[str, str] = {}  # Of the source that is being read.
        self.names = library.fuel_names | library.process_names | library.device_names

    def rows(self, data: Data) -> Iterator[tuple[Key, str, type[Declared], Data]]:
        yield ("facility",), "Facility", report.Facility, data["facility"]
        yield ("energy",), "Energy", report.Energy, data.get("energy", {})
        yield ("climate",), "Climate", Climate, data.get("climate", {})
        for row in data.get("materials", []):
            yield ("materials", row["key"]), f"Material: {self.materials[row['key']]}", Material, row
        for source in data.get("sources", []):
            name = source.get("name", source["key"])
            keyed = (row for part in report.SOURCE_PARTS for row in source.get(part, []) if "key" in row)
            self.row_titles = {row["key"]: self._title(row) for row in keyed}
            yield ("sources", source["key"]), name, report.Source, source
            for part in report.SOURCE_PARTS:
                for number, row in enumerate(source.get(part, [])):
                    model = TECHNIQUES.get(row.get("technique")) or nested_model(report.Source, part)
                    assert model is not None
                    key = str(row["key"]) if "key" in row else Position(number)
                    yield (part, source["key"], key), f"{name}: {self._title(row)}", model, row
        for row in data.get("unestimated", []):
            place = f"No figure for {self._substance(row)}"
            yield ("unestimated", row["substance"]), place, report.Unestimated, row
        yield ("report",), "Report", report.Inputs, data

    def answers(self, model: type[Declared], row: Data) -> Iterator[tuple[Key, str, str]]:
        if "technique" in row:
            yield (
                ("technique",),
                "Technique",
                ", for ".join(filter(None, [TECHNIQUES[row["technique"]].title, self._substance(row)])),
            )
        if isinstance(logger := row.get("logger"), Mapping):
            yield ("logger",), "Logger file", _logged(logger)
        for name, prompt in prompts(model).items():
            if (value := row.get(name)) in (None, "", []):
                continue
            if prompt.uploaded and prompt.rows:
                yield (name,), name.capitalize(), _billed(value)
                continue
            if prompt.rows is None:
                yield (
                    (name,),
                    prompt.label,
                    answer_text(prompt, value, self.library, self.materials, self.row_titles),
                )
                continue
            for number, part in enumerate(value, 1):
                for path, label, text in self.answers(prompt.rows, part):
                    yield (name, Position(number), *path), f"{prompt.label} {number}: {label}", text

    def _title(self, row: Data) -> str:
        if "technique" in row:
            title, substance = TECHNIQUES[row["technique"]].title, self._substance(row)
            return f"{substance}, {title.lower()}" if substance else title
        code = row.get("fuel") or row.get("process") or row.get("device") or ""
        return self.names.get(code, code)

    def _substance(self, row: Data) -> str:
        """Empty for a technique that concerns several."""
        code = str(row.get("substance") or "")
        return substance.short_name if (substance := self.library.substances.get(code)) else code


def _billed(rows: Sequence[Data]) -> str:
    days = sorted(str(row[name]) for row in rows for name in ("start", "end", "date") if name in row)
    parts = [f"{len(rows):,} row{'s' * (len(rows) != 1)}"]
    with suppress(ValueError, LookupError, TypeError):  # An unfinished row may hold anything.
        parts.append(display.days(date.fromisoformat(days[0]), date.fromisoformat(days[-1])))
        amounts = [BILLED.read(row["amount"]) for row in rows]
        parts.append(f"adding up to {total(amounts, amounts[0].unit.symbol)}")
    return f"{', '.join(parts)} ({_fingerprint(rows)})"


def _logged(logger: Data) -> str:
    parts = [logger.get("name"), logger.get("read_as"), f"SHA-256 starts {str(logger.get('sha256'))[:12]}"]
    return f"{'. '.join(map(str, parts))} ({_fingerprint(logger)})"


def _fingerprint(read: object) -> str:
    """So that any change to what was read shows as one, however brief its description."""
    return f"fingerprint {digest_of(json.dumps(read, sort_keys=True, default=str))[:12]}"
