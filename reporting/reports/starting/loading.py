"""From a report file to the rows of a draft."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, count
from typing import Any, TypeVar

from django.db import transaction
from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from estimation.core.codes import AIR
from estimation.core.problems import MOST_REASONS, Path, Refusal, nearest
from estimation.inputs.paths import model_at, spelt
from estimation.inputs.report import SOURCE_PARTS, Inputs, Source
from estimation.inputs.validation import Data, rows_in
from estimation.library import Library
from estimation.library.tables import LikelySource, matches
from estimation.site.declarations import Codes, Declared, nested_model, prompts
from estimation.site.materials import Material
from estimation.techniques import TECHNIQUES, Multisubstance
from factors.editions import library_of
from reporting.reports import models
from reporting.reports.draft import SOURCE_MODELS, WHOLE_SITE, Draft, SourceRow
from reporting.reports.sources import expected_sources

R = TypeVar("R", bound=models.DraftRow)

MOST_ROWS = 5000

# What a row's page cannot be shown without.
_NAMED_BY = {"fuels": ("fuel",), "activities": ("process",), "estimates": ("substance", "technique")}
_YES_OR_NO = TypeAdapter(bool)


class WizardAnswers(BaseModel):
    """What the wizard knows of a draft's sources that an assessment does not. A draft's own report file holds it."""

    model_config = ConfigDict(extra="forbid")

    likely: dict[str, str] = {}  # By its key, which of the manual's sources each is, or nothing.
    unchosen: list[str] = []  # The keys of those that are yet to choose their processes.
    absent: list[str] = []  # The manual's sources that the site does not have.

    @classmethod
    def of(cls, draft: Draft) -> "WizardAnswers":
        return cls(
            likely={source.key: source.likely for source in draft.sources},
            unchosen=[source.key for source in expected_sources.awaiting_processes(draft)],
            absent=sorted(draft.report.absent_sources),
        )


def check_data(data: Data) -> None:
    """Raise `Refusal` for what no draft can hold. It is quick, so it can come before the data is read."""
    sources = data.get("sources")
    if sum(1 for _ in rows_in(data)) + (len(sources) if isinstance(sources, list) else 0) > MOST_ROWS:
        raise Refusal(f"A draft holds up to {MOST_ROWS:,} materials, sources and rows of sources, and this has more.")


def check_unfinished(inputs: Inputs, library: Library) -> None:
    """Raise `Refusal` if an unfinished row, of which a file may say anything, is one that no form could have saved."""
    data, reasons = inputs.as_typed, []
    for path, row in rows_in(data):
        if row.get("incomplete"):
            faults = list(_misnamed(row, str(path[-2]), library)) or _misshapen(row, model_at(data, path), library)
            reasons += [f"{spelt(data, (*path, *at))}: {fault}" for at, fault in faults]
    if reasons:
        raise Refusal(*reasons[:MOST_REASONS])


@transaction.atomic
def load(inputs: Inputs, report: models.Report, answers: WizardAnswers | None = None) -> None:
    """Give an empty report these inputs, as they were typed. A row keeps its key only if a draft gave it that key."""
    data, expected = inputs.as_typed, expected_sources.questions(Draft(report))
    answers, asked = answers or WizardAnswers(), set(library_of(report.edition_id).likely_sources)
    likely = likenesses(inputs, expected) | {
        key: kind for key, kind in answers.likely.items() if not kind or kind in asked
    }
    loader = _Loader(report, data.get("materials", []))

    report.energy = loader.stored(data.get("energy", {}))
    report.climate, report.agency_consent = loader.stored(data.get("climate", {})), inputs.agency_consent or ""
    report.reduction_activities = inputs.reduction_activities or ""
    report.absent_sources = sorted(asked.intersection(answers.absent) - set(likely.values()))
    report.save()
    models.Reason.objects.bulk_create(
        models.Reason(report=report, **entry.model_dump()) for entry in inputs.unestimated
    )
    models.Material.objects.bulk_create(loader.materials())

    typed = list(zip(inputs.sources, data.get("sources", []), strict=True))
    names = _each_different(source.title for source, _ in typed)
    sources = [
        None
        if _is_whole_site(row)
        else loader.source(row | {"name": name}, likely[source.key], source.key not in answers.unchosen)
        for (source, row), name in zip(typed, names, strict=True)
    ]
    models.Source.objects.bulk_create(filter(None, sources))
    rows = [
        (typed_source.key, name, loader.row(model, row, source=source))
        for model in SOURCE_MODELS
        for source, (typed_source, parts) in zip(sources, typed, strict=True)
        for number, row in enumerate(parts.get(model.part, []), 1)
        for name in [str(row.get("key", "")).strip() or f"{model.part}#{number}"]
    ]
    _rename_references(rows)
    for model in SOURCE_MODELS:
        model.objects.bulk_create(row for _, _, row in rows if isinstance(row, model))
    loader.keep_marks()


class _Loader:
    def __init__(self, report: models.Report, materials: list[Data]):
        self.report = report
        self.taken: set[str] = set()
        self.marked: list[models.DraftRow] = []
        self.typed_materials = [(self._key(row), row) for row in materials]
        # Of two materials with one key, an estimate means the one that is finished.
        by_precedence = sorted(self.typed_materials, key=lambda pair: not pair[1].get("incomplete"))
        self.material_keys = {str(row.get("key", "")).strip(): key for key, row in by_precedence}

    def materials(self) -> Iterator[models.Material]:
        for key, row in self.typed_materials:
            name = str(row.get("name") or row.get("key") or "Material").strip()[:200]
            yield self._filled(models.Material(report=self.report, key=key), row | {"name": name}, Material)

    def source(self, row: Data, likeness: str, has_chosen: bool) -> models.Source:
        source = models.Source(report=self.report, key=self._key(row), likely=likeness, has_chosen_processes=has_chosen)
        self._filled(source, {name: row[name] for name in row if name not in SOURCE_PARTS}, Source)
        source.materials = [self.material_keys[key.strip()] for key in source.materials]
        return source

    def row(self, model: type[SourceRow], row: Data, source: models.Source | None) -> Any:
        declared = TECHNIQUES.get(row.get("technique", "")) or nested_model(Source, model.part)
        placed: dict[str, Any] = {"report": self.report, "source": source, "key": self._key(row)}
        return self._filled(model(**placed), row, declared)

    def stored(self, value: Any) -> Any:
        """Answers as a form would have saved them: numbers as text, and each material by its key in the draft."""
        if isinstance(value, dict):
            return {
                name: self.material_keys.get(str(answer).strip(), str(answer))
                if name == "material"
                else self.stored(answer)
                for name, answer in value.items()
                if name != "incomplete" and answer is not None
            }
        if isinstance(value, list):
            return [self.stored(item) for item in value]
        return value if isinstance(value, bool) else str(value)

    def keep_marks(self) -> None:
        """A row that a file sets aside, though it has no fault, stays aside until its form is saved."""
        draft = Draft(self.report) if self.marked else None
        for row in self.marked:
            if draft and not draft.unfinished(row):
                row.answers["incomplete"] = True
                row.save(update_fields=["answers"])

    def _filled(self, row: R, typed: Data, model: type[Declared] | None) -> R:
        self.marked += [row] if typed.get("incomplete") else []
        return row.fill(self.stored(_spelt_out(typed, model, is_finished=not typed.get("incomplete"))))

    def _key(self, row: Data) -> str:
        key = str(row.get("key"))
        key = key if re.fullmatch("[0-9a-f]{8}", key) and key not in self.taken else models.new_key()
        self.taken.add(key)
        return key


def _rename_references(rows: list[tuple[str, str, Any]]) -> None:
    """Each row comes with what the file calls its source and itself. Lists that name rows get the draft's keys."""
    by_name = {f"{source}/{name}": row for source, name, row in rows}
    for source, _, row in (entry for entry in rows if isinstance(entry[2], models.Estimate)):
        for field, prompt in prompts(TECHNIQUES[row.technique]).items():
            if prompt.names_rows and field in row.answers:
                named = [by_name.get(f"{source}/{name.strip()}") or by_name.get(name) for name in row.answers[field]]
                row.answers[field] = [
                    name
                    if not to
                    else to.key
                    if to.source is row.source or not to.source
                    else f"{to.source.key}/{to.key}"
                    for name, to in zip(row.answers[field], named, strict=True)
                ]


