"""A worked case, typed in through the pages alone by someone who starts with an empty organisation."""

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

    reporter.press("There were none: continue")
    reporter.answer("No", yes=["fuel-fired kiln"])
    reporter.press()
    reporter.type("Amount of barley processed", "30 000", "t")
    reporter.press()

    reporter.follow("Finish Natural gas")
    reporter.choose("Kilns")
    reporter.choose("Gas boiler, oven, kiln or dryer under 30 MW")
    reporter.press("Save")
    reporter.enter_energy()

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
    reporter.sees("36 kg", ".candidate")  # 5 mg/Nm³ in 2 Nm³/s, for 1,000 hours.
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
