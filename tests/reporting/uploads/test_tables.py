"""Purchase lists and laboratory results."""

import io
from pathlib import Path

import pytest
import xlsxwriter

from reporting.reports.models import Estimate, Material
from tests import reports
from tests.pages import errors, save, text_of
from tests.reporting.uploads.materials import use

PURCHASES = """Date,Product,Supplier,Qty,Unit,CAS No,Strength (%),Cost
1/8/24,Ethanol,A,4,t,,96,$1
1/2/25,Ethanol,A,"8,000",kg,,96,$1
1/8/25,Ethanol,A,4,t,,96,$1
1/9/24,Thinner,B,2,t,108-88-3,60-80,$1
1/9/24,=Sugar,C,900,t,,,$1
1/9/24,Gloves,C,40,box,,,$1
1/9/24,Zinc oxide,C,3,t,,100,$1
"""
RESULTS = """Analyte,Units,LOR,Sample 1,Sample 2
pH,pH units,0.1,7.1,7.4
Total Nitrogen as N,mg/L,0.1,100,200
Total Phosphorus as P,mg/L,0.1,<2,9
"""


def test_unmatched_products_are_shown_and_kept_to_be_finished(sender, plant):
    page = sender.send("materials", PURCHASES)
    assert "1 suggested, and 2 to answer" in text_of(page, ".preview")
    assert "1/8/25 · Ethanol · A · 4 · t · 96 · $1 Outside the period" in text_of(page)
    assert not Material.objects.exists()

    assert "5 added. Still to finish: 2" in text_of(sender.confirm(page))
    assert (use(plant)["ethanol"], use(plant)["toluene"]) == (11520, 1400)
    page = sender.site.get(reports.url(plant, "material", Material.objects.get(name="=Sugar").key))
    assert errors(save(page, {"contents.0.substance": "not-listed", "contents.0.share": ("100", "%")})) == {}


def test_what_a_name_is_can_be_said_at_once_and_a_list_sent_twice_counts_once(sender, plant):
    said = {"=Sugar": "not-listed", "Gloves": "left-out", "Zinc oxide": "zinc"}
    sender.confirm(sender.choose(sender.send("materials", PURCHASES), **said))
    before = use(plant)
    assert (before["zinc"], reports.draft_of(plant).assessment.inputs.incomplete) == (3000, [])
    page = sender.send("materials", PURCHASES)
    assert "Those that are replaced do not change" in text_of(page, ".preview")
    assert "0 added and 4 updated" in text_of(sender.confirm(page))
    assert use(plant) == before


def test_a_list_gives_a_material_its_purchases_and_leaves_its_stock_and_ingredients(sender, plant):
    stock = {"opening": "5 t", "purchased": "1 t", "closing": "2 t"}
    contents = [{"substance": "toluene", "share": "50 %"}]
    Material.objects.create(report=plant, name="Thinner", answers=stock | {"contents": contents})
    sender.confirm(sender.send("materials", "Product,Tonnes\nthinner,7\n"))
    assert use(plant)["toluene"] == 5000


def test_a_corrected_share_is_taken_and_the_ingredient_keeps_its_detail(sender, plant):
    contents = [{"substance": "toluene", "share": "40-60 %", "point": "lower", "molar_mass": "92 g/mol"}]
    Material.objects.create(report=plant, name="Thinner", answers={"amount": "10 t", "contents": contents})
    page = sender.send("materials", "Product,Tonnes,Ingredient,Percent\nThinner,10,Toluene,70-90\n")
    assert "These change" in text_of(page, ".preview")
    assert "It was Thinner, 10 t, Toluene (methylbenzene) 40-60 %." in text_of(page)
    sender.confirm(page)
    assert (use(plant)["toluene"], Material.objects.get().answers["contents"][0]["molar_mass"]) == (8000, "92 g/mol")


@pytest.mark.parametrize(
    ("answer", "used"), [("listed", {"ethanol": 9900}), ("own", {"ethanol": 9500, "methanol": 200})]
)
def test_an_ingredient_that_a_corrected_list_lacks_is_asked_about(sender, plant, answer, used):
    heading = "Product,Tonnes,Ingredient,%\n"
    sender.confirm(sender.send("materials", heading + "Metho,10,Ethanol,95\nMetho,,Methanol,2\n"))
    page = sender.send("materials", heading + "Metho,10,Ethanol,99\n")
    assert "It has Methanol, which the list does not name." in text_of(page)
    assert not page.html.select("#confirm")
    sender.confirm(sender.choose(page, **{"Ingredients of Metho": answer}))
    assert use(plant) == used


def test_shares_that_may_be_fractions_are_asked_about(sender, plant):
    page = sender.send("materials", "Product,Tonnes,Share (%)\nToluene,10,0.35\n")
    assert "Needs a share" in text_of(page)
    sender.confirm(sender.choose(page, share_unit="fraction"))
    assert use(plant)["toluene"] == 3500


def test_results_become_one_analysis_that_its_own_form_can_edit(sender, plant):
    page = sender.send("wastewater", RESULTS)
    assert list(errors(page)) == ["total"]
    page = sender.choose(page, **{"total": "100", "total.unit": "ML"})
    assert "Not counted: pH" in text_of(page, ".preview")
    sender.confirm(page)

    def sent():
        substances = reports.draft_of(plant).assessment.substances
        return [substances[code].transfers["off-site-sewerage"] for code in ("total-nitrogen", "total-phosphorus")]

    assert sent() == [15000, 500]
    page = sender.site.get(reports.url(plant, "estimate", Estimate.objects.first().key))
    save(page, {"below_detection": "limit"})
    sender.confirm(sender.choose(sender.send("wastewater", RESULTS), **{"total": "200", "total.unit": "ML"}))
    assert (sent(), Estimate.objects.count()) == ([30000, 1100], 2)


