from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from reporting.reports.models import Fuel
from reporting.uploads.models import Piece, Upload
from tests import reports
from tests.estimation.files import workbook
from tests.pages import errors, fill, save, text_of

# 10 of the first bill's 20 days count, and February is on no bill.
BILLS = """Gas statement
Invoice,From,To,Usage (GJ),Charge
1,21/06/2024,10/07/2024,"2,000",$9.00
2,11/07/2024,31/01/2025,"12,000",$9.00
3,01/03/2025,30/06/2025,"7,000",$9.00
Total,,,"21,000",$27.00
"""


def tonnes(report):
    return reports.draft_of(report).assessment.screening.fuel_burnt.value


def test_nothing_is_stored_in_the_draft_until_the_preview_is_confirmed(sender, plant):
    page = sender.choose(sender.send("bills", BILLS, "gas.csv"), uncovered="idle")
    shown = text_of(page, ".preview")
    assert "20,000 GJ That is 400 t" in shown
    assert "no bill for 01/02/2025 to 28/02/2025" in shown
    assert "Total · 21,000 · $27.00 A title or a total" in text_of(page)
    assert (tonnes(plant), plant.edits.count()) == (600, 0)

    assert "3 bills in gas.csv" in text_of(sender.confirm(page))
    assert (tonnes(plant), Upload.objects.count(), Piece.objects.count()) == (400, 0, 0)
    assert "has been used or cleared" in text_of(sender.confirm(page))
    assert "20,000 GJ" in text_of(sender.site.get(sender.url("bills")), ".preview")


def test_days_on_no_bill_are_asked_about_on_the_preview_or_else_on_the_fuels_form(sender, plant):
    page = sender.send("bills", BILLS)
    assert "Until you say what happened then, this fuel has no figures" in text_of(page, ".preview")
    assert sender.confirm(page).request.path == reports.url(plant, "fuel-row", Fuel.objects.get().key)
    sender.confirm(sender.choose(sender.send("bills", BILLS), uncovered="mean"))
    assert float(tonnes(plant)) == pytest.approx(400 * 365 / 337)
    sender.confirm(sender.send("bills", BILLS))
    assert "uncovered" not in Fuel.objects.get().answers


def test_the_history_shows_a_changed_set_of_bills_in_a_line(sender, plant):
    for content in (BILLS, BILLS.replace("31/01/2025", "30/01/2025")):
        sender.confirm(sender.send("bills", content))
    ((_, label, before, after),) = plant.edits.first().differences
    assert (label, before != after) == ("Bills", True)
    assert after.startswith("3 rows, 21/06/2024 to 30/06/2025, adding up to 21,000 GJ")


def test_what_is_confirmed_is_what_was_previewed(sender, plant):
    page = sender.confirm(sender.send("bills", BILLS), unit="MJ")
    assert "Nothing is saved yet" in text_of(page)
    assert "The file gives “Usage (GJ)” in GJ, but it is being read as MJ" in text_of(page)
    assert tonnes(plant) == 600
    sender.confirm(page)
    assert float(tonnes(plant)) == 0.4


def test_a_unit_is_asked_for_once_and_remembered_for_the_next_file(sender):
    page = sender.send("bills", "When,Pump,Taken\n1/8/24,7,100\n")
    assert list(errors(page)) == ["amount"]
    sender.confirm(sender.choose(page, amount="Taken", unit="GJ"))
    page = sender.send("bills", "TAKEN;when;pump\n250;1/9/24;7\n")
    assert "As last time" in text_of(page)
    assert text_of(page, ".headline") == "250 GJ"


def test_a_doubt_names_its_cell_beside_the_field_that_settles_it(sender):
    page = sender.send("bills", "Date;GJ\n1/8/24;1.250\n")
    assert "line 2, column “GJ”: “1.250” could mean 1.25 or 1250" in errors(page)["decimal"]
    assert text_of(sender.choose(page, decimal=","), ".headline") == "1,250 GJ"


def test_a_bad_row_stops_the_whole_file(sender, plant):
    page = sender.send("bills", BILLS.replace("31/01/2025", "32/01/2025"))
    assert "line 4, column “To”: “32/01/2025” is not a date" in text_of(page, ".preview")
    sender.site.post(page.request.url, [*sender.form(page, "previewed").submit_fields(), ("confirm", "")])
    assert tonnes(plant) == 600


def test_the_sheet_is_asked_for_if_two_hold_a_table_and_pasted_rows_need_no_heading(sender):
    sheets = {name: [["Date", unit], [date(2024, 8, 1), 5]] for name, unit in (("Gas", "GJ"), ("Other", "Tonnes"))}
    page = sender.send("bills", workbook(Notes=[["Read me"]], **sheets), "fuel.xlsx")
    assert (list(errors(page)), page.html.select(".headline")) == (["sheet"], [])
    assert [text_of(sender.choose(page, sheet=name), ".headline") for name in sheets] == ["5 GJ", "5 t"]

    form = sender.form(sender.site.get(sender.url("bills")), "pasted")
    form["pasted"] = "1/7/24\t31/12/24\t1,000\r\n1/1/25\t30/6/25\t500\r\n"
    assert text_of(sender.choose(form.submit().follow(), unit="GJ"), ".headline") == "1,500 GJ"


def test_a_new_fuel_goes_from_its_form_to_its_deliveries_and_then_to_its_stock(site, sender, plant):
    page = site.get(reports.url(plant, "fuel-row", "new", fuel="diesel"))
    page = fill(page, {"source": "new", "new_source": "Generator", "equipment": "none"}).submit("upload").follow()
    page = sender.confirm(sender.send("bills", "Date,Litres\n1/8/24,9000\n", url=page.request.url))
    save(page, {"opening": ("2", "kL"), "closing": ("1000", "L")})
    assert tonnes(plant) == 609

    removal = reverse("uploads:remove-bills", args=[plant.pk, Fuel.objects.get(fuel="diesel").key])
    page = sender.form(site.get(removal), "csrfmiddlewaretoken")
    site.post(removal, page.submit_fields())
    assert Fuel.objects.get(fuel="diesel").answers == {}


def test_bills_survive_the_fuels_form_and_the_quick_check_and_follow_the_period(site, sender, plant):
    sender.confirm(sender.send("bills", BILLS))
    save(site.get(reports.url(plant, "fuel-row", Fuel.objects.get().key)))
    Fuel.objects.update(source=None, equipment="")
    assert save(site.get(reports.url(plant, "quick-check"))).status_code == 302
    plant.start = date(2025, 1, 1)
    plant.save()
    assert float(tonnes(plant)) == pytest.approx((12000 * 31 / 205 + 7000) / 50)


def test_the_preview_makes_as_many_queries_for_many_bills_as_for_few(sender):
    counts = []
    for days in (2, 70):
        rows = "".join(f"{date(2024, 7, 1) + timedelta(days=n)},5\n" for n in range(days))
        url = sender.send("bills", f"Date,GJ\n{rows}").request.url
        with CaptureQueriesContext(connection) as queries:
            assert text_of(sender.site.get(url), ".headline") == f"{5 * days:,} GJ"
        counts.append(len(queries))
    assert counts[0] == counts[1]
