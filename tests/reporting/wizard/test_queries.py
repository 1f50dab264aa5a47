from django.db import connection
from django.test.utils import CaptureQueriesContext

from reporting.reports.steps import Step
from reporting.wizard import links
from tests import reports

SOURCE = """
[[materials]]
key = "Solvent {0}"
amount = "20 t"
contents = [{{ substance = "toluene" }}]
[[sources]]
key = "Kiln {0}"
fuels = [{{ fuel = "natural-gas", amount = "30000 GJ", equipment = "boiler-gas" }}]
activities = [{{ process = "malt-kiln", amount = "3000 t" }}]
controls = [{{ device = "cyclone", residue_to = "off-site-landfill" }}]
estimates = [{{ substance = "toluene", technique = "total-loss", material = "Solvent {0}" }}]
"""


def query_counts(client, report):
    draft = reports.draft_of(report)
    source = next(iter(draft.sources)).key
    pages = {name: reports.url(report, name) for name in ("tasks", "quick-limits", *Step.values)}
    pages |= {
        part: links.row_page(draft, part, next(iter(rows)).key)
        for part, rows in draft.tables.items()
        if part != "sources"
    }
    pages |= {name: reports.url(report, name, source) for name in ("source", "source-details", "source-processes")}
    pages |= {"substance": reports.url(report, "substance", "toluene"), "home": "/"}
    pages |= {"techniques": reports.url(report, "techniques", "pm10", source)}
    counts = {}
    for name, address in pages.items():
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address, follow=True).status_code == 200
        counts[name] = len(queries)
    return counts


def test_no_pages_query_count_grows_with_the_number_of_sources(user_client, organisation, edition):
    def counts(sources):
        return query_counts(user_client, reports.report_of(organisation, "".join(map(SOURCE.format, range(sources)))))

    one, eight = counts(1), counts(8)  # The first may also fill a cache of the process's own.
    assert [name for name in one if eight[name] > one[name]] == []
