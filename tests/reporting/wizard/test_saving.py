"""What every page of the wizard does with bad input, blanks, stale tabs and double clicks."""

import pytest

from reporting.reports import evidence
from reporting.reports.models import Estimate, Evidence, Fuel, Source
from tests import reports
from tests.pages import errors, fill, main_form, save, text_of

SMALL_BOILER = {
    "equipment": "Boiler, oven, kiln or dryer",
    "equipment.boiler-oven-kiln-or-dryer": "Under 30 MW",
    "equipment.boiler-oven-kiln-or-dryer.under-30-mw": "Ordinary burners",
}
BOILER = {"source": "new", "new_source": "Boiler"} | SMALL_BOILER


@pytest.fixture
def new_gas(site, report):
    return site.get(reports.url(report, "fuel-row", "new", fuel="natural-gas"))


@pytest.fixture
def gas(site, report, new_gas):
    save(new_gas, BOILER | {"amount": ("1,000", "GJ")})
    return reports.url(report, "fuel-row", Fuel.objects.get().key)


@pytest.mark.parametrize(
    "typed", [("12,500", "t"), ("12 500", "t"), ("1.25e4", "t"), ("12.5 kt", ""), ("12,500,000 kilograms", "kg")]
)
def test_a_quantity_is_taken_as_people_write_it(report, new_gas, typed):
    save(new_gas, BOILER | {"amount": typed})
    assert reports.draft_of(report).assessment.screening.fuel_burnt.value == 12500


def test_a_quantity_comes_back_as_it_was_typed(site, report, new_gas):
    save(new_gas, BOILER | {"amount": ("12.5 kt", "")})
    form = main_form(site.get(reports.url(report, "fuel-row", Fuel.objects.get().key)))
    assert (form["amount"].value, form["amount.unit"].value) == ("12.5", "kt")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (("1,25", "t"), "could mean 1.25 or 125"),
        (("-5", "t"), "negative"),
        (("5 MW", ""), "wrong kind of unit"),
        (("500", ""), "needs a unit"),
        (("200 kg", "t"), "Is this in kg or t?"),
        (("lots", "t"), "does not start with a number"),
    ],
)
def test_a_bad_quantity_gets_a_message_beside_it_and_the_page_is_kept(new_gas, typed, cause):
    page = save(new_gas, BOILER | {"amount": typed, "density": ("0.7", "kg/m3")})
    assert list(errors(page)) == ["amount"]
    assert cause in errors(page)["amount"]
    form = main_form(page)
    assert [form[name].value for name in ("amount", "amount.unit", "new_source", "density")] == [
        *typed,
        "Boiler",
        "0.7",
    ]
    assert not Source.objects.exists()


def test_a_fault_between_fields_saves_nothing_and_can_be_mended(new_gas):
    page = save(new_gas, BOILER | {"amount": ("5", "t"), "rate": ("1", "t/h")})
    assert "but not both" in errors(page)["rate"]
    assert not Source.objects.exists()
    save(page, {"rate": ""})
    assert Fuel.objects.get().source.name == "Boiler"


def test_a_blank_is_saved_as_unfinished_and_never_as_zero(report, new_gas):
    page = save(new_gas, BOILER).follow()
    assert "Still to answer: “Amount burnt”" in text_of(page)
    assert "Not finished" in text_of(page, ".rows")
    assert "incomplete" in [finding.code for finding in reports.draft_of(report).assessment.findings]


def test_a_preview_shows_the_result_and_saves_nothing(new_gas):
    page = fill(new_gas, BOILER | {"amount": ("51,400", "GJ")}).submit("preview")
    assert "All fuel burnt 1,000 t" in text_of(page, ".result")
    assert not Fuel.objects.exists()
    save(page)
    assert Fuel.objects.get().answers == {"amount": "51,400 GJ"}


def test_a_double_click_makes_one_row(site, report, gas):
    page = site.get(reports.url(report, "fuel-row", "new", fuel="natural-gas", source=Source.objects.get().key))
    form = fill(page, {"amount": ("5", "t")} | SMALL_BOILER)
    assert form.submit().location == form.submit().location
    assert Fuel.objects.count() == 2


