import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test import Client

from estimation.library.tables import TABLES
from factors import links
from factors.cells import cells_of
from factors.drafts import Workspace
from factors.models import Change, Edition
from factors.shipped import shipped_library
from tests.factors.library import change, form_with, held, publish_draft, row_form, submit
from tests.pages import errors, text_of

SHIPPED = shipped_library().cells
KILN = ("factors", "malt-kiln pm10")


def opened(editor, table="factors", identity="malt-kiln pm10"):
    return row_form(editor.get(links.editing(table, identity)))


def test_saving_a_published_row_makes_a_draft_and_records_who_changed_what(editor, edition):
    form = opened(editor)
    assert Edition.objects.draft() is None

    page = submit(form, value=" 0.09 ").follow()

    assert "in the draft. 1,000 t gives 90 kg." in text_of(page)
    assert [(each.identity, each.after["value"]) for each in Workspace().differences] == [(KILN[1], "0.09")]
    assert cells_of(edition) == SHIPPED
    assert "Factor: from “0.085” to “0.09” Library admin," in text_of(editor.get(links.editing(*KILN)), ".history")


def test_saving_any_tables_form_untouched_changes_nothing(editor):
    for table, rows in SHIPPED.items():
        fullest = max(rows, key=lambda row: len(" ".join(row.values()).split()))
        assert submit(opened(editor, table, TABLES[table].identity_in(fullest))).status_int == 302

    assert Edition.objects.draft() is None


def test_a_bad_row_is_refused_at_its_fields_and_keeps_what_was_typed(editor):
    page = submit(opened(editor), value="0,09", document="", unit="kg/GJ", note="Checked\0")

    assert list(errors(page)) == ["value", "unit", "document", "note"]
    assert row_form(page)["value"].value == "0,09"
    assert Edition.objects.draft() is None


def test_a_formula_is_worked_out_without_being_saved(editor):
    form = opened(editor)
    page = submit(form, "_check", value="0.2 * load_factor")
    live = form.submit(headers={"HX-Request": "true"})

    assert text_of(page, "#sample") == live.text.strip()
    assert live.text.strip() == "With load_factor = 0.5, the factor is 0.1 kg/t, and 1,000 t gives 100 kg."
    assert Edition.objects.draft() is None


def test_a_jump_is_saved_only_once_that_very_value_is_confirmed(editor):
    page = submit(opened(editor), value="8.5")
    assert "“8.5 kg/t” is 100 times “0.085 kg/t”" in text_of(page)

    page = submit(row_form(page), value="85", confirm=True)
    assert "is 1,000 times" in text_of(page)
    assert Edition.objects.draft() is None

    submit(row_form(page), confirm=True)
    assert held(*KILN)["value"] == "85"
    assert submit(opened(editor), note="Confirmed.").status_int == 302


def test_a_value_cannot_creep_to_a_jump(editor):
    submit(opened(editor), value="0.8")

    assert "is 94.1 times “0.085 kg/t”" in text_of(submit(opened(editor), value="8"))


def test_two_admins_on_one_row_lose_nothing(editor):
    mine = opened(editor)
    change(*KILN, value="0.07", rating="C")

    page = submit(mine, value="0.09", note="Mine.")

    assert held(*KILN)["value"] == "0.07"
    assert "Saved meanwhile: 0.07" in text_of(page)
    submit(row_form(page))
    assert [held(*KILN)[column] for column in ("value", "rating", "note")] == ["0.09", "C", "Mine."]


def test_a_form_outlives_its_draft_and_its_row(editor):
    change("fuels", "tallow", name="Tallow")
    after_discard, after_publishing = opened(editor, "fuels", "tallow"), opened(editor)
    Edition.objects.draft().delete()

    page = submit(after_discard, note="Typed.")
    assert "Someone removed this row" in text_of(page)
    submit(row_form(page))
    published = publish_draft()
    submit(after_publishing, value="0.09")

    assert held("fuels", "tallow")["note"] == "Typed."
    assert Edition.objects.draft().based_on == published
    assert [each.identity for each in Workspace().differences] == [KILN[1]]


def test_first_changes_at_the_same_moment_share_one_draft(transactional_db, edition, library_admin):
    together, fuels = threading.Barrier(3), ["tallow", "husks", "peat"]

    def add(name):
        try:
            client = Client()
            client.force_login(library_admin)
            together.wait(timeout=30)
            return client.post(links.adding("fuels"), {"name": name}).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(add, fuels)) == [302] * 3
    assert {each.identity for each in Workspace().differences} == set(fuels)