def _spelt_out(row: Data, model: type[Declared] | None, *, is_finished: bool) -> Data:
    """A row with its yes or no as that, and if it is finished, the defaults that only a file may leave unsaid."""
    row = dict(row)
    for name, prompt in prompts(model).items() if model else ():
        if prompt.rows and row.get(name):
            row[name] = [_spelt_out(part, prompt.rows, is_finished=is_finished) for part in row[name]]
        elif prompt.takes is bool and row.get(name) is not None:
            row[name] = _YES_OR_NO.validate_python(row[name])
        elif prompt.insist and is_finished:
            row.setdefault(name, prompt.default)
    return row


def _is_whole_site(source: Data) -> bool:
    """Whether this is what stands in for the source of the quick check's fuels."""
    rest = {name: value for name, value in source.items() if value and name != "fuels"}
    return rest == WHOLE_SITE and bool(source.get("fuels")) and not any("equipment" in row for row in source["fuels"])


def _each_different(names: Iterable[str]) -> Iterator[str]:
    """Findings and the working know a source by its name."""
    taken = set()
    for name in names:
        offers = chain([name], (f"{name[:190]} ({number})" for number in count(2)))
        taken.add((free := next(offer for offer in offers if offer.casefold() not in taken)).casefold())
        yield free


def _misnamed(row: Data, part: str, library: Library) -> Iterator[tuple[Path, str]]:
    known: dict[str, Mapping[str, object]] = {
        "fuel": library.fuels,
        "process": library.processes,
        "substance": library.substances,
        "technique": TECHNIQUES,
    }
    finds_its_own = issubclass(TECHNIQUES.get(str(row.get("technique")), object), Multisubstance)
    for name in () if finds_its_own and part == "estimates" else _NAMED_BY.get(part, ()):
        if name not in row:
            yield (name,), "Even an unfinished row needs this."
        elif not isinstance(row[name], str) or row[name] not in known[name]:
            yield (name,), f"“{row[name]}” is not a known {name}.{nearest(str(row[name]), known[name])}"


