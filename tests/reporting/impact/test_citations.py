"""An edition's rows, as reports cite them and as the command line reads them."""

import io
import json
import zipfile

from config.commands import assess
from estimation.results.outcome import outcome_of
from factors import links
from factors.cells import cells_of
from factors.exchange import exporting
from reporting.documents import pdf
from reporting.reports.readiness import Readiness
from tests import worked_cases
from tests.factors.library import change, publish_draft
from tests.pages import text_of
from tests.reports import draft_of, report_of_case, url


def cited(page):
    return {link["href"] for link in page.html.select(".doc-notes a")}


def test_each_citation_links_to_its_row_in_the_edition_that_was_used(site, organisation, edition):
    report = report_of_case(organisation, "basic-kiln-layers")
    change("factors", "malt-kiln pm10", value="0.1")
    publish_draft()
    kiln = links.reading(edition.pk, "factors", "malt-kiln pm10")

    assert cited(site.get(url(report, "substance", "pm10"))) >= {
        kiln,
        links.reading(edition.pk, "factors", "boiler-gas pm10"),
    }
    assert "Factor 0.085" in text_of(site.get(kiln))
    assert "/library/" not in pdf.html(Readiness(draft_of(report)).record())


def test_the_exported_files_give_the_webs_figures_on_the_command_line(organisation, edition, tmp_path, capsys):
    change("factors", "malt-kiln pm10", value="0.2 * load_factor", note="=1+1")
    change("processes", "malt-kiln", defaults="load_factor=0.5")
    zipfile.ZipFile(io.BytesIO(exporting.csv_files(cells_of(publish_draft())))).extractall(tmp_path)
    on_the_web = outcome_of(draft_of(report_of_case(organisation, "basic-kiln-layers")).assessment)

    assert assess.main([str(worked_cases.path("basic-kiln-layers")), "--json", "--library", str(tmp_path)]) == 0

    printed = json.loads(capsys.readouterr().out)
    assert printed["substances"] == on_the_web.model_dump(mode="json")["substances"]
    assert float(printed["substances"]["pm10"]["air_point"]) == 3000
