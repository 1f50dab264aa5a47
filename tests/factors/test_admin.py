import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.contrib import admin
from django.contrib.auth.models import Permission
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from factors.models import MODELS, Edition, Factor, Process, Substance
from factors.shipped import shipped_library

CELLS = shipped_library().cells


@pytest.fixture
def librarian(user, user_client, edition):
    """A client with the permissions of the demo's library admin."""
    user.is_library_admin = True
    user.save()
    user.user_permissions.set(Permission.objects.filter(content_type__app_label="factors", codename__startswith="view"))
    return user_client


def address(model, row=None):
    return f"/admin/factors/{model._meta.model_name}/" + (f"{row.pk}/change/" if row else "")


def found(client, model, **query):
    return list(client.get(address(model), query).context["cl"].queryset)


def test_every_table_can_be_listed_searched_sorted_and_opened(librarian, draft):
    for table, model in MODELS.items():
        rows = found(librarian, model)
        assert [row.position for row in rows] == list(range(1, len(CELLS[table]) + 1))
        assert found(librarian, model, q="nothing-has-this") == []
        every_column = ".".join(str(n) for n in range(len(admin.site.get_model_admin(model).list_display)))
        assert len(found(librarian, model, o=every_column)) == len(rows)
        assert librarian.get(address(model, rows[-1])).context["title"] == str(rows[-1])


def test_a_list_makes_no_query_for_each_row(librarian, monkeypatch):
    def queries(model, rows):
        monkeypatch.setattr(admin.site.get_model_admin(model), "list_per_page", rows)
        with CaptureQueriesContext(connection) as made:
            assert librarian.get(address(model)).status_code == 200
        return len(made)

    for model in MODELS.values():
        # A later row may be the first to name something in another table, which is then read once.
        assert queries(model, 200) <= queries(model, 1) + 1


@pytest.mark.parametrize("words", ["acetaldehyde", "Ethanal", "75-07-0"])
def test_a_substance_and_its_factors_are_found_by_name_synonym_or_cas_number(librarian, words):
    assert [row.code for row in found(librarian, Substance, q=words)] == ["acetaldehyde"]
    expected = [row["process"] for row in CELLS["factors"] if row["substance"] == "acetaldehyde"]
    assert [row.process for row in found(librarian, Factor, q=words)] == expected != []


def test_a_factor_is_found_by_words_from_its_process_substance_and_document(librarian):
    (factor,) = found(librarian, Factor, q="gas-fired particulate 2014")

    assert (factor.process, factor.substance, factor.value) == ("malt-kiln", "pm10", "0.085")


def test_filters(librarian):
    assert len(found(librarian, Factor, standing="us-epa")) == 150
    assert len(found(librarian, Factor, rating="A")) == 36
    assert len(found(librarian, Factor, industry="malt")) == 5
    assert len(found(librarian, Process, industry="combustion")) == 35
    assert len(found(librarian, Substance, category="1")) == 84  # Not 1a or 1b.
    assert [row.code for row in found(librarian, Substance, category="1b")] == ["mercury"]


@pytest.mark.parametrize("query", ["edition=x", "edition=" + "9" * 30, "category=(", "standing=%00", "category=%00"])
def test_a_mangled_address_is_no_server_error(librarian, query):
    assert librarian.get(f"{address(Substance)}?{query}", follow=True).status_code == 200


def test_a_list_shows_one_edition_with_its_own_names(librarian, draft):
    Process.objects.filter(edition=draft, code="malt-kiln").update(name="<b>Drying floor</b>")
    Substance.objects.filter(edition=draft, code="pm10").delete()

    assert found(librarian, Factor, q="floor") == []
    (factor,) = found(librarian, Factor, q="floor", edition=draft.pk)
    for page in [librarian.get(address(Factor), {"edition": draft.pk}), librarian.get(address(Factor, factor))]:
        assert "&lt;b&gt;Drying floor" in page.text
        assert "<b>Drying floor" not in page.text


def test_doubtful_rows_are_counted_above_the_list(librarian):
    assert "84 of 93 rows:</strong> Not checked against an official source" in librarian.get(address(Substance)).text
    assert "150 of 590 rows:</strong> A US figure, converted and read second" in librarian.get(address(Factor)).text


def test_not_even_the_operator_can_change_anything(librarian, user, draft):
    user.is_superuser = True
    user.save()

    for model in [Edition, *MODELS.values()]:
        for action in ["add/", f"{model.objects.last().pk}/change/", f"{model.objects.last().pk}/delete/"]:
            assert librarian.post(address(model) + action, {"post": "yes"}).status_code == 403


def test_staff_need_permission_to_view(librarian, user):
    user.user_permissions.clear()

    assert librarian.get(address(Factor)).status_code == 403


def test_browsing_from_an_edition_to_a_second_hand_factor(live_server, page, librarian):
    cookie = librarian.cookies[settings.SESSION_COOKIE_NAME]
    page.context.add_cookies([{"name": cookie.key, "value": cookie.value, "url": live_server.url}])
    page.emulate_media(color_scheme="dark")
    page.goto(f"{live_server.url}/admin/")
    expect(page.locator("body")).to_have_css("color", "rgb(23, 40, 47)")

    page.get_by_role("link", name="Editions").click()
    expect(page.get_by_role("row", name="First edition")).to_contain_text("Current")
    page.get_by_role("link", name="First edition").click()
    page.get_by_role("link", name="Processes").click()
    page.get_by_role("textbox").fill("butane boiler")
    page.get_by_role("button", name="Search").click()
    page.get_by_role("link", name="Butane boiler, oven, kiln or dryer").click()
    page.get_by_role("link", name="4 in this edition").click()

    rows = page.locator("#result_list tbody tr")
    expect(rows).to_have_count(4)
    expect(rows.first).to_contain_text("US EPA AP-42")
    expect(rows.first).to_contain_text("Second hand")
    assert Axe().run(page).generate_snapshot() == ""

    page.get_by_role("link", name="Oxides of Nitrogen").click()
    expect(page.get_by_text("A US figure, converted and read second hand")).to_be_visible()
