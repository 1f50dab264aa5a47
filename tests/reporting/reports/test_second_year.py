"""Starting from last year, and the checks against it."""

import random
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.urls import reverse
from pypdf import PdfReader

from factors.models import Edition
from reporting.documents import pdf
from reporting.inventory.invented import add_peers
from reporting.reports import evidence
from reporting.reports.models import Control, Estimate, Fuel, Material, Report, Source
from reporting.reports.readiness import Readiness
from reporting.reports.sources import expected_sources
from reporting.reports.starting.rollover import event_questions, roll_forward
from reporting.ui.quantities import Typed
from tests import reports, worked_cases
from tests.pages import main_form, save, text_of
from tests.reports import SEWER, blockers


@pytest.fixture
def next_year(organisation, edition, user):
    """Submit a case for the year before its own, and start its own year from that."""

    def start(case):
        previous = reports.report_of_case(organisation, case)
        Report.objects.filter(pk=previous.pk).update(start=date(2024, 7, 1), end=date(2025, 6, 30))
        reports.submitted(previous, user)
        report = previous.facility.reports.create(
            edition=Edition.objects.current(), start=date(2025, 7, 1), end=date(2026, 6, 30), steps_done=["facility"]
        )
        roll_forward(previous, report)
        return report

    return start


def fill_year(site, report, times=lambda label: "1.03", units=None, **others):
    """Give each amount as a multiple of the figure beside it, and say that everything else still holds."""
    page = site.get(reports.url(report, "new-year"))
    typed = {"is_confirmed": True}
    for field in page.html.select(".field:has(.quantity)"):
        label, name = field.label.get_text(), field.input["name"]
        bound, number = (
            "<" * ("<" in field.p.get_text()),
            Typed.of(field.p.get_text().split(": ")[1].lstrip("<")).number,
        )
        typed[name] = f"{bound}{Decimal(number.replace(',', '')) * Decimal(times(label)):f}"
        typed |= {f"{name}.unit": unit for words, unit in (units or {}).items() if words in label}
    typed |= {
        radio["name"]: "yes" if radio["name"].startswith("test") else "no" for radio in page.html.select("[type=radio]")
    }
    return save(page, typed | others)


def warnings(report):
    return Readiness(reports.draft_of(report)).comparison.warnings


def errors_of(report):
    return {finding.code for finding in Readiness(reports.draft_of(report)).errors}


def test_what_describes_the_site_is_carried_over_and_the_years_amounts_are_not(next_year):
    report = next_year("site-tobacco")
    contents = [{"substance": "ethanol", "share": "48 %"}]
    assert Material.objects.get(report=report).answers == {"opening": "9 t", "contents": contents}
    assert [row.answers for row in Fuel.objects.filter(report=report)] == [{}, {}]
    assert Control.objects.get(report=report, device="activated-carbon").answers["capture"] == "80 %"
    assert Estimate.objects.get(report=report, substance="pm10").answers == {
        "runs": [{"concentration": "3 mg/Nm3", "flow": "5 Nm3/s"}],
        "tested": "Not dated. It was used for 2024–25.",
    }
    assert reports.draft_of(report).assessment.screening.fuel_burnt.value == 0


def test_a_spill_is_not_carried_over_and_is_asked_about_afresh(site, next_year):
    report = next_year("site-chemical")
    assert not Estimate.objects.filter(report=report, technique="spill").exists()
    assert not Source.objects.filter(report=report, name__contains="spill").exists()
    page = site.get(reports.url(report, "new-year"))
    assert "through a spill" in text_of(page)
    assert "Product made (each of its 9 processes) Last year: 60,000 t" in text_of(page)


def test_what_was_carried_over_gives_each_ingredient_briefly_and_none_of_this_years_amounts(site, next_year):
    report = next_year("site-confectionery")
    fill_year(site, report)
    carried = text_of(site.get(reports.url(report, "new-year")), ".carried")
    assert ("Ethanol" in carried, "Ingredient 1" in carried, "Electricity used" in carried) == (True, False, False)


@pytest.mark.parametrize("case", worked_cases.names("site"))
def test_a_slightly_busier_year_raises_no_warning_and_needs_nothing_more(site, next_year, case):
    report, rises = next_year(case), random.Random(case)
    fill_year(site, report, lambda label: f"1.0{rises.randint(1, 5)}")
    assert (warnings(report), errors_of(report)) == ([], set())


