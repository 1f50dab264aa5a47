"""A technique of several substances is one file, and the wizard needs to be told nothing of it."""

import sys

import pytest

from estimation import techniques
from reporting.reports.models import Estimate
from tests import reports
from tests.pages import fill, save, text_of

OPEN_TRAY = """
from estimation.core import kinds
from estimation.core.codes import AIR_FUGITIVE, Code
from estimation.site.declarations import ask
from estimation.techniques._base import Multisubstance


class OpenTray(Multisubstance):
    title = "Open tray"
    needs = "The share of a material that dries off."
    trust = "It is for a test."
    rank = 1
    npi_code = Code.ENGINEERING_CALCULATION
    default_to = AIR_FUGITIVE

    material: kinds.Text = ask("Material")
    dried: kinds.Percentage = ask("Share that dries off")

    def substances(self, on):
        material = on.materials.get(self.material)
        return [row.substance for row in material.contents] if material else []

    def results(self, on):
        for code in self.substances(on):
            yield code, on.to, on.materials[self.material].supply(code, on.library) * self.dried
"""
SHOP = """
[[materials]]
key = "Thinner"
amount = "100 t"
contents = [{ substance = "toluene", share = "60 %" }, { substance = "xylenes", share = "40 %" }]
[[sources]]
key = "Shop"
"""


@pytest.fixture
def shop(organisation, edition, tmp_path, monkeypatch):
    (tmp_path / "open_tray.py").write_text(OPEN_TRAY)
    monkeypatch.setattr(techniques, "__path__", [*techniques.__path__, str(tmp_path)])
    monkeypatch.setitem(techniques.TECHNIQUES, "open-tray", techniques._technique_in("open_tray"))
    yield reports.report_of(organisation, SHOP, "chemical-products")
    del sys.modules["estimation.techniques.open_tray"]


def emitted(report):
    totals = reports.draft_of(report).assessment.substances
    return [totals[code].air_fugitive for code in ("toluene", "xylenes", "tvoc")]


def test_it_is_offered_filled_in_listed_edited_and_removed(site, shop):
    source, material = reports.source_named(shop, "Shop"), next(iter(reports.draft_of(shop).materials))
    assert site.get(reports.url(shop, "source", source.key)).click("Open tray").status_code == 200
    page = site.get(reports.url(shop, "techniques", "toluene", source.key)).click("Open tray")
    assert save(page, {"material": material.key}).location == reports.url(shop, "substance", "toluene")

    page = site.get(reports.url(shop, "substance", "xylenes"))
    assert "open tray Not finished" in text_of(page)
    form = fill(page.click("Finish"), {"dried": "10"})
    assert all(kg in text_of(form.submit("preview"), ".result") for kg in ("6,000 kg", "4,000 kg"))
    form.submit()
    assert emitted(shop) == [6000, 4000, 10000]
    for name in ("tasks", "processes", "substances", "transfers", "check", "declare"):
        site.get(reports.url(shop, name))

    page = site.get(reports.url(shop, "source", source.key))
    save(page.click("Change", href="estimates/"), {"dried": "20"})
    assert emitted(shop) == [12000, 8000, 20000]
    assert "Share that dries off" in str(shop.edits.first().differences)

    save(page.click("Remove", href="estimates/"))
    assert not Estimate.objects.exists()