def test_more_samples_than_a_form_could_add_survive_being_saved(sender, plant, monkeypatch):
    monkeypatch.setattr("reporting.wizard.forms.base.declared.MOST_ROWS", 3)
    sender.confirm(sender.send("wastewater", "Volume (kL),TN (mg/L)\n" + "1,5\n" * 5))
    save(sender.site.get(reports.url(plant, "estimate", Estimate.objects.get().key)))
    assert len(Estimate.objects.get().answers["samples"]) == 5


def test_an_amount_that_cannot_be_used_does_not_leave_the_old_one_standing(sender, plant):
    for amount in ("20,t", "400,drums"):
        sender.confirm(sender.send("materials", f"Product,Quantity,Unit\nToluene 100%,{amount}\n"))
    assert "amount" not in Material.objects.get().answers
    assert len(reports.draft_of(plant).assessment.inputs.incomplete) == 1


def test_the_unit_is_asked_for_unless_the_amounts_hold_their_own(sender, plant):
    assert "Say what unit the amounts are in" in text_of(sender.send("materials", "Product,Qty\nToluene 100%,5\n"))
    sender.confirm(sender.send("materials", "Product,Qty\nToluene 100%,5 t\nToluene 100%,200 kg\n"))
    assert use(plant)["toluene"] == 5200


def test_a_corrected_list_asks_what_it_replaces_and_says_what_it_leaves(sender, plant):
    first = "Product,Tonnes,Ingredient,%\nXylene drum,6,Xylene,90\nXylene drum,4,Xylene,99\n"
    first += "Acetone,1,,100\nTol,2,Toluene,100"
    sender.confirm(sender.send("materials", first))
    page = sender.send("materials", "Product,Tonnes,Ingredient,%\nXylene drum,10,Xylene,99\nThinner,3,Toluene,100\n")
    assert (len(errors(page)), page.html.select("#confirm")) == (3, [])
    page = sender.choose(page, **{"Xylene drum (2), 4 t": "remove", "Tol, 2 t": "as:Thinner"})
    assert "0 added, 2 replaced, 1 removed and 1 left" in text_of(page, ".preview")
    sender.confirm(page)
    assert use(plant) == {"xylenes": 9900, "acetone": 1000, "toluene": 3000}


@pytest.mark.parametrize(("moved", "analyses"), [("replace", 2), ("keep", 4)])
def test_results_for_another_destination_ask_whether_they_replace_the_earlier(sender, plant, moved, analyses):
    volume = {"total": "100", "total.unit": "ML"}
    sender.confirm(sender.choose(sender.send("wastewater", RESULTS), **volume))
    page = sender.choose(sender.send("wastewater", RESULTS), to="water", **volume)
    assert "This stream already has Total Nitrogen" in errors(page)["moved"]
    sender.confirm(sender.choose(page, moved=moved))
    assert Estimate.objects.count() == analyses


def test_only_this_streams_sampling_point_counts_and_the_working_is_kept(sender, plant):
    text = "Location,Date,Ammonia as N (mg/L)\nInlet,1/8/24,900\nEPA 1,1/8/24,14.01\n"
    page = sender.choose(sender.send("wastewater", text), **{"total": "1", "total.unit": "ML"})
    assert len(errors(page)) == 1
    sender.confirm(sender.choose(page, **{"EPA 1": "yes"}))
    answers = Estimate.objects.get().answers
    assert answers["samples"] == [{"volume": "1 ML", "concentration": "17.03 mg/L"}]
    assert "Given as N, so multiplied by 17.03 ÷ 14.01" in answers["note"]


def test_a_merged_unit_holds_for_each_of_its_columns(sender, plant):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:A2", "Date")
        sheet.write_row("B1", ["Zinc", "Copper"])
        sheet.merge_range("B2:C2", "µg/L")
        sheet.write_row("A3", ["1/8/24", 100, ">200"])
    page = sender.send("wastewater", content.getvalue(), "lab.xlsx")
    sender.confirm(sender.choose(page, **{"total": "1", "total.unit": "ML", "over": "figure"}))
    copper = Estimate.objects.get(substance="copper").answers
    assert copper["samples"][0]["concentration"] == "200 ug/L"
    assert "Counted at its lower limit, so too low: >200 ug/L" in copper["note"]


def test_a_whole_lists_suggestions_are_confirmed_on_one_page(sender, plant):
    page = sender.send("materials", (Path(__file__).parents[2] / "files" / "purchases-resin-plant.csv").read_bytes())
    assert "14 suggested, and 10 to answer" in text_of(page, ".preview")
    assert "Cumene Waiting for an answer" in text_of(page, ".preview")
    formula = "Formula of Antimony trioxide, or its metal’s percentage (optional)"
    page = sender.choose(page, **{formula: "SbO0"})
    assert "is not a formula" in text_of(page, ".preview")
    page = sender.choose(page, **{formula: "Sb2O3"})
    said = {"others": "not-listed", "1-Methoxy-2-propyl acetate (108-65-6)": "tvoc"}
    assert "Still to finish: 1." in text_of(sender.confirm(page, **said))  # The biocide is in drums.
    draft, used = reports.draft_of(plant), use(plant)
    assert {"antimony", "cobalt", "zinc"} <= draft.assessment.substances.keys()
    assert [used[code] for code in ("antimony", "cobalt", "ammonia", "sulfuric-acid")] == [11000, 12600, 1250, 2720]
    assert Material.objects.get(name="Antimony trioxide").answers["contents"][0]["formula"] == "Sb2O3"
