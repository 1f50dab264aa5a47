import hashlib
from datetime import datetime, timedelta

from playwright.sync_api import expect

from tests import reports
from tests.browser.accessibility import PHONE
from tests.jobs import run_jobs

BOILER = """
[[sources]]
key = "boiler"
name = "Boiler"
fuels = [{ fuel = "natural-gas", equipment = "boiler-gas", energy_content = "50 MJ/kg", incomplete = true }]
"""
# Half of the first bill counts: 1,000 + 12,000 + 9,345 GJ, which is 446.9 t.
BILLS = "From;To;Usage\r\n21/6/24;10/7/24;2.000,0\r\n11/7/24;31/1/25;12.000,0\r\n1/2/25;30/6/25;9.345,0\r\n"
# Each hour gives 100 mg/Nm³ in 2 Nm³/s, which is 0.72 kg. A tenth of the 8,760 hours are off: 5,676.48 kg.
START = datetime.fromisoformat("2024-07-01")
LOG = "Time,NOx (mg/Nm3),Flow (Nm3/s),Status\n" + "".join(
    f"{START + timedelta(hours=n)},{'' if n % 100 == 1 else 100},2,{'OFF' if n % 10 == 0 else 'OK'}\n"
    for n in range(8760)
)


def send(reporter, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    reporter.page.get_by_label("File", exact=True).set_input_files(file)
    reporter.press("Continue")


def test_bills_and_a_logger_file_reach_the_pdf(reporter, live_server, organisation):
    report, page = reports.report_of(organisation, BOILER), reporter.page
    page.set_viewport_size(PHONE)

    page.goto(live_server.url + reports.url(report, "fuel"))
    reporter.follow("Finish")
    reporter.press("Save, and upload the bills")
    send(reporter, "gas.csv", BILLS)
    reporter.select("Its unit", "GJ")
    reporter.sees("22,345 GJ", "#announcer")
    reporter.is_accessible()
    reporter.press("Use this total")

    page.goto(live_server.url + reports.url(report, "techniques", "nox", reports.source_named(report, "Boiler").key))
    reporter.follow("Upload a logger file")
    send(reporter, "stack.csv", LOG)
    expect(page.get_by_role("progressbar")).to_be_visible()
    run_jobs()
    reporter.sees("5,676.48 kg", ".preview")
    reporter.is_accessible()
    reporter.press("Use this total")

    page.goto(live_server.url + reports.url(reports.made_ready(report), "declare"))
    text = reporter.submit()
    for figure in ("22,345 GJ", "446.9", "3 counted, from gas.csv", "5,676.48", "7,796 valid, 876 off, 88 filled"):
        assert figure in text
    assert hashlib.sha256(LOG.encode()).hexdigest() in text.replace(" ", "")
