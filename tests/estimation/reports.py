"""Small reports for tests to assess. Expected values beside them are worked by hand from the library's figures."""

import copy

from pytest import approx  # noqa: PT013

from estimation.assessment import assess
from estimation.calculation.results import by_destination, kilograms
from estimation.inputs.edits import by_row, edited_row
from estimation.inputs.validation import check, read_inputs
from estimation.library import Library
from estimation.results.outcome import outcome_of
from factors.shipped import shipped_library

UNDER = {"peak_fuel_rate": "<1 t/h", "electricity": "5000 MWh", "max_power": "2 MW"}
OVER_2A = UNDER | {"peak_fuel_rate": "2 t/h"}


def report(*sources, **parts):
    """A year of 8,760 hours, under every energy threshold unless `energy` says otherwise."""
    period = {"start": "2025-07-01", "end": "2026-06-30"}
    head = {"format": 1, "facility": {"name": "Test site"}, "period": period, "energy": UNDER}
    return head | {"sources": list(sources)} | parts


def source(*estimates, key="plant", **parts):
    return {"key": key, "estimates": list(estimates), **parts}


def material(substance, amount, key=None, **content):
    return {"key": key or substance, "amount": amount, "contents": [{"substance": substance, **content}]}


def fuel(code, amount, equipment=None, **fields):
    return {"fuel": code, "amount": amount, **({"equipment": equipment} if equipment else {}), **fields}


def gas(amount="10000 GJ", **fields):
    """Each GJ gives 0.04215 kg of NOx, 0.03541 of CO, 0.003203 each of PM10 and PM2.5, and 0.002318 of Total VOC."""
    return fuel("natural-gas", amount, "boiler-gas", **fields)


def activity(process, amount="1000 t", **fields):
    return {"process": process, "amount": amount, **fields}


# Total VOC from 1,000 t of product: 2,770 kg to a stack, and 1,300 kg fugitive. Neither process forms it.
DRIERS, STORAGE = activity("eps-in-situ-driers"), activity("eps-in-situ-storage")
# 600 kg of Total VOC, fugitive, and formed.
GERMINATION = activity("malt-germination")


def device(code, **fields):
    return {"device": code, **fields}


def estimate(substance, technique, **fields):
    return {"substance": substance, "technique": technique, **fields}


def measured(substance, kg, **fields):
    """A stack test that comes to so many kilograms."""
    return estimate(substance, "stack-test", hours="1 h", runs=[{"rate": f"{kg} kg/h"}], **fields)


def lost(substance, kg, **fields):
    return estimate(substance, "total-loss", amount=f"{kg} kg", **fields)


def sent(substance, kg, to):
    return estimate(substance, "waste", amount=f"{kg} kg", to=to)


def share_of(parent, substance, share, **fields):
    return estimate(substance, "speciation", of=parent, share=share, **fields)


def assessed(*sources, library=None, draft=False, **parts):
    library = library or shipped_library()
    return assess(read_inputs(report(*sources, **parts), library, draft=draft), library)


def kg(assessment, substance):
    """Where a substance goes, reportable or not."""
    results = by_destination(assessment.screening.results.get(substance, []))
    return approx({to: float(kilograms(group).value) for to, group in results.items()}, rel=1e-6)


def gives(row, **parts):
    """Where an estimate, alone on a source with these parts, sends its substance."""
    materials = parts.pop("materials", [])
    return kg(assessed(source(row, **parts), materials=materials), row["substance"])


def use(assessment, substance):
    return approx(float(assessment.screening.use.kg[substance].value), rel=1e-6)


def found(assessment, code):
    return [finding for finding in assessment.findings if finding.code == code]


def questions(assessment):
    """The fields that answer its questions."""
    return [finding.place.field for finding in found(assessment, "unanswered")]


def answered(assessment, label, question=0):
    """The assessment once a question has the answer whose label starts so."""
    answers = found(assessment, "unanswered")[question].answers
    data = with_answer(assessment.inputs.as_typed, next(a for a in answers if a.label.startswith(label)))
    return assess(read_inputs(data, assessment.library), assessment.library)


def with_answer(data, answer):
    data = copy.deepcopy(data)
    for place, edits in by_row(answer.edits).items():
        if place.part == "energy":
            data["energy"] = edited_row(data["energy"], edits)
            continue
        holder = next((source for source in data["sources"] if source["key"] == place.source), data)
        rows = [{"key": f"#{number}"} | row for number, row in enumerate(holder[place.part], 1)]
        holder[place.part] = [
            new for row in rows if (new := edited_row(row, edits) if row["key"] == place.row else row)
        ]
    return data


def faults(*sources, **parts):
    """What is wrong with a report, as messages by the dotted path of their fields."""
    _, problems = check(report(*sources, **parts), shipped_library())
    return {".".join(map(str, problem.path)): problem.in_full for problem in problems}


def faults_in(row, part="estimates", **parts):
    """What is wrong with one row of a source, by the path within it."""
    materials = parts.pop("materials", [])
    every = faults(source(**parts) | {part: [row]}, materials=materials)
    return {path.removeprefix(f"sources.0.{part}.0."): message for path, message in every.items()}


def steps(assessment):
    outcome = outcome_of(assessment)
    parts = [
        part for account in outcome.accounts for part in (*(c.steps for c in account.contributions), account.totals)
    ]
    return [step for part in (*parts, outcome.threshold_working) for step in part]


def library_with(**changes):
    """The shipped library, with rows added to its tables. One with the identity of a row there changes that row."""
    shipped = shipped_library()
    cells = {table: dict(zip(rows, shipped.cells[table], strict=True)) for table, rows in shipped.rows.items()}
    for table, rows in changes.items():
        columns = next(iter(shipped.rows[table].values())).identified_by
        for row in rows:
            identity = " ".join(row[column] for column in columns)
            cells[table][identity] = cells[table].get(identity, {}) | row
    return Library({table: list(rows.values()) for table, rows in cells.items()}, "Changed")


def factor(process, substance, value, unit="kg/t", **cells):
    """An invented row for `library_with`."""
    cited = {"controlled": "no", "rating": "C", "document": "Invented", "table": "Table 1", "standing": "npi"}
    return {"process": process, "substance": substance, "value": value, "unit": unit, **cited, **cells}


def process(code, **cells):
    """An invented row for `library_with`."""
    usual = {"industry": "malt", "activity": "product made", "to": "air_point", "includes_fuel": "no"}
    return {"code": code, "name": code, "forms_emissions": "no", **usual, **cells}
