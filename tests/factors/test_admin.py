import pytest
from django.contrib import admin
from django.db import connection
from django.test.utils import CaptureQueriesContext

from factors import links
from factors.models import MODELS, Edition, Factor, Process, Substance
from factors.shipped import shipped_library
from tests.factors.library import change, publish_draft, row_form, submit
from tests.pages import text_of

CELLS = shipped_library().cells


@pytest.fixture
def librarian(client, library_admin, edition):
    client.force_login(library_admin)
    return client


def address(model):
    return f"/admin/factors/{model._meta.model_name}/"


def count(table, **cells):
    return sum(cells.items() <= row.items() for row in CELLS[table]) or None


def found(client, model, **query):
    return list(client.get(address(model), query).context["cl"].queryset)


def test_every_table_can_be_listed_searched_sorted_and_opened(librarian, draft):
    for table, model in MODELS.items():
        rows = found(librarian, model)
        assert [row.position for row in rows] == list(range(1, len(CELLS[table]) + 1))
        assert found(librarian, model, q="nothing-has-this") == []
        every_column = ".".join(str(n) for n in range(len(admin.site.get_model_admin(model).list_display)))
        assert len(found(librarian, model, o=every_column)) == len(rows)
        assert librarian.get(links.editing(table, rows[-1].identity)).context["form"].stored == CELLS[table][-1]


def test_a_list_makes_no_query_for_each_row(librarian, monkeypatch):
    def queries(model, rows):
        monkeypatch.setattr(admin.site.get_model_admin(model), "list_per_page", rows)
        with CaptureQueriesContext(connection) as made:
            assert librarian.get(address(model)).status_code == 200
        return len(made)

    for model in MODELS.values():
        queries(model, 200)  # The names in other tables are read once for a process.
        assert queries(model, 200) == queries(model, 1)


@pytest.mark.parametrize("words", ["acetaldehyde", "Ethanal", "75-07-0"])
def test_a_substance_and_its_factors_are_found_by_name_synonym_or_cas_number(librarian, words):
    assert [row.code for row in found(librarian, Substance, q=words)] == ["acetaldehyde"]
    expected = [row["process"] for row in CELLS["factors"] if row["substance"] == "acetaldehyde"]
    assert [row.process for row in found(librarian, Factor, q=words)] == expected != []


def test_a_factor_is_found_by_words_from_its_process_substance_and_document(librarian):
    (factor,) = found(librarian, Factor, q="gas-fired particulate 2014")

    assert (factor.process, factor.substance, factor.value) == ("malt-kiln", "pm10", "0.085")


def test_filters(librarian):
    assert len(found(librarian, Factor, standing="us-epa")) == count("factors", standing="us-epa")
    assert len(found(librarian, Factor, rating="A")) == count("factors", rating="A")
    assert len(found(librarian, Factor, industry="malt")) == 5
    assert len(found(librarian, Process, industry="combustion")) == count("processes", industry="combustion")
    assert len(found(librarian, Substance, category="1")) == 84  # Not 1a or 1b.
    assert [row.code for row in found(librarian, Substance, category="1b")] == ["mercury"]


@pytest.mark.parametrize("query", ["edition=x", "edition=" + "9" * 30, "category=(", "standing=%00", "category=%00"])
def test_a_mangled_address_is_no_server_error(librarian, query):
    assert librarian.get(f"{address(Substance)}?{query}", follow=True).status_code == 200


def test_a_list_shows_one_edition_with_its_own_names(librarian, edition):
    change("processes", "malt-kiln", name="<b>Drying floor</b>")

    assert found(librarian, Factor, q="floor", edition=edition.pk) == []
    (factor,) = found(librarian, Factor, q="floor")
    for page in [librarian.get(address(Factor)), librarian.get(links.editing("factors", factor.identity))]:
        assert "&lt;b&gt;Drying floor" in page.text
        assert "<b>Drying floor" not in page.text


def test_a_row_of_a_past_edition_opens_for_reading(librarian, edition):
    change("factors", "malt-kiln pm10", value="0.09")
    publish_draft()

    assert (
        links.reading(edition.pk, "factors", "malt-kiln pm10")
        in librarian.get(address(Factor), {"edition": edition.pk}).text
    )
    assert links.editing("factors", "malt-kiln pm10") in librarian.get(address(Factor)).text


def test_doubtful_rows_are_counted_above_the_list(librarian):
    assert "84 of 93 rows:</strong> Not checked against an official source" in librarian.get(address(Substance)).text
    assert "585 of 1,424 rows:</strong> A US figure, converted and read second" in librarian.get(address(Factor)).text


def test_only_a_library_admin_can_open_or_post_to_any_page(client, user, draft):
    client.force_login(user)
    row = ["", "add/", "malt-kiln%20pm10/change/", "malt-kiln%20pm10/delete/"]
    whole = ["", f"{draft.pk}/", f"{draft.pk}/library.xlsx", f"{draft.pk}/withdraw/", "compare/", "discard/", "import/"]
    whole += ["import/1/", "to-do/", "upgrade/"]
    urls = [*(address(Factor) + page for page in row), *(address(Edition) + page for page in whole)]
    for url in [*urls, "/admin/preview/", "/admin/preview/1/"]:
        for response in (client.get(url), client.post(url)):
            assert response.url.startswith("/admin/login/")


def test_work_to_do_lists_doubtful_rows_and_gaps_until_they_are_mended(editor):
    page = editor.get("/admin/factors/edition/to-do/")
    headings = [" ".join(summary.get_text().split()) for summary in page.html.select("summary strong")]
    assert headings[:4] == [
        "Substances: 84 unconfirmed.",
        "Emission factors: 585 second hand.",
        "Emission factors: 125 unconfirmed.",
        "Transfer destinations: 13 unconfirmed.",
    ]
    assert "Butane boiler, oven, kiln or dryer lacks 6" in text_of(page)  # Of 20.

    form = row_form(page.click(href=r"process=boiler-butane&substance=pah"))
    cited = {"document": "A manual", "table": "Table 1", "rating": "C", "standing": "npi", "controlled": "no"}
    submit(form, value="0.01", unit="kg/kL", **cited)
    change("substances", "acetone", standing="npi")

    text = text_of(editor.get("/admin/factors/edition/to-do/"))
    assert "Butane boiler, oven, kiln or dryer lacks 5" in text
    assert "Substances: 83 unconfirmed" in text
