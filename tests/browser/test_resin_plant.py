"""A resin and paint plant, from a new facility to its second signed year, with every page load counted."""

import re
from decimal import Decimal
from pathlib import Path

from reporting.submissions.models import Submission
from tests.browser.reporter import DETAILS

PURCHASES = Path(__file__).parents[1] / "files" / "purchases-resin-plant.csv"

# Each tank takes all that was bought of its solvent, which the purchase list has already said.
TANKS = """Name,Material,All of the material went through it,Colour of the shell,Shape,Diameter (m),\
Height of the shell (m),Working volume (kL)
T1 toluene,Toluene,Yes,White,Vertical,6,9,230
T2 xylene,Xylene mixed,Yes,White,Vertical,5,8,140
T3 styrene,Styrene monomer,Yes,White,Vertical,5,8,140
T4 acetone,Acetone,Yes,White,Vertical,6,9,230
T5 MEK,MEK,Yes,Light grey,Vertical,3,5,30
T6 glycol,MEG,Yes,Light grey,Vertical,3.5,6,50
T7 MMA,MMA,Yes,White,Vertical,2.5,5,22
T8 butyl acetate,n-Butyl acetate,Yes,White,Vertical,3,6,38"""
MIXERS = """Mixer A,MIBK,30 t,25,splash
Mixer B,Methylated spirits,55 t,25,splash
Mixer C,Ethyl acetate,45 t,25,splash"""
FORKLIFTS = "Forklift 1,LPG,5200 L,forklift-lpg\nForklift 2,LPG,4700 L,forklift-lpg"
COLLECTORS = """Name,Materials,Concentration (mg/Nm3),Gas flow (Nm3/h),Hours run in the year
Pigment collector,Zinc oxide; Antimony trioxide,10,6000,2000
Anhydride collector,Phthalic anhydride,10,4000,3100
Silica collector,Fumed silica,5,2500,900
Titanium collector,Titanium dioxide,10,5000,1800"""
COUNTS = {
    "Boiler or heater": 1,
    "Vehicle": 2,
    "Tank": 8,
    "Loading bay": 1,
    "Drum or can filler": 1,
    "Mixer": 3,
    "Reactor": 1,
    "Dust collector": 4,
    "Trade waste": 1,
    "Waste stream": 1,
}
WASTE = {"toluene": "31", "xylenes": "22", "methyl-ethyl-ketone": "6", "cobalt": "0.02"}


def paste(reporter, rows):
    reporter.type("Paste rows from a spreadsheet", rows.replace(",", "\t"))
    reporter.press("Preview")
    reporter.sees("Nothing is saved yet")


def type_in(reporter, rows):
    for line, row in zip(reporter.page.locator(".alike tbody tr").all(), rows.splitlines(), strict=False):
        for box, text in zip(line.locator("[type=text]").all(), row.split(","), strict=True):
            box.fill(text)


def choose(reporter, label, name):
    reporter.field(label).select_option(label=name)


def filling(reporter, name, material, kilolitres):
    reporter.type("What do you call it?", name)
    choose(reporter, "Material", material)
    reporter.type("Amount filled in the year", kilolitres, "kL")
    reporter.type("Temperature of the liquid", "22")
    reporter.select("How it is filled", "submerged")
    reporter.press("Save")


def explain_warnings(reporter):
    for box in reporter.page.get_by_label("Why is this right as it stands?").all():
        box.fill(box.input_value() or "The plant engineer has checked it.")
    reporter.press()


def start(reporter):
    page = reporter.page
    reporter.follow("Add a facility")
    reporter.type("Facility name", "Example Resins")
    reporter.select("State or territory", "Victoria")
    reporter.choose("Chemical product manufacture")
    reporter.press("Continue")
    reporter.select("Reporting year", "financial-2024")
    reporter.press("Start the report")
    for label, text in DETAILS.items():
        reporter.type(label, text)
    reporter.press()
    reporter.follow("Skip the quick check")

    reporter.follow("Upload a purchase list")
    page.get_by_label("File", exact=True).set_input_files(PURCHASES)
    reporter.press("Continue")
    page.get_by_label("1-Methoxy-2-propyl acetate").first.select_option("tvoc")
    page.locator("[name=others]").select_option("not-listed")
    page.wait_for_load_state("networkidle")
    reporter.push(page.locator("#confirm"))
    reporter.follow("Finish Biocide")
    reporter.type("Amount used", "2.4", "t")
    reporter.press("Save")
    reporter.press()


