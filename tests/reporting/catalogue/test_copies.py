import pytest
from django.urls import reverse

from reporting.accounts.models import Organisation
from reporting.catalogue.models import OwnFactor, Product
from reporting.documents import pdf
from reporting.reports.models import Estimate, Material, Source
from tests import reports
from tests.pages import errors, save, signed_in, text_of


def copies(site, report, answers):
    """Answer the page of copies. A field is given by how its name starts."""
    form = list(site.get(reverse("catalogue:copies", args=[report.pk])).forms.values())[-1]
    for start, answer in answers.items():
        name = next(name for name in form.fields if name and name.startswith(start))
        form[name], *unit = answer if isinstance(answer, tuple) else (answer,)
        if unit:
            form[f"{name}.unit"] = unit[0]
    return form


def edit(site, item, values):
    route = "catalogue:product" if isinstance(item, Product) else "catalogue:factor"
    return save(site.get(reverse(route, args=[item.organisation_id, item.pk])), values)


def is_told(site, report):
    return "Your organisation has changed" in text_of(site.get(reports.url(report, "tasks")))


@pytest.fixture
def second(site, organisation, report):
    """Another site, which has taken the first one's product and factor."""
    copies(site, report, {"all": True}).submit()
    second = reports.new_report(organisation, name="Second Works")
    source = Source.objects.create(report=second, name="Filler")
    form = copies(site, second, {"amount-": ("4", "t"), "use-": source.key})
    save(form.submit().follow(), {"amount": ("4", "t")})
    form.submit()
    return second


def test_a_site_takes_a_copy_once(second):
    assessment = reports.draft_of(second).assessment
    assert assessment.screening.use.kg["toluene"].value == 2000
    assert Estimate.objects.get(report=second).answers == {
        "factor": "2 kg/t",
        "amount": "4 t",
        "origin": "npi-manual",
        "citation": "Table 4",
    }


def test_an_edit_changes_no_report_and_each_draft_is_told_until_it_decides(site, report, second, user, monkeypatch):
    monkeypatch.setattr(pdf, "render", lambda record, public=False: b"%PDF")
    signed = reports.submitted(report, user).record.inputs
    assert not is_told(site, second)
    edit(site, Product.objects.get(), {"name": "Renamed", "contents.0.share": ("70", "%")})
    assert is_told(site, second)
    assert {row.answers["contents"][0]["share"] for row in Material.objects.all()} == {"50 %"}

    stale = copies(site, second, {"decide-": "take"})
    edit(site, Product.objects.get(), {"contents.0.share": ("75", "%")})
    assert "Nothing is saved yet" in stale.submit()
    copies(site, second, {"decide-": "take"}).submit()
    assert reports.draft_of(second).assessment.screening.use.kg["toluene"].value == 3000
    assert not is_told(site, second)

    edit(site, OwnFactor.objects.get(), {"factor": ("3", "kg/t")})
    assert is_told(site, second)
    copies(site, second, {"decide-": "keep"}).submit()
    assert (is_told(site, second), Estimate.objects.get(report=second).answers["factor"]) == (False, "2 kg/t")
    assert report.submissions.get().record.inputs == signed


def test_a_product_is_checked_as_a_material_is(site, organisation, second):
    values = {"name": "GUN WASH", "contents.0.name": "Acetone"}
    page = save(site.get(reverse("catalogue:add-product", args=[organisation.pk])), values)
    assert errors(page).keys() == {"name", "contents.0.share"}
    page = save(page, {"name": "Acetone", "contents.0.share": ("99", "%")}).follow()
    assert "Acetone 99 %" in text_of(page)


def test_another_organisation_sees_nothing_of_them(site, organisation, second):
    other = Organisation.objects.create(name="Another")
    client, product = signed_in(reports.member(other, "preparer")), Product.objects.get()
    for route in ("product", "remove", "product-sheet"):
        for owner in (organisation, other):
            assert client.get(reverse(f"catalogue:{route}", args=[owner.pk, product.pk])).status_code == 404
    theirs = reports.new_report(other)
    Material.objects.create(report=theirs, name="Gun wash", answers={"contents": [{"substance": "acetone"}]})
    page = client.get(reverse("catalogue:copies", args=[theirs.pk])).text
    assert "Table 4" not in page
    assert "Toluene" not in page
