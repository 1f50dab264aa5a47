"""A reporter at the keyboard, who finds everything by the words on the page."""

from io import BytesIO

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.jobs import run_jobs
from tests.reports import PASSWORD

DETAILS = {
    "Street address": "1 Example Road",
    "Suburb or town": "Ballarat",
    "Postcode": "3350",
    "Latitude": "-37.56",
    "Longitude": "143.85",
    "ABN or ACN": "99 000 000 000",
    "Main activities": "Making things.",
    "Number of employees": "40",
    "Public contact’s name or position": "Site manager",
    "Public contact’s phone": "5550 0100",
    "Technical contact’s name or position": "Plant engineer",
    "Technical contact’s phone": "5550 0101",
}


class Reporter:
    def __init__(self, page):
        self.page = page
        page.set_default_timeout(10_000)

    def follow(self, name):
        self.page.get_by_role("main").get_by_role("link", name=name).first.click()

    def press(self, name="Save and continue"):
        with self.page.expect_navigation():
            self.page.get_by_role("button", name=name, exact=True).click()

    def choose(self, label):
        self.page.get_by_label(label).first.check()

    def type(self, label, text, unit=None, within=None):
        scope = self.page.get_by_role("group", name=within, exact=True) if within else self.page
        scope.get_by_label(label, exact=True).fill(text)
        if unit:
            scope.get_by_label(f"Unit of {label}", exact=True).select_option(unit)

    def select(self, label, option, within=None):
        scope = self.page.get_by_role("group", name=within, exact=True) if within else self.page
        scope.get_by_label(label, exact=True).select_option(label=option)

    def answer(self, default, yes=()):
        """Give every question on the page the one answer, and then say yes to some."""
        for radio in self.page.get_by_role("radio", name=default, exact=True).all():
            radio.check()
        for question in yes:
            self.page.get_by_role("group", name=question).get_by_label("Yes").check()

    def sees(self, text, where="main"):
        expect(self.page.locator(where)).to_contain_text(text)

    def is_at(self, heading):
        expect(self.page.get_by_role("heading", level=1)).to_contain_text(heading)

    def start_report(self, name, industry):
        self.follow("Add a facility")
        self.type("Facility name", name)
        self.select("State or territory", "Victoria")
        self.choose(industry)
        self.press("Continue")
        self.press("Start the report")
        self.follow("Start: facility")
        for label, text in DETAILS.items():
            self.type(label, text)
        self.press()

    def enter_energy(self):
        self.type("Most fuel burnt in one hour", "<1", "t/h")
        self.type("Electricity used", "5000", "MWh")
        self.type("Maximum power rating", "2", "MW")
        self.press()

    def sign(self):
        self.type("Your position", "Plant engineer")
        self.choose("I am authorised")
        self.type("Your password", PASSWORD)
        self.press("Sign and submit")

    def submit(self):
        """Sign, wait for the worker, and return the PDF's text."""
        self.sign()
        self.sees("Making the PDF")
        run_jobs()
        with self.page.expect_download() as download:
            self.follow("Download the PDF")
        pages = PdfReader(BytesIO(download.value.path().read_bytes())).pages
        return " ".join(" ".join(page.extract_text() for page in pages).split())
