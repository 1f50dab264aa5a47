import pytest

from tests.estimation.reports import (
    DRIERS,
    OVER_2A,
    STORAGE,
    activity,
    assessed,
    device,
    estimate,
    found,
    gas,
    library_with,
    lost,
    measured,
    source,
)

WHOLE_PLANT = activity("eps-in-situ-plant")


def raises(code, *sources, **parts):
    """Whether a finding is raised on a site where Total VOC and the other Category 2a substances are reportable."""
    return bool(found(assessed(*sources, energy=OVER_2A, **parts), code))


def running(hours):
    rate = {"rate": "1 kg/h", "hours": f"{hours} h"}
    return [
        source(fuels=[{"fuel": "diesel", **rate}]),
        source(activities=[{"process": "pvc", **rate}]),
        source(estimate("nox", "stack-test", hours=f"{hours} h", runs=[{"rate": "1 kg/h"}])),
        source(estimate("nox", "cems", periods=[rate | {"hours": f"{hours / 2} h"}] * 2)),
        source(estimate("tvoc", "mass-balance", inputs=[rate, rate])),
    ]


@pytest.mark.parametrize(("hours", "raised"), [(8760, False), (8761, True)])
def test_hours_exceed_period_for_any_one_row(hours, raised):
    assert {raises("hours-exceed-period", plant) for plant in running(hours)} == {raised}


@pytest.mark.parametrize(
    ("start", "end", "raised"), [("2023-07-01", "2024-06-30", False), ("2024-01-01", "2024-06-30", True)]
)
def test_the_hours_are_those_of_the_period(start, end, raised):
    assert raises("hours-exceed-period", running(8784)[0], period={"start": start, "end": end}) is raised


@pytest.mark.parametrize(("fuels", "raised"), [([], True), ([{"fuel": "diesel", "amount": "1 t"}], False)])
def test_an_engine_given_by_its_output_needs_its_fuel(fuels, raised):
    engine = source(activities=[activity("engine-diesel-small-output", "5 MWh")], fuels=fuels)
    assert raises("missing-input", engine) is raised


@pytest.mark.parametrize(
    ("here", "there", "severities"),
    [
        ([WHOLE_PLANT, DRIERS], [], ["error"]),
        ([WHOLE_PLANT], [DRIERS], ["warning"]),
        ([WHOLE_PLANT, DRIERS], [DRIERS], ["error", "warning"]),
        ([WHOLE_PLANT, WHOLE_PLANT], [WHOLE_PLANT], []),
        ([DRIERS, STORAGE], [], []),
    ],
)
def test_overlap_is_an_error_on_one_source_and_a_warning_across_two(here, there, severities):
    assessment = assessed(source(activities=here), source(key="b", activities=there))
    assert [finding.severity for finding in found(assessment, "overlap")] == severities


def test_a_process_may_cover_equipment():
    library = library_with(processes=[{"code": "malt-kiln", "covers": "boiler-*"}])
    assert raises("overlap", source(fuels=[gas()], activities=[activity("malt-kiln")]), library=library)


def balance(to):
    return estimate("tvoc", "mass-balance", inputs=[{"amount": "9 t"}], outputs=[{"amount": "1 t", "to": to}])


@pytest.mark.parametrize(
    ("sources", "raised"),
    [
        ([source(measured("tvoc", 5, adds=True), lost("tvoc", 9))], True),
        ([source(measured("tvoc", 5, separate=True), lost("tvoc", 9))], False),
        ([source(measured("tvoc", 5, adds=True), balance("product"))], True),
        ([source(measured("tvoc", 5), balance("counted-elsewhere"))], False),
        ([source(measured("nox", 5), lost("tvoc", 9))], False),
        ([source(measured("tvoc", 5)), source(lost("tvoc", 9), key="b")], False),
        ([source(measured("ammonia", 5), lost("ammonia", 9))], False),
    ],
)
def test_counted_twice_when_a_balance_already_holds_a_measurement(sources, raised):
    assert raises("counted-twice", *sources) is raised


@pytest.mark.parametrize(
    ("estimates", "raised"),
    [
        ([lost("tvoc", 276, adds=False)], True),
        ([lost("tvoc", 276, adds=False), estimate("tvoc", "spill", amount="1 t", to="air_fugitive", adds=True)], True),
        ([lost("tvoc", 277, adds=False)], False),
        ([lost("tvoc", 200, adds=False), lost("tvoc", 77, adds=False)], False),
        ([lost("tvoc", 5, adds=True)], False),
        ([measured("tvoc", 5)], False),
    ],
)
def test_replaces_larger_when_estimates_are_under_a_tenth_of_what_they_replace_before_controls(estimates, raised):
    assert (
        raises(
            "replaces-larger", source(*estimates, activities=[DRIERS], controls=[device("biofilter", capture="100 %")])
        )
        is raised
    )


@pytest.mark.parametrize(
    ("plant", "raised"),
    [
        (source(measured("toluene", 6, within_total=True), measured("tvoc", 5)), True),
        (source(measured("toluene", 2771, within_total=True), activities=[DRIERS]), True),
        (source(measured("toluene", 5, within_total=True), measured("tvoc", 5)), False),
        (source(lost("toluene", 6), measured("tvoc", 5)), False),
        (source(measured("toluene", 99), fuels=[gas()]), False),
    ],
)
def test_voc_parts_exceed_total_when_they_replace_an_estimate_or_an_activity(plant, raised):
    assert raises("voc-parts-exceed-total", plant) is raised
