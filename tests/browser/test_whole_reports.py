"""Worked cases, typed in through the pages alone by someone who starts with an empty organisation."""

import pytest

from reporting.submissions.models import Submission
from tests import worked_cases
from tests.browser.accessibility import PHONE
from tests.browser.keyboard import KeyboardReporter
from tests.jobs import run_jobs
from tests.libraries import publish_first_edition


def assert_submitted(case, findings):
    expected = worked_cases.expected(case) | {"findings": findings}
    worked_cases.assert_agrees(Submission.objects.get().record.outcome, expected)


@pytest.mark.browser_context_args(java_script_enabled=False, viewport=PHONE)
def test_a_malt_kiln_by_keyboard_on_a_phone_without_javascript(user_page, edition):
    publish_first_edition()
    reporter = KeyboardReporter(user_page)
    reporter.start_report("Example Works", "Malt manufacturing")

    reporter.select("Kind of fuel", "Natural gas")
    reporter.type("Amount burnt", "60,000", "GJ")
    reporter.press("Show the result")
    assert "1,167.32 t" in reporter.focus()
    reporter.press()
    reporter.answer("Not sure")
    reporter.press()

    reporter.answer("No", yes=["fuel-fired kiln"])
    reporter.press()
    reporter.type("Amount of barley processed", "30 000", "t")
    reporter.press()

    reporter.follow("Finish Natural gas")
    reporter.choose("Kilns")
    reporter.choose("Gas boiler, oven, kiln or dryer under 30 MW")
    reporter.press("Save")
    reporter.enter_energy()

    reporter.press("There were none: continue")
    reporter.answer("No")
    reporter.press()
    reporter.sees("The site reaches Category 2a, so it must report 9 substances.")
    reporter.press("Continue")
    reporter.press("Confirm these substances")

    # A test with rows, of a substance that stays under its threshold.
    reporter.select("Estimate another substance", "Chlorine & compounds")
    reporter.press("Open")
    reporter.follow("Kilns")
    reporter.follow("Stack test")
    for run, concentration in enumerate(["4", "900", "6,0"], 1):
        if run > 1:
            reporter.press("Add another run")
            assert reporter.focus() == "Concentration"
        reporter.type("Concentration", concentration, "mg/Nm3", within=f"Run {run}")
        reporter.type("Gas flow", "2", "Nm3/s", within=f"Run {run}")
    reporter.press("Remove run 2")
    assert reporter.focus() == "Add another run"
    reporter.type("Hours run in the year", "1000")
    reporter.enter()
    assert reporter.focus().startswith("There is a problem")
    reporter.key("Tab")
    reporter.key("Enter")
    assert (reporter.focus(), user_page.locator(":focus").input_value()) == ("Concentration", "6,0")
    reporter.type("Concentration", "6", within="Run 2")
    reporter.enter()
    reporter.sees("36 kg", ".prospect")  # 5 mg/Nm³ in 2 Nm³/s, for 1,000 hours.
    reporter.follow("Back to the substances")

    for step in ("Substances", "Transfers", "reduction", "Check"):
        reporter.is_at(step)
        reporter.press()

    reporter.type("Your position", "Plant engineer")
    reporter.enter()
    assert reporter.focus().startswith("There is a problem")
    reporter.sign()
    run_jobs()
    reporter.follow("See whether it is ready")
    text = reporter.download()
    for name, kg, brief in [
        ("Carbon monoxide", "2,124.6", "2,120"),
        ("Oxides of Nitrogen", "2,529", "2,530"),
        ("Matter 10.0 um", "2,550", "2,550"),
    ]:
        reporter.sees(brief, f".doc-emissions tr:has-text('{name}')")
        assert f"{name} 2a {kg}" in text
    assert all(kg in text for kg in ("192.18", "15.174", "139.08"))
    assert_submitted("basic-kiln-layers", [])


