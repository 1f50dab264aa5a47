import pytest
from django.urls import reverse
from webtest import Upload

from tests import reports

PLANT = """
[[sources]]
key = "boiler"
name = "Boiler"
fuels = [{ fuel = "natural-gas", amount = "30000 GJ", equipment = "boiler-gas", energy_content = "50 MJ/kg" }]

[[sources]]
key = "drain"
name = "Trade waste"
to = "off-site-sewerage"
"""


@pytest.fixture
def plant(organisation, edition):
    """A report for 2024–25, with a gas boiler and a drain."""
    return reports.report_of(organisation, PLANT)


class Sender:
    """Sends files and answers the page that checks them, as a browser with no JavaScript would."""

    def __init__(self, site, report):
        self.site, self.report = site, report

    def url(self, kind):
        draft = reports.draft_of(self.report)
        boiler, drain = (source.key for source in draft.sources)
        keys = {"bills": [next(iter(draft.fuels)).key], "logger": [boiler, "so2"], "wastewater": [drain]}
        return reverse(f"uploads:{kind}", args=[self.report.pk, *keys.get(kind, [])])

    def send(self, kind, content, name="file.csv", url=None):
        form = self.form(self.site.get(url or self.url(kind)), "file")
        form["file"] = Upload(name, content if isinstance(content, bytes) else content.encode())
        return form.submit().maybe_follow()

    def choose(self, page, press="preview", **answers):
        """An answer is given by its field's name or label."""
        form = self.form(page, "previewed")
        labelled = {label.get_text(): label["for"].removeprefix("id_") for label in page.html.select("label[for]")}
        for name, answer in answers.items():
            form[labelled.get(name, name)] = answer
        return form.submit(press, index=0).maybe_follow()

    def confirm(self, page, **answers):
        return self.choose(page, "confirm", **answers)

    @staticmethod
    def form(page, field):
        return next(form for form in page.forms.values() if field in form.fields)


@pytest.fixture
def sender(site, plant):
    return Sender(site, plant)