@pytest.mark.parametrize("case", ["site-malt", "site-coffee", "site-confectionery", "site-chemical"])
def test_gas_in_megajoules_for_gigajoules_raises_one_warning_that_names_the_field(site, next_year, case):
    report = next_year(case)
    fill_year(site, report, units={"Natural gas": "MJ"})
    (warning,) = warnings(report)
    assert warning.message.startswith("“Amount burnt” of Natural gas at")
    assert (warning.place.part, warning.place.field) == ("fuels", "amount")


def test_a_thousandfold_number_is_named(site, next_year):
    report = next_year("site-tobacco")
    fill_year(site, report, lambda label: "1000" if "Diesel" in label else "1.02")
    (warning,) = warnings(report)
    assert "Diesel at Standby generator is 8,000,000 L, and was 8,000 L: about a thousand times" in warning.message


def test_more_gas_is_explained_once_with_the_sentence_as_its_draft(site, next_year, user):
    report = next_year("site-malt")
    fill_year(site, report, lambda label: "1.205" if "Natural gas" in label else "1.01")
    (warning,) = warnings(report)
    assert "Also changed by 20% or more, mostly for the same reason" in warning.message
    page = site.get(reports.url(report, "check"))
    assert "points from more natural gas at Kilns" in page.html.textarea.get_text()
    save(page)
    assert Readiness(reports.draft_of(report)).blockers == []

    record = reports.submitted(report, user).record
    printed = " ".join(" ".join(sheet.extract_text() for sheet in PdfReader(BytesIO(pdf.render(record))).pages).split())
    assert "Changes from 2024–25" in printed
    assert "points from more natural gas at Kilns" in printed


def test_exactly_20_percent_is_a_large_change(site, next_year):
    report = next_year("basic-kiln-layers")
    fill_year(site, report, lambda label: "1.2" if "Natural gas" in label else "1.199")
    assert [warning.subject for warning in warnings(report)] == ["activity fuel natural-gas"]


def test_amounts_that_are_exactly_last_years_are_questioned_together(site, next_year):
    report = next_year("site-malt")
    fill_year(site, report, lambda label: "1")
    assert [warning.code for warning in warnings(report)] == ["same-as-last-year"]


def test_a_source_that_vanished_is_one_warning_with_all_that_it_moved(site, next_year):
    report = next_year("site-malt")
    fill_year(site, report)
    Source.objects.filter(report=report, name="Sulfur stove").delete()
    (warning,) = warnings(report)
    assert warning.message.startswith("“Sulfur stove” was a source last year, and is not one now. Sulfur dioxide")


def test_a_substance_that_vanished_is_questioned(site, next_year):
    report = next_year("site-confectionery")
    fill_year(site, report, lambda label: "0.82" if "Cleaning acid" in label else "1.01")
    (warning,) = warnings(report)
    assert (warning.code, "Nitric acid" in warning.message) == ("substance-vanished", True)


def test_a_control_that_is_newly_said_to_be_near_perfect_wants_evidence(site, next_year):
    report = next_year("site-tobacco")
    fill_year(site, report)
    carbon = Control.objects.get(report=report, device="activated-carbon")
    carbon.answers["removal"] = "99 %"
    carbon.save()
    assert "control-unproven" in [warning.code for warning in warnings(report)]
    evidence.attach("test.pdf", b"A test", carbon.source)
    assert "control-unproven" not in [warning.code for warning in warnings(report)]


def test_nothing_stale_is_submitted_unconfirmed(site, next_year):
    report = next_year("site-confectionery")
    test = f"test-{Estimate.objects.get(report=report, substance='pm10').key}"
    assert {"carryover-unconfirmed", "test-unconfirmed"} <= errors_of(report)

    fill_year(site, report, **{test: "no"})
    assert "runs" not in Estimate.objects.get(report=report, substance="pm10").answers
    assert errors_of(report) & {"incomplete", "carryover-unconfirmed", "test-unconfirmed"} == {"incomplete"}


def test_a_newcomer_types_in_earlier_totals_and_is_checked_against_them(site, organisation):
    report = reports.report_of_case(organisation, "basic-kiln-layers")
    page = site.get(reverse("submissions:trends", args=[report.facility_id])).click("2024–25")
    page = save(page, {"nox.emitted": "1,500", "co.emitted": "2.1 t", "ethanol.emitted": "12 000"}).follow()
    assert "2024–25 Typed in 1,500 kg" in text_of(page)
    assert [warning.message for warning in warnings(report)] == [
        "Oxides of Nitrogen has changed since last year. Up 69%.",
        "Reported last year, and now not reportable or with no figure: Ethanol.",
    ]
    assert "2024–25 Typed in 1,500 kg 2025–26 Draft 2,530 kg" in text_of(
        site.get(reports.url(report, "substance", "nox"))
    )
    assert main_form(page.click("2024–25"))["co.emitted"].value == "2.1"