def test_a_chocolate_works(reporter):
    publish_first_edition()
    reporter.start_report("Example Chocolate Works", "Confectionery manufacture")

    reporter.follow("Example Chocolate Works")
    reporter.follow("Processes")
    reporter.answer("No")
    reporter.press()

    for fuel, amount, unit, source, equipment in [
        ("Natural gas", "19000", "GJ", "Steam boiler", "Gas boiler, oven, kiln or dryer under 30 MW"),
        ("LPG", "42000", "L", "Forklifts", "Forklift, LPG, no catalyst"),
        ("Diesel", "10500", "L", "Standby generator", "Stationary diesel engine under 450 kW"),
    ]:
        reporter.follow("Add a fuel")
        reporter.follow(fuel)
        reporter.type("Amount burnt", amount, unit)
        reporter.choose("Something else")
        reporter.type("What do you call it?", source)
        reporter.choose(equipment)
        reporter.press("Save")
    reporter.sees("400.4 t")
    reporter.enter_energy()

    def material(name, amount, ingredient, share):
        reporter.follow("Add a material")
        reporter.type("Name of the material", name)
        reporter.type("Amount used", *amount)
        reporter.type("Ingredient", ingredient)
        reporter.type("Share", *share)

    material("Panning glaze", ("16000", "L"), "ethyl alcohol", ("60-80", "%"))
    reporter.type("Density", "0.92", "kg/L")
    reporter.sees("10,304 kg", ".result")
    reporter.press("Save")
    reporter.sees("the ends lie either side of the threshold", ".question")
    reporter.is_accessible()
    reporter.choose("The mid-point")
    reporter.press("Save the answer")
    material("Flavour", ("1500", "L"), "64-17-5", ("95", "%v/v"))
    reporter.page.get_by_role("group", name="Ingredient 1").get_by_text("More detail").click()
    reporter.type("Density of the substance", "0.789", "kg/L")
    reporter.press("Save")
    material("Cleaning acid", ("30", "t"), "Nitric acid", ("40", "%"))
    reporter.press("Save")
    reporter.press()

    reporter.answer("No")
    reporter.press()
    reporter.press("Continue")

    def new_source(name, technique):
        reporter.follow("Add a new source")
        reporter.type("Name of the source", name)
        reporter.press("Save")
        reporter.follow(technique)

    reporter.follow("Ethanol")
    new_source("Panning room", "Mass balance")
    reporter.type("Amount in the year", "342.85", "kg", within="Output 1")
    reporter.select("Where it went", "Into the product")
    reporter.press("Add another output")
    reporter.type("Amount in the year", "600", within="Output 2")
    reporter.select("Where it went", "Off-site sewerage", within="Output 2")
    reporter.sees("10,485.5 kg", ".result")
    reporter.press("Save")

    reporter.follow("Back to the substances")
    reporter.follow("Particulate Matter 10.0 um")
    new_source("Winnower stack", "Stack test")
    reporter.type("Hours run in the year", "6000")
    for number, concentration in enumerate(["4.1", "<2", "5.3"], 1):
        if number > 1:
            reporter.press("Add another run")
        reporter.type("Concentration", concentration, "mg/Nm3", within=f"Run {number}")
        reporter.type("Gas flow", "3.2", "Nm3/s", within=f"Run {number}")
    reporter.sees("239.616 kg", "#announcer[role=status]")
    reporter.is_accessible()
    reporter.press("Save")

    reporter.follow("Back to the substances")
    reporter.select("Estimate another substance", "Ammonia (total)")
    reporter.press("Open")
    new_source("Refrigeration plant", "Total loss")
    reporter.type("Amount in the year", "450", "kg")
    reporter.press("Save")

    reporter.follow("Next: Ethanol")
    reporter.press("None from any of the 5 without a figure")
    reporter.follow("Next: Nitric acid")
    reporter.follow("say why there is none")
    reporter.choose("None is emitted")
    reporter.type("Why?", "All of it is neutralised before discharge.")
    reporter.press("Save")
    reporter.follow("Next: Total Volatile Organic Compounds")
    reporter.press("None from any of the 2 without a figure")
    reporter.follow("Back to the substances")
    reporter.press("Confirm this substance")
    reporter.press()

    reporter.sees("Mandatory")
    reporter.press()
    reporter.type("What was done in the year to reduce emissions?", "Lids were fitted to the pans.")
    reporter.press()
    reporter.type("Why is this right as it stands?", "The supplier gives no heating value.")
    reporter.press()

    text = reporter.submit()
    assert all(words in text for words in ("10,485.5", "354.023", "Lids were fitted", "gives no heating value"))
    assert_submitted("site-confectionery", ["assumption-decides-threshold"])
