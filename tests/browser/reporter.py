"""A reporter who finds everything by the words on the page."""

from io import BytesIO

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.accessibility import faults_in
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

    # With a pointer

    def open(self, link):
        link.click()
        self.page.wait_for_load_state()

    def push(self, button):
        with self.page.expect_navigation():
            button.click()

    def save(self, link):
        link.click()

    def tick(self, box):
        box.check()

    def fill(self, box, text):
        box.fill(text)

    def pick(self, choices, option):
        choices.select_option(option)

    # By the words on the page

    def link(self, name):
        return self.page.locator("main").get_by_role("link", name=name).first

    def field(self, label, within=None):
        scope = self.page.get_by_role("group", name=within, exact=True) if within else self.page
        return scope.get_by_label(label, exact=True)

    def follow(self, name):
        self.open(self.link(name))

    def press(self, name="Save and continue"):
        self.push(self.page.get_by_role("button", name=name, exact=True))

    def choose(self, label):
        self.tick(self.page.get_by_label(label).first)

    def type(self, label, text, unit=None, within=None):
        self.fill(self.field(label, within), text)
        if unit:
            self.pick(self.field(f"Unit of {label}", within), unit)

    def select(self, label, option, within=None):
        self.pick(self.field(label, within), option)

    def answer(self, default, yes=()):
        """Give every question on the page the one answer, and then say yes to some."""
        for radio in self.page.get_by_role("radio", name=default, exact=True).all():
            self.tick(radio)
        for question in yes:
            self.tick(self.page.get_by_role("group", name=question).get_by_label("Yes"))

    def is_accessible(self):
        faults = faults_in(self.page)
        assert not faults, "\n".join(faults)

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
        return self.download()

    def download(self):
        with self.page.expect_download() as download:
            self.save(self.link("Download the PDF"))
        pages = PdfReader(BytesIO(download.value.path().read_bytes())).pages
        return " ".join(" ".join(page.extract_text() for page in pages).split())
