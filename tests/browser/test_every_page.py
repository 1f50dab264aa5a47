"""Each template on a phone. `python -m trials.pages` takes every page, at two widths, empty and crowded as well."""

from django.urls import get_resolver

from tests.browser.accessibility import PHONE
from tests.browser.states import open_everything
from tests.browser.tour import NOT_PAGES, Tour, Viewer
from tests.test_access import names_in


def test_every_route_that_is_a_page_is_accessible(it, user, page):
    tour = Tour(it.people, is_thorough=False)
    open_everything(tour, it, user)
    assert set(names_in(get_resolver().url_patterns)) - {"admin:None"} - NOT_PAGES - tour.routes == set()

    faults = list(Viewer(page).faults(tour.pages, PHONE))
    assert not faults, "\n".join(faults)