def describe(reporter):
    for kind, count in COUNTS.items():
        reporter.type(kind, str(count))
    yes = ["Do reactors vent", "Do you blow packing lines", "Do storage tanks", "Do solids, sludges or liquids"]
    reporter.answer("No", yes=yes)
    reporter.press()

    reporter.follow("Natural gas")
    reporter.type("What do you call it?", "Hot oil boiler")
    reporter.type("Amount burnt", "26,000", "GJ")
    reporter.choose("Boiler")
    reporter.choose("Under 30 MW")
    reporter.choose("Not sure")
    reporter.press("Save")
    type_in(reporter, FORKLIFTS)
    reporter.press("Save")
    reporter.is_at("climate")
    reporter.press("Save")
    paste(reporter, TANKS)
    reporter.is_accessible()
    reporter.press("Save")
    filling(reporter, "Tanker bay", "Styrene monomer", "640")
    filling(reporter, "Drum line", "Xylene mixed", "410")
    type_in(reporter, MIXERS)
    reporter.press("Save")

    reporter.type("What do you call it?", "Resin kettle")
    choose(reporter, "Material", "Xylene mixed")
    reporter.type("Space above the liquid", "6", "m3")
    reporter.type("Temperature before heating", "20")
    reporter.type("Temperature after heating", "110")
    reporter.type("Times heated in the year", "320")
    reporter.press("Save, and add a control")
    reporter.choose("Condenser")
    reporter.type("How much of that does it remove?", "90")
    reporter.press("Save")
    paste(reporter, COLLECTORS)
    reporter.press("Save")

    reporter.type("Volume of water", "14", "ML")
    reporter.type("Concentration: Total Nitrogen", "18", "mg/L")
    reporter.type("Concentration: Total Phosphorus", "2", "mg/L")
    reporter.press("Save")
    reporter.type("What do you call it?", "Spent solvent")
    reporter.type("Amount of waste", "85", "t")
    for number, (substance, share) in enumerate(WASTE.items(), 1):
        reporter.select("Substance", substance, within=f"Result of the analysis {number}")
        reporter.type("Share", share, "%", within=f"Result of the analysis {number}")
    reporter.select("Where it goes", "off-site-recycling")
    reporter.press("Save")


def finish(reporter):
    reporter.enter_energy()
    reporter.answer("No", yes=["go to the sewer"])
    reporter.press()
    reporter.press("Continue")

    reporter.is_at("The grid")
    reporter.is_accessible()
    reporter.follow("Answer 1 question")  # Cumene's range lies across its threshold.
    reporter.choose("The mid-point")
    reporter.press("Save")
    reporter.follow("None, or not estimated at Pigment collector")
    reporter.choose("It is emitted, but not estimated")
    reporter.type("Why?", "The dust has not been analysed.")
    reporter.press("Save")
    reporter.follow("Say why there is no figure")
    reporter.choose("diisocyanate")
    reporter.choose("None is emitted")
    reporter.type("Why?", "It is piped into the kettle, where all of it reacts.")
    reporter.press("Save")
    reporter.sees("Every source has an answer")
    reporter.press("Continue")
    for step in ("Substances", "Transfers", "reduction"):
        reporter.is_at(step)
        reporter.press()
    explain_warnings(reporter)
    return reporter.submit()


def test_a_resin_plant_is_signed_in_45_loads_and_its_second_year_in_10(reporter):
    page, loads = reporter.page, []

    def count(request):
        """A redirect is part of the load that led to it. The download of the PDF counts."""
        if request.is_navigation_request() and not request.redirected_from:
            loads.append(request.url)

    page.on("request", count)
    start(reporter)
    describe(reporter)
    text = finish(reporter)
    assert len(loads) <= 45, "\n".join(loads)

    record = Submission.objects.get().record
    sources, totals = record.inputs["sources"], record.outcome.substances
    nones = [row for source in sources for row in (*source.get("none_of", []), *source.get("not_emitted", []))]
    nones += [row for row in record.inputs["unestimated"] if row["zero"]]
    assert (len(record.inputs["materials"]), len(sources), len(nones)) == (40, 23, 1)
    assert totals["toluene"].transfers == {"off-site-recycling": 26350}
    assert all(words in text for words in ("T1 toluene", "Condenser", "The dust has not been analysed."))

    loads.clear()
    reporter.push(page.get_by_role("link", name="Facilities", exact=True))
    reporter.follow("Start a year")
    reporter.press("Start the report")
    reporter.press()
    fields = page.locator(".field:has(.quantity)")
    for field, hint in zip(fields.locator("input").all(), fields.locator(".hint").all_inner_texts(), strict=True):
        field.fill(f"{Decimal(re.sub(r'[^0-9.]', '', hint.split()[2])) * Decimal('1.03')}")
    reporter.answer("No")
    reporter.choose("I have read what was carried over")
    reporter.press()
    reporter.press("Continue")
    explain_warnings(reporter)
    reporter.sign()
    assert len(loads) <= 10, "\n".join(loads)
    second = Submission.objects.latest("pk").record
    assert (second.compared_with, second.outcome.substances["toluene"].transfers["off-site-recycling"]) == (
        "2024–25",
        26350 * Decimal("1.03"),
    )