def test_a_figure_far_from_its_peers_is_questioned(site, organisation):
    report = reports.report_of_case(organisation, "basic-kiln-layers")
    assert "Among like facilities" not in site.get(reports.url(report, "substance", "nox"))
    add_peers(report.facility.anzsic, {"nox": Decimal(10), "co": Decimal(2000)})
    (warning,) = warnings(report)
    assert warning.message.endswith("of like facilities: Oxides of Nitrogen.")
    assert "Among like facilities" in site.get(reports.url(report, "substance", "nox"))


def year_after(previous):
    start, end = (day.replace(year=day.year + 1) for day in (previous.start, previous.end))
    report = previous.facility.reports.create(
        edition=Edition.objects.current(), start=start, end=end, steps_done=["facility"]
    )
    roll_forward(Report.objects.get(pk=previous.pk), report)
    return report


def test_a_transfer_that_vanished_is_questioned(site, next_year):
    report = next_year("site-confectionery")
    fill_year(site, report)
    balance = Estimate.objects.get(report=report, substance="ethanol")
    save(site.get(reports.url(report, "estimate", balance.key)), {"outputs.1.to": "product"})
    assert not reports.draft_of(report).assessment.substances["ethanol"].transfers
    assert warnings(report)


def test_an_emission_that_became_a_transfer_is_questioned(site, organisation, user):
    outfall = SEWER.replace("off-site-sewerage", "water") + (
        'estimates = [{ substance = "total-nitrogen", technique = "wastewater", '
        'samples = [{ volume = "500 ML", concentration = "40 mg/L" }] }]'
    )
    previous = reports.report_of(organisation, outfall)
    reports.submitted(previous, user)
    report = year_after(previous)
    fill_year(site, report)
    source = reports.source_named(report, "Sewer")
    save(site.get(reports.url(report, "source-details", source.key)), {"to": "off-site-sewerage"})
    assert list(reports.draft_of(report).assessment.substances["total-nitrogen"].flows) == ["transferred"]
    assert warnings(report)


def test_an_explained_slip_does_not_hide_a_large_change_at_another_source(site, organisation, user):
    burners = "".join(
        f'[[sources]]\nkey = "{name}"\n'
        f'fuels = [{{ fuel = "natural-gas", amount = "{gas}", equipment = "boiler-gas" }}]\n'
        for name, gas in (("boiler", "30000 GJ"), ("heater", "0.001 GJ"))
    )
    previous = reports.report_of(organisation, burners)
    reports.submitted(previous, user)
    report = year_after(previous)
    boiler, heater = (f"{row.key}.amount" for row in Fuel.objects.filter(report=report))
    fill_year(site, report, **{heater: "0.9"})
    reports.made_ready(report)
    save(site.get(reports.url(report, "new-year")), {boiler: "45000"})
    assert "large-change" in [finding.code for finding in blockers(report)], blockers(report)


def test_an_explained_slip_does_not_hide_a_substance_that_vanishes_afterwards(site, next_year):
    report = next_year("site-confectionery")
    glaze = Material.objects.get(report=report, name="Panning glaze")
    name = f"{glaze.key}.amount"
    save(fill_year(site, report, **{name: "15200 kg"}), {name: ("15200", "kg")})  # The list said litres, so it asks.
    assert [warning.code for warning in warnings(report)] == ["input-slip"]
    reports.made_ready(report)
    acid = Material.objects.get(report=report, name="Cleaning acid")
    save(site.get(reports.url(report, "new-year")), {f"{acid.key}.amount": "24.5"})
    assert "nitric-acid" not in reports.draft_of(report).assessment.substances
    assert any("Nitric acid" in finding.message for finding in blockers(report)), blockers(report)


def test_a_figure_that_grew_is_not_blamed_for_a_substance_that_vanished(site, next_year):
    report = next_year("site-confectionery")
    glaze, acid = (Material.objects.get(report=report, name=name).key for name in ("Panning glaze", "Cleaning acid"))
    fill_year(site, report, **{f"{glaze}.amount": "15200000", f"{acid}.amount": "24.5"})
    said = {warning.code: warning.message for warning in warnings(report)}
    assert ("Nitric acid" in said["input-slip"], "Nitric acid" in said["substance-vanished"]) == (False, True)


def test_a_test_is_asked_about_when_the_year_before_is_still_unfinished(site, next_year):
    report = year_after(next_year("site-confectionery"))
    assert "runs" in Estimate.objects.get(report=report, substance="pm10").answers
    assert "test-unconfirmed" in errors_of(report)


