"""From a report file to the rows of a draft."""

from typing import Any

from django.db import transaction

from estimation.codes import AIR
from estimation.declarations import Declared, questions
from estimation.inputs import Inputs, Source
from estimation.materials import Material
from estimation.tables import LikelySource, matches
from estimation.techniques import TECHNIQUES
from reporting.reports import likely, models
from reporting.reports.draft import Draft

_PARTS = (models.Fuel, models.Activity, models.Control, models.Estimate)


@transaction.atomic
def load(inputs: Inputs, report: models.Report) -> None:
    """Give an empty report these inputs, as they were typed. Every row takes a new key."""
    data, expected = inputs.as_typed, likely.questions(Draft(report))
    keys = {material["key"]: models.new_key() for material in data.get("materials", [])}

    report.energy = _stored(data.get("energy", {}), keys)
    report.reduction_activities = inputs.reduction_activities or ""
    report.save()
    models.Reason.objects.bulk_create(
        models.Reason(report=report, **entry.model_dump()) for entry in inputs.unestimated
    )
    models.Material.objects.bulk_create(
        models.Material(report=report, key=keys[row["key"]]).fill(
            _stored({"name": row["key"]} | _spelt_out(row, Material), keys)
        )
        for row in data.get("materials", [])
    )

    typed = data.get("sources", [])
    sources = models.Source.objects.bulk_create(
        models.Source(report=report, likely=_likeness(source, expected), has_chosen_processes=True).fill(
            _stored({"name": source.title} | row, keys, without=tuple(model.part for model in _PARTS))
        )
        for source, row in zip(inputs.sources, typed, strict=True)
    )
    for model in _PARTS:
        model.objects.bulk_create(
            model(report=report, source=source).fill(
                _stored(_spelt_out(row, TECHNIQUES.get(row.get("technique"))), keys)
            )
            for source, parts in zip(sources, typed, strict=True)
            for row in parts.get(model.part, [])
        )


def _spelt_out(row: models.Answers, model: type[Declared] | None) -> models.Answers:
    """A finished row with the defaults that a file may leave unsaid, and that a draft must answer."""
    if model is None or row.get("incomplete"):
        return row
    asked = questions(model)
    lists = {
        name: [_spelt_out(part, q.rows) for part in row[name]] for name, q in asked.items() if q.rows and name in row
    }
    return {name: question.default for name, question in asked.items() if question.insist} | row | lists


def _stored(value: Any, materials: dict[str, str], without: tuple[str, ...] = ()) -> Any:
    """Answers as a form would have saved them: numbers as text, and each material by its new key."""
    if isinstance(value, dict):
        return {
            name: materials.get(answer, answer) if name == "material" else _stored(answer, materials)
            for name, answer in value.items()
            if name not in ("incomplete", *without)
        }
    if isinstance(value, list):
        return [_stored(item, materials) for item in value]
    return value if isinstance(value, bool) else str(value)


def _likeness(source: Source, expected: list[LikelySource]) -> str:
    """The likely source that this plainly is: by its processes, else its equipment, else its first estimate."""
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