def _misshapen(row: Data, model: type[Declared] | None, library: Library) -> list[tuple[Path, str]]:
    faults: list[tuple[Path, str]] = []
    asked = prompts(model) if model else {}
    for name, value in row.items():
        prompt = asked.get(name)
        items = value if prompt and prompt.many else [value]
        if name == "logger" and isinstance(value, dict):
            continue
        if not isinstance(items, list):
            faults.append(((name,), "This must be a list."))
        elif prompt and prompt.rows:
            for number, item in enumerate(items):
                found = (
                    _misshapen(item, prompt.rows, library)
                    if isinstance(item, dict)
                    else [((), "This must be a table of fields.")]
                )
                faults += [((name, number, *at), fault) for at, fault in found]
        elif any(isinstance(item, list | dict) for item in items):
            faults.append(((name,), "This must be text, in quotes."))
        elif prompt and isinstance(prompt.takes, Codes):
            known = prompt.takes.names(library)
            unknown = [str(item) for item in items if str(item) not in known][:1]
            faults += [((name,), f"“{c}” is not a known {prompt.takes.noun}.{nearest(c, known)}") for c in unknown]
        elif prompt and prompt.takes is bool and not _is_yes_or_no(value):
            faults.append(((name,), "This must be true or false."))
    return faults


def _is_yes_or_no(value: object) -> bool:
    try:
        _YES_OR_NO.validate_python(value)
    except ValidationError:
        return False
    return True


def likenesses(inputs: Inputs, expected: list[LikelySource]) -> dict[str, str]:
    return {source.key: _likeness(source, expected) for source in inputs.sources}


def _likeness(source: Source, expected: list[LikelySource]) -> str:
    """The likely source that this plainly is: by its name, its processes, its equipment or its first estimate."""
    name = re.sub(r"s?(?: \(?\d+\)?)?$", "", source.title.casefold(), count=1)
    if named := [q for q in expected if q.source.casefold().removesuffix("s") == name]:
        return named[0].identity
    if source.activities:
        alike = [q for q in expected if matches(source.activities[0].process, q.processes)]
    elif source.fuels:
        alike = [q for q in expected if matches(source.fuels[0].equipment or "", q.processes)]
        alike.sort(key=lambda question: len(question.substances))
    elif source.estimates:
        estimate = source.estimates[0]
        to = source.destination_of(estimate)
        alike = [q for q in expected if estimate.technique in q.techniques and not q.processes]
        alike = [q for q in alike if (estimate.substance in q.substances and q.to in AIR if to in AIR else q.to == to)]
    else:
        alike = []
    return alike[0].identity if alike else ""