def test_a_new_row_takes_a_code_from_its_name_and_cannot_replace_another(editor):
    form = row_form(editor.get(links.adding("fuels")))

    assert (
        submit(form, name="Spent grain (dry)").status_int == form.submit("_save").status_int == 302
    )  # A double click.
    assert "already" in errors(submit(form, name="Diesel"))["code"]
    assert [(change.identity, change.summary) for change in Change.objects.all()] == [("spent-grain-dry", "Added")]


def test_a_row_in_use_cannot_be_removed_and_a_process_takes_its_factors(editor):
    page = editor.get(links.editing("fuels", "wood", "delete"))
    assert "“wood” is not in the library" in text_of(page)
    editor.post(page.request.path, {"csrfmiddlewaretoken": page.form["csrfmiddlewaretoken"].value})
    assert Edition.objects.draft() is None

    form = row_form(editor.get(links.editing("processes", "forklift-lpg", "delete")))
    change("factors", "forklift-lpg nox", note="Changed meanwhile.")
    page = form.submit()
    assert "nothing was removed yet" in text_of(page)
    row_form(page).submit()
    assert [each.kind for each in Workspace().differences] == ["removed"] * 9


def test_an_unknown_row_is_not_found(editor):
    for identity in ["nothing", "a%00b", "malt-kiln"]:
        editor.get(f"/admin/factors/factor/{identity}/change/", status=404)


def test_editions_compare_row_by_row_with_each_author(editor, edition):
    change(*KILN, by="First admin", value="0.09")
    publish_draft()
    change(*KILN, by="Second admin", rating="C")
    change("fuels", "tallow", by="Third admin", name="Tallow")

    page = editor.get("/admin/factors/edition/compare/", {"before": edition.pk, "after": Edition.objects.draft().pk})
    changed, added = (" ".join(row.get_text(" ").split()) for row in page.html.select(".differences > li"))

    assert "1 row changed and 1 row added" in text_of(page)
    assert all(text in changed for text in ["First admin, ", "Second admin, ", "0.085 → 0.09", "E → C"])
    assert "Third admin, " in added
    assert "First admin" not in text_of(editor.get("/admin/factors/edition/compare/"))


def test_a_draft_is_discarded_only_as_it_was_seen(editor):
    change(*KILN, value="0.09")
    form = form_with(editor.get("/admin/factors/edition/discard/"), "digest")
    change("fuels", "tallow", name="Tallow")

    page = form.submit()
    assert "1 row changed and 1 row added" in text_of(page)
    form_with(page, "digest").submit()
    assert Edition.objects.draft() is None


def test_withdrawing_restores_the_edition_before_but_never_the_last(editor, edition):
    change(*KILN, value="0.09")
    second = publish_draft()
    forms = [
        form_with(editor.get(f"/admin/factors/edition/{each.pk}/withdraw/"), "because") for each in (second, edition)
    ]

    page = submit(forms[0], None, because="A misprint.").follow()
    assert "by Library admin: A misprint." in text_of(page)
    assert "the only edition" in text_of(submit(forms[1], None, because="Also wrong."))
    assert Edition.objects.current() == edition


@pytest.mark.parametrize(("button", "goes_to"), [("_save", "/"), ("_preview", "/preview/"), ("_addanother", "/add/")])
def test_every_button_saves_a_new_row_of_every_table(editor, monkeypatch, button, goes_to):
    """The tables' checks are tested elsewhere, and would refuse a mere copy."""
    monkeypatch.setattr("factors.drafts.faults_in", lambda cells, published: [])
    for table, model in TABLES.items() if button == "_addanother" else [("factors", TABLES["factors"])]:
        row = dict(SHIPPED[table][0]) | {model.identified_by[-1]: "added"}
        form = row_form(editor.get(links.adding(table, **row)))

        answer = form.submit(button)

        assert answer.location.partition("?")[0].endswith(goes_to), table
        assert "Saved “" in text_of(answer.follow())
        assert held(table, model.identity_in(row)) == row


def test_save_and_add_another_keeps_the_process_and_the_citation(editor):
    cited = {"process": "malt-kiln", "unit": "kg/t", "rating": "C", "document": "A test", "table": "Table 3"}
    form = row_form(editor.get(links.adding("factors")))

    page = submit(form, "_addanother", substance="zinc", value="0.001", controlled="no", standing="npi", **cited)

    form = row_form(page.follow())
    assert held("factors", "malt-kiln zinc")["value"] == "0.001"
    assert {name: form[name].value for name in (*cited, "value")} == cited | {"value": ""}


def test_a_changed_factor_no_longer_claims_its_original(editor):
    submit(opened(editor, "factors", "boiler-gas nox"), value="0.05")

    assert held("factors", "boiler-gas nox")["original_value"] == ""
