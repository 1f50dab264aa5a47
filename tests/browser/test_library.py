"""A library admin and a reporter, each in a browser of their own."""

import pytest
from playwright.sync_api import expect

from reporting.documents.verification import verify
from tests.browser.reporter import Reporter
from tests.jobs import run_jobs
from tests.pages import session_cookie
from tests.reports import report_of_case, submitted

BURNER = b"process,substance,value,unit,controlled,rating,document,table,standing,note,caution\n" + b"".join(
    b"grain-burner,%s,0.1,kg/GJ,no,U,A burner guide,Table 2,unconfirmed,,\n" % substance
    for substance in (b"co", b"nox", b"pm10", b"so2", b"tvoc")
)


class Admin(Reporter):
    def add(self, table, noun, /, **answers):
        """Each answer is typed, chosen or, if it is a list, ticked."""
        self.page.get_by_role("navigation", name="Library").get_by_role("link", name=table).click()
        self.follow(f"Add {noun}")
        for column, answer in answers.items():
            field = self.page.locator(f"#id_{column}")
            if isinstance(answer, list):
                for label in answer:
                    field.get_by_label(label, exact=True).check()
            elif field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=answer)
            else:
                field.fill(answer)
        self.press("Save")
        self.sees("in the draft.")

    def wait_for_the_preview(self):
        expect(self.page.get_by_role("progressbar")).to_be_visible()
        run_jobs()
        self.sees("reports would change")

    def publish(self, note):
        self.type("What changed, and why", note)
        self.press("Publish")
        self.sees("is published")


@pytest.fixture
def admin(new_context, live_server, library_admin, edition):
    context = new_context()
    context.add_cookies([{**session_cookie(library_admin), "url": live_server.url}])
    page = context.new_page()
    page.goto(f"{live_server.url}/admin/")
    return Admin(page)


def test_a_factor_is_corrected_previewed_and_published_and_a_draft_moves(
    admin, reporter, organisation, user, live_server
):
    draft, signed = (report_of_case(organisation, "basic-kiln-layers") for _ in range(2))
    submission = submitted(signed, user)
    pages = {admin.page.url}
    admin.page.on("load", lambda page: pages.add(page.url))

    admin.page.get_by_role("textbox").fill("gas-fired malt kiln")
    admin.press("Search")
    admin.follow("Particulate Matter 10.0 um")
    admin.type("Factor", "0.1")
    admin.sees("1,000 t gives 100 kg.", "#sample")
    admin.press("Save and preview")
    admin.wait_for_the_preview()
    admin.sees("2 of 2 reports would change")
    admin.sees("Withheld", "#totals")
    assert len(pages) == 4
    admin.publish("The kiln’s PM10 was misprinted.")

    reporter.page.goto(live_server.url + draft.get_absolute_url())
    reporter.follow("See what moving would change")
    reporter.sees("The kiln’s PM10 was misprinted.")
    reporter.sees("Now 2,550 kg After 3,000 kg", "#figures")
    reporter.press("Move this report")
    reporter.follow("Particulate Matter 10.0 um")
    reporter.sees("3,000 kg")
    reporter.page.locator("summary", has_text="Working").first.click()
    reporter.page.get_by_role("listitem").filter(has_text="Malt manufacturing").get_by_role(
        "link", name="See it in the library"
    ).first.click()
    reporter.sees("Emission factor, in “Edition 3”")

    reporter.page.goto(live_server.url + submission.get_absolute_url())
    reporter.sees("2,550", ".doc-emissions tr:has-text('Matter 10.0 um')")
    with reporter.page.expect_download() as download:
        reporter.follow("Download the PDF")
    verdict = verify(download.value.path().read_bytes())
    assert verdict.is_sound
    assert (verdict.record.edition, verdict.record.outcome.substances["pm10"].air_point) == ("Second edition", 2550)


def test_an_industry_is_added_and_reported_under(admin, reporter):
    """The industry's figures are made up for this test."""
    process = {"industry": "Brewing", "forms_emissions": "Yes", "includes_fuel": "No"}
    cited = {"controlled": "No", "rating": "C, average", "document": "A test’s brewing guide", "table": "Table 1"}
    cited["standing"] = "Unconfirmed. Not checked against an official source"
    voc = "Total Volatile Organic Compounds"
    admin.add("Industries", "industry", name="Brewing", anzsic="1212")
    admin.add("Fuels", "fuel", name="Spent grain", energy_content="18 MJ/kg")
    admin.add("Processes", "process", name="Fermenter", activity="beer made", to="Air, fugitive", **process)
    burner = {"name": "Grain burner", "activity": "fuel burnt", "fuels": ["Spent grain"]}
    admin.add("Processes", "process", to="Air, from a stack or vent", **burner, **process)
    factor = {"process": "Fermenter", "substance": voc, "value": "2", "unit": "kg/kL"}
    admin.add("Emission factors", "emission factor", **factor, **cited)
    question = {"industry": "Brewing", "source": "Fermenters", "ask": "Do you ferment beer?", "to": "Air, fugitive"}
    admin.add("Likely sources", "likely source", processes="fermenter", techniques="published-factor", **question)
    admin.page.get_by_role("link", name="Overview").click()
    admin.follow("Import")
    admin.page.get_by_label("Files").set_input_files({"name": "burner.csv", "mimeType": "text/csv", "buffer": BURNER})
    admin.choose("Only add and change rows")
    admin.press("Check the files")
    admin.sees("5 rows added")
    admin.press("Import into the draft")
    admin.press("Preview the effect")
    admin.wait_for_the_preview()
    admin.publish("Adds brewing.")

    reporter.start_report("Example Brewery", "Brewing")
    reporter.select("Kind of fuel", "Spent grain")
    reporter.type("Amount burnt", "500", "t")
    reporter.press()
    reporter.answer("Not sure")
    reporter.press()
    reporter.press("There were none: continue")
    reporter.answer("No", yes=["ferment beer"])
    reporter.press()
    reporter.type("Amount of beer made", "15000", "kL")
    reporter.press()
    reporter.follow("Finish Spent grain")
    reporter.choose("Something else")
    reporter.type("What do you call it?", "Boiler house")
    reporter.choose("Grain burner")
    reporter.press("Save")
    reporter.enter_energy()
    reporter.press()
    reporter.press("Continue")
    reporter.press("Confirm these substances")
    for step in ("Substances", "Transfers", "reduction", "Check"):
        reporter.is_at(step)
        reporter.press()

    text = reporter.submit()
    assert "Oxides of Nitrogen 2a 900" in text  # 500 t at 18 GJ/t, and 0.1 kg/GJ.
    assert "30,000" in reporter.page.locator(".doc-emissions tr", has_text=voc).inner_text()
    assert all(words in text for words in ("30,000", "Brewing", "Spent grain", "A test’s brewing guide, Table 1"))
