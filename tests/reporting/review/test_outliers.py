import random
from datetime import UTC, datetime

import pytest
from django.urls import reverse

from estimation.core.codes import MAIN_COMBUSTION_PRODUCTS
from estimation.site.declarations import prompts
from estimation.techniques.waste import Waste
from factors.shipped import shipped_library
from reporting.documents.record import record_of
from reporting.inventory.models import Emission, Load
from reporting.inventory.peers import usual_substances
from reporting.reports.models import Source
from reporting.reports.sources import expected_sources
from reporting.submissions.attention import HIGH, concerns
from reporting.submissions.outliers import largest_missing, odd_ratios
from tests import reports
from tests.estimation.reports import (
    OVER_2A,
    activity,
    assessed,
    device,
    fuel,
    gas,
    kg,
    lost,
    material,
    measured,
    share_of,
    source,
)

LIBRARY = shipped_library()


def recorded(*sources, **parts):
    return record_of(assessed(*sources, energy=OVER_2A, **parts), made_at=datetime(2026, 8, 1, tzinfo=UTC))


def generated_burners(count):
    """A kind of equipment at random, with what its factors give, if that is two products or more."""
    chance, equipment = random.Random(18), [process for process in LIBRARY.processes.values() if process.fuels]
    while count:
        process = chance.choice(equipment)
        row = fuel(chance.choice(process.fuels), f"{chance.randint(400, 9000)} t", process.code)
        totals = assessed(source(fuels=[row]), energy=OVER_2A).substances
        published = {code: float(kg) for code in MAIN_COMBUSTION_PRODUCTS if (kg := totals[code].flows.get("emitted"))}
        if len(published) > 1:
            count -= 1
            yield chance, row, published


def test_on_generated_sites_sound_tests_pass_and_a_slip_of_a_thousand_is_found():
    for chance, row, published in generated_burners(40):
        tested = {code: amount * 5 ** chance.uniform(-1, 1) for code, amount in published.items()}
        slipped, slip = chance.choice(list(tested)), chance.choice([1000, 0.001])

        def ratios(amounts, row=row):
            tests = (
                measured(code, f"{amount:.6g}", replaces=["f"], all_running_time=True)
                for code, amount in amounts.items()
            )
            return odd_ratios(recorded(source(*tests, fuels=[row | {"key": "f"}])), LIBRARY)

        assert ratios(tested) == [], row
        worst = ratios(tested | {slipped: tested[slipped] * slip})[0]
        assert slipped == (worst.high if slip > 1 else worst.low), row


def test_a_fuel_with_no_equipment_is_held_against_all_that_burns_it():
    def found(nox):
        boiler = source(measured("co", 500), measured("nox", nox), key="Heater", fuels=[fuel("natural-gas", "900 t")])
        return [text for weight, text in concerns(recorded(boiler), LIBRARY) if "ratio" in text and weight == HIGH]

    assert found(900) == []
    assert found(9_000_000)[0].startswith(
        "Unlike its fuel at Heater: the ratio of Oxides of Nitrogen to Carbon monoxide"
    )


def test_what_a_control_removes_is_no_odd_ratio():
    filtered = source(fuels=[gas()], controls=[device("fabric-filter", removal="99.9 %")])
    assert odd_ratios(recorded(filtered), LIBRARY) == []


def unestimated(code):
    return [{"substance": code, "reason": "There is no test."}]


@pytest.mark.parametrize(("burnt", "expected"), [("5000 t", "Kiln"), ("5 t", None)])
def test_a_missing_source_is_likely_the_largest_if_it_burns_the_most(burnt, expected):
    kiln = source(key="Kiln", fuels=[fuel("natural-gas", burnt)])
    assert largest_missing(recorded(source(fuels=[gas()]), kiln), LIBRARY).get("nox") == expected


def test_a_small_engine_beside_a_large_gas_boiler_is_not_likely_the_largest_source_of_a_metal():
    loader = source(key="Loader", fuels=[fuel("diesel", "20 t", "forklift-diesel")])
    record = recorded(source(fuels=[gas("150000 GJ")]), loader)
    assert record.outcome.substances["lead"].lacking_from == ["Loader"]
    assert largest_missing(record, LIBRARY) == {}


def test_a_missing_source_is_likely_the_largest_if_the_total_has_only_a_burners_trace():
    sources, used = [source(fuels=[gas()]), source(key="Booth", not_estimated=unestimated("toluene"))], "toluene"
    assert kg(assessed(sources[0]), used).expected
    assert largest_missing(recorded(*sources, materials=[material(used, "40 t")]), LIBRARY)[used] == "Booth"
    vent = source(lost(used, 9000), key="Vent")
    assert used not in largest_missing(recorded(*sources, vent, materials=[material(used, "40 t")]), LIBRARY)


@pytest.mark.parametrize(("made", "expected"), [("9000 t", "Driers"), ("100 t", None)])
def test_a_missing_source_of_a_voc_is_likely_the_largest_if_it_emits_the_most_total_voc(made, expected):
    line = source(share_of("tvoc", "styrene", "3 %"), activities=[activity("eps-in-situ-storage")])
    driers = source(
        key="Driers", activities=[activity("eps-in-situ-driers", made)], not_estimated=unestimated("styrene")
    )
    record = recorded(line, driers, materials=[material("styrene", "900 t")])
    assert largest_missing(record, LIBRARY).get("styrene") == expected


def test_a_substance_that_three_quarters_of_five_or_more_peers_report_is_expected(works, user):
    load = Load.objects.create(name="peers.csv", state="loaded")

    def add_peer(number, *substances):
        peer = load.listings.create(number=number, year=2023, name=f"Peer {number}", plain_name=number, anzsic="1161")
        Emission.objects.bulk_create(Emission(listing=peer, substance=code, medium="air", kg=5) for code in substances)

    for number in "1234":
        add_peer(number, "nox", "ammonia", *["ethanol"] * (number != "4"))
    assert usual_substances("1161") == []
    add_peer("5", "nox")
    assert usual_substances("1161") == ["ammonia", "nox"]
    assert usual_substances("1161", leaving_out="5") == []
    listed = reports.submitted(works, user).review.concerns
    assert "Most facilities of its class report Ammonia, and this does not" in listed


def test_a_regulator_reads_each_answer_as_it_was_signed(desk, works, user, next_version):
    draft = reports.draft_of(works)
    question = expected_sources.questions(draft)[0]
    Source.objects.filter(report=works, name="Boiler").update(likely=question.identity, has_chosen_processes=True)
    reports.source_named(works, "Paint shop").state_not_estimated("pm10", "Overspray is not measured.")
    submission = reports.submitted(works, user)
    next_version(
        submission, lambda draft: reports.source_named(works, "Paint shop").state_not_estimated("pm10", "New.")
    )

    page = desk.get(reverse("review:submission", args=[submission.pk])).click("Answers")
    answers = {" ".join(each.dt.get_text().split()): each.dd.get_text() for each in page.html.select(".answers div")}
    assert answers[question.ask] == "Yes: Boiler"
    assert answers[expected_sources.questions(draft)[1].ask] == "No"
    assert answers["Paint shop PM10"] == "Emitted, but not estimated. Overspray is not measured."
    assert answers["Paint shop · Toluene (methylbenzene): waste records " + prompts(Waste)["separate"].label] == "Yes"
    assert "Overspray is not measured." in page.click("Grid")
