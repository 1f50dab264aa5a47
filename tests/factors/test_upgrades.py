import pytest

from estimation.library import Library
from factors import editions
from factors.cells import cells_of
from factors.drafts import Workspace
from factors.models import MODELS, Edition
from factors.shipped import shipped_library
from tests import database
from tests.factors.library import change, held, publish_draft, remove, with_row
from tests.libraries import publish_first_edition
from tests.pages import text_of

SHIPPED = shipped_library().cells
KILN, BOILER = ("factors", "malt-kiln pm10"), ("factors", "boiler-gas nox")
NEWER = with_row(with_row(SHIPPED, *KILN, value="80", unit="g/t"), *BOILER, value="0.05")


@pytest.fixture
def upgrade(monkeypatch, edition):
    def start_with(cells):
        monkeypatch.setattr(editions, "shipped_library", lambda: Library(cells, "Second edition"))
        return editions.load_shipped()

    return start_with


def test_new_data_arrives_as_a_draft_once(upgrade, edition):
    offered = upgrade(NEWER)

    assert (offered.state, cells_of(offered)) == ("draft", NEWER)
    assert Edition.objects.current() == edition
    offered.delete()
    upgrade(NEWER)
    assert Edition.objects.draft() is None


def test_a_row_that_an_admin_has_published_is_kept_whole(upgrade, editor):
    change(*KILN, value="0.09")
    change("fuels", "tallow", name="Tallow")
    publish_draft()

    upgrade(NEWER)

    assert [each.identity for each in Workspace().differences] == [BOILER[1]]
    assert "Factor 0.09 → 80 Unit kg/t → g/t" in text_of(editor.get("/admin/factors/edition/upgrade/"))


def test_it_waits_while_a_draft_is_open_and_then_joins_it(upgrade, editor):
    change(*KILN, value="0.09")
    before = Workspace().cells

    upgrade(NEWER)
    assert Workspace().cells == before
    assert "This draft lacks the newer data" in editor.get("/admin/preview/")

    page = editor.get("/admin/").click("See what is new").forms[1].submit().follow()
    assert (held(*KILN)["value"], held(*BOILER)["value"]) == ("0.09", "0.05")
    assert "An upgrade of NPI Reporter, " in text_of(page, ".differences")
    assert "See what is new" not in editor.get("/admin/")


def test_a_clash_is_a_fault_that_stops_publishing_but_not_editing(upgrade, editor):
    remove("fuels", "explosives")
    publish_draft()

    upgrade(with_row(SHIPPED, "processes", "boiler-butane", fuels="butane explosives"))

    assert "“explosives” is not in the library" in text_of(editor.get("/admin/preview/"))
    with pytest.raises(editions.EditionRefused, match="faults"):
        publish_draft("Third edition")
    workspace = Workspace()
    assert workspace.faults_brought_by(with_row(workspace.cells, *KILN, value="0.09")) == []


def test_a_release_that_goes_back_to_earlier_data_is_offered_too(upgrade):
    upgrade(NEWER)
    publish_draft()
    assert cells_of(upgrade(SHIPPED)) == SHIPPED


def test_a_site_on_the_first_edition_gets_the_second_as_a_draft_with_its_edits_kept(editor):
    tables = [*(model._meta.db_table for model in MODELS.values()), "factors_edition", "factors_shipment"]
    database.run([*(f"DELETE FROM {table}" for table in tables), "SET LOCAL session_replication_role = origin"])
    publish_first_edition()
    change("factors", "boiler-diesel pm10", value="0.2")
    remove("processes", "boiler-wood")
    ours = publish_draft("Our edition")

    draft = editions.load_shipped()

    assert (draft.name, draft.state, Edition.objects.current()) == ("Second edition", "draft", ours)
    assert held("factors", "boiler-diesel pm10")["value"] == "0.2"
    assert held("factors", "boiler-diesel pm25")["value"] == "0.1857"
    assert held("factors", "boiler-gas pah")
    assert not held("factors", "boiler-wood pah")
    assert Workspace().faults == []
    assert "waits in the draft, “Second edition”" in text_of(editor.get("/admin/"))
