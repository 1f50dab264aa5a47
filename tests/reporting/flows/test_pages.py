from django.urls import reverse

from tests import reports

SHOP = """
[[materials]]
key = "Thinner"
amount = "20 t"
contents = [{ substance = "toluene" }]
[[sources]]
key = "Paint shop"
estimates = [{ technique = "material-loss", material = "Thinner", part = "60 %" }]
"""


def shown(page, selector):
    return [" ".join(part.get_text(" ").split()) for part in page.html.select(selector)]


def test_a_draft_and_its_signed_version_show_the_same_flows(site, organisation, user):
    report = reports.report_of(organisation, SHOP)

    def check(diagram, reconciliation):
        page = site.get(diagram)
        assert shown(page, ".flows tbody tr") == ["Paint shop Thinner Air, fugitive"]
        form = next(form for form in page.forms.values() if "substance" in form.fields)
        form["substance"] = "toluene"
        assert shown(form.submit(), ".flows tbody tr") == ["Paint shop Thinner Air, fugitive: 12,000 kg"]
        assert "not reportable here" in site.get(f"{diagram}?substance=lead")
        lines = shown(site.get(reconciliation), "#toluene tr")
        assert (lines[0], lines[-1]) == ("Bought 20,000 kg", "Unaccounted for 8,000 kg")

    check(*(reverse(f"flows:{name}", args=[report.pk]) for name in ("diagram", "reconciliation")))
    submission = reports.submitted(report, user)
    check(*(reverse(f"flows:signed-{name}", args=[submission.pk]) for name in ("diagram", "reconciliation")))


def test_a_withheld_figure_waits(site, organisation):
    test = '{ substance = "toluene", technique = "stack-test", hours = "1000 h", runs = [{ rate = "4 kg/h" }] }'
    report = reports.report_of(organisation, SHOP.replace('"60 %" }', f'"60 %" }}, {test}'))
    diagram = site.get(reverse("flows:diagram", args=[report.pk], query={"substance": "toluene"}))
    assert "waiting for an answer" in diagram
    assert not diagram.html.select("svg")
    page = site.get(reverse("flows:reconciliation", args=[report.pk]))
    assert shown(page, "#toluene p") == ["Waiting for an answer.", "Answer the questions"]
