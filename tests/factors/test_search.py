import pytest
from django.utils import timezone

from estimation.library.tables import TABLES
from factors import links
from factors.models import Edition
from factors.search import search
from factors.shipped import shipped_library
from tests.factors.library import change, publish_draft
from tests.pages import text_of


@pytest.fixture
def reader(django_app, regulator, edition):
    django_app.set_user(regulator)
    return django_app


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("64-17-5", "ethanol"),
        ("Sulphur dioxide", "so2"),
        ("kiln barley", "malt-kiln"),
        ("gas boiler nox AP-42", "boiler-gas nox"),
    ],
)
def test_the_closest_row_comes_first(query, first):
    assert search(shipped_library(), query)[0].identity == first


def test_anyone_signed_in_can_open_each_table_and_a_row_of_it(reader, client):
    for table in TABLES:
        link = reader.get("/library/", {"table": table}).html.select_one("main .rows a")
        assert text_of(reader.get(link["href"]), "h1") == link.get_text()
    assert "Nothing found" in reader.get("/library/", {"q": "\0<x>", "table": "?", "page": "x"})
    assert client.get("/library/").status_code == 302


def test_a_draft_is_never_shown_and_a_withdrawn_row_stays(reader, edition):
    change("factors", "malt-kiln pm10", value="0.09", note="<b>Unreleased</b>")
    row = links.reading(Edition.objects.draft().pk, "factors", "malt-kiln pm10")
    reader.get(row, status=404)
    assert "Nothing found" in reader.get("/library/", {"q": "unreleased"})

    Edition.objects.filter(pk=publish_draft().pk).update(withdrawn_at=timezone.now())

    text = text_of(reader.get(row))
    assert all(part in text for part in ["was withdrawn", "this row is different", "Factor 0.09", "<b>Unreleased</b>"])
    assert "Edit this row" not in text
