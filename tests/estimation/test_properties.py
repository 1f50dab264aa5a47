"""What holds for every report, tried on the worked cases and on sites made of their sources."""

import copy
import re
from decimal import Decimal
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimation.assessment import assess
from estimation.core.problems import Refusal
from estimation.inputs.validation import read_inputs
from estimation.readers.report_file import parse
from estimation.results.outcome import Outcome, outcome_of
from estimation.site.gases import VAPOUR_DENSITIES
from factors.shipped import shipped_library
from tests import worked_cases
from tests.estimation.reports import OVER_2A, UNDER, report, steps

# Units that measure the same thing, with their sizes, written out here so as not to rest on the product's own.
ALIKE = [
    {"mg": "1e-6", "g": "0.001", "kg": "1", "t": "1000", "kilotonnes": "1e6"},
    {"mL": "0.001", "L": "1", "kL": "1000", "m3": "1000", "ML": "1e6"},
    {"MJ": "1", "GJ": "1000", "TJ": "1e6"},
    {"kWh": "1", "MWh": "1000", "GWh": "1e6"},
    {"kW": "1", "MW": "1000"},
]
QUANTITY = re.compile(r"(<?)([0-9.]+) (\w+)(/\w+)?")


@cache
def case(name):
    return parse(worked_cases.path(name).read_text())


@st.composite
def sites(draw):
    """One site made of several cases. Some sources take on the rows of another, so that their rules meet."""
    materials, sources = {}, []
    for name in draw(st.lists(st.sampled_from(worked_cases.ASSESSED), min_size=1, max_size=4)):
        for row in case(name).get("materials", []):
            materials[f"{name} {row['key']}"] = row | {"key": f"{name} {row['key']}"}
        for row in mapped(
            case(name).get("sources", []), lambda key, v, name=name: f"{name} {v}" if key == "material" else v
        ):
            sources.append(row | {"key": f"source {len(sources)}"})
    for source in sources:
        if draw(st.booleans()):
            other = draw(st.sampled_from(sources))
            source |= {part: source.get(part, []) + other.get(part, []) for part in ("activities", "controls")}
    return report(*sources, materials=list(materials.values()), energy=draw(st.sampled_from([UNDER, OVER_2A])))


def mapped(data, change, key=""):
    """A copy of the data, with `change` applied to every value and list in it."""
    if isinstance(data, dict):
        return {name: mapped(value, change, name) for name, value in data.items()}
    return change(key, [mapped(row, change) for row in data] if isinstance(data, list) else data)


def assessment_of(data):
    return assess(read_inputs(data, shipped_library()), shipped_library())


def result(data):
    outcome = outcome_of(assessment_of(data))
    figures = {"fuel": outcome.fuel_burnt_t, **outcome.use}
    for code, total in outcome.substances.items():
        amounts = total.transfers | {cell.medium: getattr(total, cell.medium) for cell in total.cells if cell.text}
        figures |= {f"{code} {to}": kg for to, kg in amounts.items()}
    return (
        pytest.approx({key: -1 if kg is None else kg for key, kg in figures.items()}, rel=Decimal("1e-20"), abs=0),
        {code: (total.categories, total.techniques) for code, total in outcome.substances.items()},
        sorted((finding.code, finding.severity, finding.substance) for finding in outcome.findings),
    )


def assert_same_result(one, other):
    (figures, *rest), (other_figures, *other_rest) = result(one), result(other)
    assert figures.expected == other_figures
    assert rest == other_rest


@settings(max_examples=50)
@given(sites(), st.randoms(use_true_random=True))
def test_the_result_does_not_depend_on_the_units_typed(site, random):
    # Its litres are liquid, but its cubic metres may not be.
    has_liquefied_gas = any(row["fuel"] in VAPOUR_DENSITIES for s in site["sources"] for row in s.get("fuels", []))

    def retyped(key, value):
        if not isinstance(value, str) or not (match := QUANTITY.fullmatch(value)):
            return value
        bound, number, old, per = match[1], Decimal(match[2]), match[3], match[4] or ""
        if old == "degC":
            return f"{number + Decimal('273.15')} K"
        if old == "h" or per == "/s":
            return f"{number * 60} min" if old == "h" else f"{number * 3600} {old}/h"
        sizes = next((sizes for sizes in ALIKE if old in sizes), {old: "1"})
        others = [new for new in sizes if "m3" not in (old, new) or not has_liquefied_gas]
        new = random.choice(others or [old])
        return f"{bound}{number * Decimal(sizes[old]) / Decimal(sizes[new])} {new}{per}"

    assert_same_result(site, mapped(site, retyped))


@settings(max_examples=50)
@given(sites(), st.randoms(use_true_random=True))
def test_the_result_does_not_depend_on_the_order_of_any_rows_but_controls(site, random):
    def shuffled(key, value):
        return random.sample(value, len(value)) if isinstance(value, list) and key != "controls" else value

    assert_same_result(site, mapped(site, shuffled))


def assert_working_evaluates(data):
    working = steps(assessment_of(data))
    values = {}
    for step in working:
        assert all(term.value == values[term.step] for term in step.terms if term.step), step.name
        terms = [f"Decimal('{term.value}')" for term in step.terms]
        arithmetic = step.formula.format(*terms).replace("^", "**").replace(";", ",")
        assert eval(arithmetic) == pytest.approx(step.value, rel=Decimal("1e-20"), abs=0), step.name
        values[step.number] = step.value
    reported = {kg for t in assessment_of(data).substances.values() for kg in (t.air_fugitive, *t.transfers.values())}
    assert reported - {None} <= set(values.values())


@pytest.mark.parametrize("name", worked_cases.ASSESSED)
def test_every_line_of_a_cases_working_evaluates_to_its_figure(name):
    assert_working_evaluates(case(name))


@settings(max_examples=30)
@given(sites())
def test_every_line_of_working_evaluates_to_its_figure(site):
    assert_working_evaluates(site)


ODD = st.sampled_from(
    [None, True, 0, -1, "", "x", [], [[]], {}, [{}], "0 t", "1e15 t", "1e-30 L", "0 %", "100 %", "0 h", "5 GJ", "tvoc"]
)


@settings(max_examples=200)
@given(st.sampled_from(worked_cases.ASSESSED), st.randoms(use_true_random=True), ODD, st.booleans())
def test_any_value_in_any_field_gives_an_outcome_or_a_refusal(name, random, odd, draft):
    data, library = copy.deepcopy(case(name)), shipped_library()
    holder, key = random.choice(list(places(data)))
    holder[key] = copy.deepcopy(odd)
    try:
        stored = outcome_of(assess(read_inputs(data, library, draft=draft), library)).model_dump_json()
    except Refusal as refusal:
        assert all(": " in reason for reason in refusal.reasons)  # noqa: PT017
    else:
        assert Outcome.model_validate_json(stored).model_dump_json() == stored


def places(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from places(value)
