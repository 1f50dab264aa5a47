"""A report's inputs, made to fit another edition, which may lack rows that they name."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple, get_args

from estimation.core.codes import LAND, NOT_LISTED
from estimation.inputs import report
from estimation.inputs.validation import Data
from estimation.library import Library
from estimation.site.climate import Climate
from estimation.site.declarations import Codes, Declared, nested_model, prompts
from estimation.site.materials import Content, Material
from estimation.techniques import TECHNIQUES

# The library's table for each kind of code that inputs hold.
TABLES = {
    "substance": "substances",
    "destination": "transfer-destinations",
    "fuel": "fuels",
    "process": "processes",
    "device": "controls",
    "weather station": "climate-stations",
    "kind of source": "source-kinds",
}


class Missing(NamedTuple):
    noun: str
    code: str

    def name_in(self, library: Library) -> str:
        return library.rows[TABLES[self.noun]].names.get(self.code, self.code)


class Refit:
    """Each code that the `new` library lacks gives way to its replacement. With none:

    - a fuel keeps its amount without its equipment, a source stays without its kind, a climate without its station,
      and an ingredient becomes one that is not an NPI substance;
    - a substance leaves a list;
    - a destination gives way to one like it, since with none a transfer would be counted as an emission;
    - any other row is removed, since a default in place of what was chosen would be a wrong figure.
    """

    def __init__(self, data: Data, old: Library, new: Library, replacements: Mapping[Missing, str] = {}):
        self.old, self.new, self._replacements = old, new, replacements
        self.missing: dict[Missing, None] = {}  # In the order found.
        industries = [code for code in data["facility"]["industry"] if code in new.industries]
        self.data: Data = data | {
            "facility": data["facility"] | {"industry": industries},
            **({"climate": self._row(Climate, data["climate"])} if "climate" in data else {}),
            "materials": self._rows(Material, data["materials"]),
            "sources": list(map(self._source, data["sources"])),
            "unestimated": self._rows(report.Unestimated, data["unestimated"]),
        }

    def _source(self, source: Data) -> Data:
        fitted = self._row(report.Source, source)
        assert fitted is not None
        return fitted | {
            part: self._rows(nested_model(report.Source, part), source[part])
            for part in report.SOURCE_PARTS
            if part in source
        }

    def _rows(self, model: type[Declared] | None, rows: list[Data]) -> list[Data]:
        fitted = (self._row(TECHNIQUES[row["technique"]] if "technique" in row else model, row) for row in rows)
        return [row for row in fitted if row is not None]

    def _row(self, model: type[Declared] | None, row: Data) -> Data | None:
        assert model is not None
        fitted, is_lost = dict(row), False
        for name, kind in _coded_fields(model).items():
            if not row.get(name):
                continue
            fitted[name] = self._codes(kind, row[name]) if isinstance(kind, Codes) else self._rows(kind, row[name])
            if not fitted[name]:
                del fitted[name]
                is_lost |= name not in ("equipment", "station", "kind", "none_of", "not_emitted", "not_estimated")
        if model is Content:
            return self._ingredient(row, is_lost)
        return None if is_lost else fitted

    def _codes(self, kind: Codes, value: Any) -> Any:
        if isinstance(value, list):
            return [code for each in value if (code := self._codes(kind, each))]
        if value in self.new.rows[TABLES[kind.noun]] or value in kind.names(self.new):
            return value
        missing = Missing(kind.noun, value)
        self.missing[missing] = None
        return self._replacements.get(missing) or (self._like(value) if kind.noun == "destination" else "")

    def _like(self, code: str) -> str:
        old, others = self.old.transfer_destinations.get(code), self.new.transfer_destinations.values()
        return next((other.code for other in others if old and other.mandatory == old.mandatory), LAND)

    def _ingredient(self, row: Data, is_lost: bool) -> Data:
        """An ingredient may also go the other way: it was looked up and not listed, and now it is."""
        if is_lost:
            name = row.get("name") or self.old.substance_names.get(row["substance"], row["substance"])
            return row | {"name": name, "substance": NOT_LISTED}
        name = row.get("name", "") if row.get("substance") == NOT_LISTED else ""
        listed = name and not self.old.find_substance(name) and self.new.find_substance(name)
        return row | {"substance": listed.code} if listed else row


@cache
def _coded_fields(model: type[Declared]) -> dict[str, Codes | type[Declared]]:
    """The fields that take the library's codes, asked on a form or not, and the lists of rows that have any."""
    found: dict[str, Codes | type[Declared]] = {}
    for name, field in model.model_fields.items():
        for part in _parts(field.rebuild_annotation()):
            if isinstance(part, Codes) and part.noun in TABLES:
                found[name] = part
        if (asked := prompts(model).get(name)) and asked.many and asked.rows and _coded_fields(asked.rows):
            found[name] = asked.rows
    return found


def _parts(annotation: object) -> list[object]:
    return [annotation, *(part for argument in get_args(annotation) for part in _parts(argument))]