def test_a_stale_tab_is_refused_once_and_keeps_what_was_typed(site, gas):
    first, second = site.get(gas), site.get(gas)
    save(first, {"amount": ("2,000", "GJ")})
    refused = save(second, {"amount": ("3,000", "GJ")})
    assert "Saved meanwhile: 2,000 GJ" in text_of(refused)
    assert Fuel.objects.get().answers["amount"] == "2,000 GJ"
    save(refused)
    assert Fuel.objects.get().answers["amount"] == "3,000 GJ"


def test_a_save_elsewhere_in_the_report_does_not_make_a_tab_stale(site, report, gas):
    tab = site.get(gas)
    save(site.get(reports.url(report, "reduction")), {"activities": "A new burner."})
    assert save(tab, {"amount": ("3,000", "GJ")}).status_code == 302


def test_what_is_typed_for_a_row_that_was_removed_meanwhile_is_kept(site, gas):
    tab = site.get(gas)
    Fuel.objects.all().delete()
    save(save(tab, {"amount": ("3,000", "GJ")}))
    assert Fuel.objects.get().answers["amount"] == "3,000 GJ"


def test_a_row_is_removed_once_confirmed(site, report, gas):
    page = site.get(reports.url(report, "source", Source.objects.get().key)).click("Remove this source")
    assert "This also removes “Natural gas”" in page
    page.forms[1].submit()
    assert not Fuel.objects.exists()


@pytest.mark.parametrize("elsewhere", ["https://example.com/", "//example.com/", "/\\example.com", "javascript:x"])
def test_a_page_leads_back_only_to_this_site(site, report, elsewhere):
    page = site.get(reports.url(report, "reduction", next=elsewhere))
    assert save(page).location == reports.url(report, "check")


def test_typed_markup_stays_text(site, report, new_gas):
    name = "<b>{{ 7|add:1 }}</b>"
    save(new_gas, BOILER | {"new_source": name, "amount": ("500", "t")})
    for address in (["fuel"], ["processes"], ["substance", "nox"], ["check"], ["declare"]):
        assert name in text_of(site.get(reports.url(report, *address)))
    assert name in text_of(site.get(reports.url(report, "fuel-row", "new", fuel="lpg")))


def test_millilitres_typed_beside_kilolitres_are_asked_about(site, report):
    page = site.get(reports.url(report, "fuel-row", "new", fuel="diesel"))
    page = save(page, {"amount": ("200 ml", "kL")})
    assert "Is this in mL or kL?" in errors(page)["amount"]
    assert "amount" not in errors(save(page, {"amount": ("200", "mL")}))


def test_a_refused_page_is_marked_unsaved_and_its_address_opens_again(site, report):
    page = site.get(reports.url(report, "material", "new"))
    assert not page.html.select("[data-unsaved]")
    refused = save(page, {"amount": ("lots", "t")})
    assert refused.html.select("[data-unsaved]")
    assert "Add a material" in site.get(refused.request.url)


def test_a_remove_page_does_not_remove_evidence_that_it_never_showed(site, report, gas):
    page = site.get(reports.url(report, "remove", "sources", Source.objects.get().key))
    evidence.attach("bill.pdf", b"bill", Source.objects.get())
    page = save(page)
    assert "nothing was removed" in page
    assert "This also removes “bill.pdf”" in page
    assert Evidence.objects.exists()
    save(page)
    assert not Source.objects.exists()


def test_a_tests_evidence_goes_with_its_last_result(site, report, gas):
    source = Source.objects.get()
    nox, co = (
        Estimate.objects.create(report=report, source=source, substance=code, technique="stack-test", group="test")
        for code in ("nox", "co")
    )
    evidence.attach("test.pdf", b"test", source, nox)
    save(site.get(reports.url(report, "remove", "estimates", nox.key)))
    assert Evidence.objects.get().estimate == co
    page = site.get(reports.url(report, "remove", "estimates", co.key))
    assert "This also removes “test.pdf”" in page
    save(page)
    assert not Evidence.objects.exists()
