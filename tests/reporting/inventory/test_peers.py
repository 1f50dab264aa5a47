from decimal import Decimal

import pytest
from django.template.loader import render_to_string

from estimation.calculation.totals import Total
from reporting.inventory.invented import add_peers
from reporting.inventory.models import Emission, Listing, Load
from reporting.inventory.names import plain_name
from reporting.inventory.peers import peer_ranks

pytestmark = pytest.mark.django_db


def total(code="nox", **media):
    amounts = dict.fromkeys(["air_point", "air_fugitive", "water", "land"]) | {
        m: Decimal(kg) for m, kg in media.items()
    }
    rest = {"techniques": [], "transfers": {}, "because": [], "negligible": [], "lacking_from": [], "reason": ""}
    return Total(code=code, name=code, categories=[], **amounts, **rest)


def publish(*figures, anzsic="1161", year=2017, substance="nox", medium="air"):
    load = Load.objects.create(name="A file")
    for number, kg in enumerate(figures, 1):
        name = f"Maltings No. {number}"
        listing = Listing.objects.create(
            load=load, number=number, year=year, name=name, plain_name=plain_name(name), anzsic=anzsic
        )
        if kg is not None:
            Emission.objects.create(listing=listing, substance=substance, medium=medium, kg=kg)


def strip(peer_rank):
    return " ".join(render_to_string("inventory/_peer_rank.html", {"peer_rank": peer_rank}).split())


def test_a_figure_stands_among_those_above_zero(django_assert_num_queries):
    publish(0, 0.1, 20, 30, 4000)
    publish(9e9, anzsic="1182")
    with django_assert_num_queries(2):
        found = peer_ranks("1161", [total(air_point=60, air_fugitive=40), total("co", air_point=5), total("so2")])
    nox = found.pop("nox")
    assert (nox.kg, nox.what, nox.count, nox.year, nox.is_invented) == (100, "to air", 4, "2017–18", False)
    assert (nox.smallest, nox.median, nox.largest) == (Decimal("0.1"), 25, 4000)
    assert found == {}


def test_with_nothing_loaded_there_is_nothing_to_show():
    assert peer_ranks("1161", [total(air_point=1)]) == {}
    assert strip(None) == ""


def test_a_facility_with_no_class_is_not_compared_with_others_that_have_none():
    publish(1, 2, anzsic="")
    assert peer_ranks("", [total(air_point=1)]) == {}


def test_only_the_latest_year_that_has_figures_counts():
    publish(1, 2, 3, year=2016)
    publish(50, 70, year=2017)
    publish(5, year=0)
    publish(None, year=2020)
    publish(5, year=2021, anzsic="1182")
    nox = peer_ranks("1161", [total(air_point=1)])["nox"]
    assert (nox.year, nox.count, nox.median) == ("2017–18", 2, 60)


def test_a_facility_is_not_its_own_peer_however_its_name_is_typed():
    publish(1, 2, 300)
    assert peer_ranks("1161", [total(air_point=300)], leaving_out=" MALTINGS no 3")["nox"].largest == 2


def test_like_is_compared_with_like():
    publish(10, 20)
    assert peer_ranks("1161", [total(water=5)]) == {}
    site = [total(air_fugitive=15, water=5000)]
    assert peer_ranks("1161", site)["nox"].kg == 15
    publish(4000, 6000, medium="water")
    nox = peer_ranks("1161", site)["nox"]
    assert (nox.what, nox.kg, nox.smallest) == ("to water", 5000, 4000)


def test_a_medium_that_is_far_outside_is_shown_before_a_larger_one():
    publish(1000, 2000, 3000, 4000, 5000)
    publish(1, 2, 3, 4, 5, medium="land")
    assert peer_ranks("1161", [total(air_point=2500, land=51)])["nox"].what == "to land"
    assert peer_ranks("1161", [total(air_point=2500, land=0)])["nox"].what == "to air"


@pytest.mark.parametrize(
    ("kg", "is_far", "words"),
    [
        ("0", True, "under a tenth of the smallest"),
        ("0.0299", True, "under a tenth of the smallest"),
        ("0.03", False, "below the smallest"),
        ("1", False, "below the median"),
        ("3", False, "at the median"),
        ("5", False, "above the median"),
        ("50", False, "above the largest"),
        ("50.01", True, "over ten times the largest"),
    ],
)
def test_far_outside_is_beyond_ten_times(kg, is_far, words):
    publish(0.3, 2, 3, 4, 5)
    nox = peer_ranks("1161", [total(air_point=kg)])["nox"]
    assert nox.is_far_outside == is_far
    assert f"{kg} kg to air is {words} of 5 facilities of ANZSIC class 1161 in 2017–18." in strip(nox)
    assert all(0 <= float(at.removesuffix("%")) <= 100 for at in nox.positions.values())


def test_four_peers_are_too_few_to_be_far_from():
    publish(1, 2, 3, 4, 0)
    assert not peer_ranks("1161", [total(air_point=1e6)])["nox"].is_far_outside


def test_the_strip_is_a_log_scale_and_credits_its_source():
    publish(1, 10, 100)
    nox = peer_ranks("1161", [total(air_point=10_000)])["nox"]
    assert nox.positions == {"smallest": "4.5%", "median": "27.3%", "largest": "50.0%", "kg": "95.5%"}
    assert "Commonwealth of Australia, CC BY 4.0" in strip(nox)


def test_one_peer_has_no_range():
    publish(7)
    assert "7 kg to air compares with 7 kg from the one facility" in strip(
        peer_ranks("1161", [total(air_point=7)])["nox"]
    )


def test_invented_peers_are_marked_and_the_same_each_time():
    typical, site = {"nox": Decimal(900), "so2": Decimal(0)}, [total(air_point=900), total("so2", air_point=0)]
    add_peers("1161", typical)
    first = peer_ranks("1161", site)
    add_peers("1161", typical)
    assert peer_ranks("1161", site) == first
    (nox,) = first.values()
    assert (nox.count, nox.is_invented, nox.is_far_outside) == (7, True, False)
    assert nox.smallest < 900 < nox.largest
    assert "These peers are invented" in strip(nox)
    assert "Commonwealth" not in strip(nox)


def test_invented_peers_give_way_to_real_ones_even_of_no_year():
    add_peers("1161", {"nox": Decimal(900), "co": Decimal(900)})
    publish(5, year=0)
    (nox,) = peer_ranks("1161", [total(air_point=900), total("co", air_point=900)]).values()
    assert (nox.count, nox.is_invented, nox.year) == (1, False, "an unstated year")