def test_amounts_are_asked_when_the_year_before_is_still_unfinished(site, next_year):
    report = year_after(next_year("site-confectionery"))
    assert site.get(reports.url(report, "new-year")).html.select(".field:has(.quantity)")


def test_last_years_closing_stock_of_fuel_is_not_forgotten(site, next_year):
    report = next_year("bills-deliveries")
    fuel = Fuel.objects.get(report=report)
    fuel.answers["deliveries"] = [{"date": "2025-09-01", "amount": "20000 L"}]
    fuel.save()
    assert "stock-forgotten" in [finding.code for finding in blockers(report)]


def test_closing_stock_is_not_carried_across_a_missing_year(organisation, edition):
    previous = reports.report_of_case(organisation, "site-tobacco")
    report = previous.facility.reports.create(edition=edition, start=date(2028, 7, 1), end=date(2029, 6, 30))
    roll_forward(previous, report)
    assert "opening" not in Material.objects.get(report=report).answers


def test_a_monitors_flow_is_asked_each_year(next_year):
    report = next_year("eet-cems-example-3")
    assert "flow" not in Estimate.objects.get(report=report).answers["periods"][0]


def test_a_spill_that_is_owned_up_to_needs_a_figure(site, organisation, user):
    previous = reports.report_of(organisation, SEWER, "chemical-products")
    reports.submitted(previous, user)
    report = year_after(previous)
    (spill,) = {radio["name"] for radio in site.get(reports.url(report, "new-year")).html.select("[type=radio]")}
    fill_year(site, report, **{spill: "yes"})
    assert Source.objects.filter(report=report).count() == 2
    assert [finding.code for finding in blockers(report)] == ["source-empty"]


def test_the_years_page_follows_a_list_whose_first_row_was_removed(site, next_year):
    report = next_year("site-tobacco")
    balance = Estimate.objects.get(report=report, substance="ethanol")
    save(main_form(site.get(reports.url(report, "estimate", balance.key))).submit("remove", value="outputs.0"))
    assert [row["to"] for row in Estimate.objects.get(pk=balance.pk).answers["outputs"]] == ["off-site-sewerage"]
    assert "Last year: 5400 kg" not in text_of(site.get(reports.url(report, "new-year")))  # That was the product's.


def test_two_streams_that_happened_to_be_equal_are_asked_separately(site, organisation, user):
    streams = '[[sources]]\nkey = "plant"\n' + "".join(
        f'[[sources.estimates]]\nsubstance = "total-nitrogen"\ntechnique = "wastewater"\nto = "{to}"\n'
        'samples = [{ volume = "300 ML", concentration = "40 mg/L" }]\n'
        for to in ("water", "off-site-sewerage")
    )
    previous = reports.report_of(organisation, streams)
    reports.submitted(previous, user)
    page = site.get(reports.url(year_after(previous), "new-year"))
    labels = [field.label.get_text() for field in page.html.select(".field:has(.quantity)")]
    assert sum("Volume" in label for label in labels) == 2, labels
    assert len(set(labels)) == len(labels)


def test_saying_that_a_test_still_holds_is_in_the_history(site, next_year):
    report = next_year("site-confectionery")
    test = f"test-{Estimate.objects.get(report=report, substance='pm10').key}"
    save(site.get(reports.url(report, "new-year")), {test: "yes", "is_confirmed": True})
    assert report.edits.exists()


def test_a_spill_that_was_worked_out_elsewhere_is_not_carried_over(site, organisation, user):
    previous = reports.report_of(organisation, SEWER)
    (question,) = event_questions(reports.draft_of(previous))
    source = expected_sources.add_source(question, reports.draft_of(previous))
    answers = {"amount": "500 kg", "code": "2", "basis": "The incident report."}
    Estimate.objects.create(
        report=previous, source=source, substance="toluene", technique="worked-elsewhere", answers=answers
    )
    reports.submitted(previous, user)
    assert not Estimate.objects.filter(report=year_after(previous)).exists()


def test_an_amount_that_was_never_readable_is_not_offered_as_last_years(site, organisation, edition):
    previous = reports.report_of(organisation, '[[materials]]\nkey = "Thinner"\namount = "4 drums"\nincomplete = true')
    report = previous.facility.reports.create(edition=edition, start=date(2025, 7, 1), end=date(2026, 6, 30))
    roll_forward(previous, report)
    assert "Last year: 4 drums" not in text_of(site.get(reports.url(report, "new-year")))
