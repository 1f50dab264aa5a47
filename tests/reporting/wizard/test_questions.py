"""The method's questions, as the wizard puts them."""

import pytest

from estimation.inputs.yearly import model_of
from estimation.site.declarations import prompts
from reporting.reports.models import Estimate, Fuel
from reporting.wizard import links
from tests import reports, worked_cases
from tests.pages import errors, save, text_of
from tests.reports import draft_of

LINE = """
[[materials]]
key = "Solvent"
amount = "50 t"
contents = [{ substance = "toluene", share = "100 %" }]
[[sources]]
key = "Line"
activities = [{ process = "polypropylene", amount = "1000 t" }]
"""
FUGITIVE = {"amount": ("100", "kg"), "code": "2", "basis": "A survey.", "to": "air_fugitive"}


def radios(page):
    return {radio.parent.get_text(" ", strip=True): radio for radio in page.html.select(".question [type=radio]")}


def choose(page, words):
    radio = next(radio for label, radio in radios(page).items() if words in label)
    return save(page, {radio["name"]: radio["value"]})


def voc(report):
    total = draft_of(report).assessment.substances["tvoc"]
    return total.air_point, total.air_fugitive


@pytest.fixture
def line(organisation, edition):
    return reports.report_of(organisation, LINE, "chemical-products")


@pytest.fixture
def asked(site, line):
    """A small fugitive estimate has just been saved beside a stack's factor of 350 kg."""
    key = reports.source_named(line, "Line").key
    page = site.get(reports.url(line, "estimate", "new", source=key, technique="worked-elsewhere", substance="tvoc"))
    assert not radios(page)
    return save(page, FUGITIVE).follow()


def test_a_question_is_put_on_the_form_that_raised_it_with_what_each_answer_gives(line, asked):
    assert Estimate.objects.get().key in asked.request.path
    assert any("350 kg from a stack" in label for label in radios(asked))
    assert not any(radio.has_attr("checked") for radio in radios(asked).values())
    assert choose(asked, "350 kg from a stack").location == reports.url(line, "substance", "tvoc")
    assert voc(line) == (350, 100)


def test_a_question_can_be_left_and_its_figure_waits_on_every_page(site, line, asked):
    assert save(asked).location == reports.url(line, "substance", "tvoc")
    assert voc(line) == (None, None)
    for address, link in [
        (["substance", "tvoc"], "Answer it"),
        (["substances"], "Waiting for an answer"),
        (["tasks"], "Answer 1 question"),
        (["transfers"], "Answer 1 question"),
        (["declare"], "Answer 1 question"),
        (["check"], "Answer this"),
    ]:
        page = site.get(reports.url(line, *address))
        assert "There is no figure yet" not in page
        assert radios(page.click(link, index=0)), address


def test_an_answer_is_seen_later_and_can_be_taken_back(site, line, asked):
    choose(asked, "350 kg from a stack")
    page = site.get(reports.url(line, "estimate", Estimate.objects.get().key))
    assert "You answered this earlier" in page
    assert radios(save(page, {"adds@tvoc": ""}).follow())


def test_removing_a_row_drops_it_from_what_replaced_it(site, line, asked):
    choose(asked, "Instead of")
    (key,) = Estimate.objects.get().answers["replaces"]
    save(site.get(reports.url(line, "remove", "activities", key)))
    assert "replaces" not in Estimate.objects.get().answers
    assert voc(line) == (None, 100)


def test_a_draft_that_took_the_preselected_answer_of_the_release_is_asked(site, line):
    """That answer was never stored. One that was chosen against the default was, and it stands."""
    answers = FUGITIVE | {"amount": "100 kg"}
    source = reports.source_named(line, "Line")
    row = Estimate.objects.create(
        report=line, source=source, substance="tvoc", technique="worked-elsewhere", answers=answers
    )
    assert radios(site.get(reports.url(line, "estimate", row.key)))
    for adds, figures in ((True, (350, 100)), (False, (None, 100))):
        Estimate.objects.update(answers=answers | {"adds": adds})
        save(site.get(reports.url(line, "estimate", row.key)))
        assert (voc(line), Estimate.objects.get().answers["adds"]) == (figures, adds)


def test_a_question_from_the_quick_check_is_put_at_once(site, report):
    page = site.get(reports.url(report, "quick-check"))
    page = save(page, {"fuels.0.fuel": "lpg", "fuels.0.amount": ("1000", "m3")}).follow()
    assert choose(page, "apour").location == reports.url(report, "quick-limits")
    assert Fuel.objects.get().answers["state"] == "vapour"


def test_a_stack_test_with_a_moisture_must_say_what_its_flow_is_of(site, line):
    key = reports.source_named(line, "Line").key
    page = site.get(reports.url(line, "estimate", "new", source=key, technique="stack-test", substance="nox"))
    run = {"runs.0.concentration@nox": ("50", "mg/Nm3"), "runs.0.flow": ("2", "Nm3/s"), "runs.0.moisture": "10"}
    page = save(page, run | {"hours": "1000"})
    assert list(errors(page)) == ["runs.0.flow_basis"]
    assert save(page, {"runs.0.flow_basis": "dry"}).status_code == 302


def test_the_ledger_follows_a_substance_through_its_control(site, line):
    page = site.get(
        reports.url(line, "control", "new", source=reports.source_named(line, "Line").key, substance="tvoc")
    )
    save(page, {"device": "activated-carbon", "removal": "90", "residue_to": "off-site-landfill"})
    ledger = text_of(site.get(reports.url(line, "substance", "tvoc")), ".ledger")
    assert "350 formed − 315 transferred = 35 emitted" in ledger


def unanswered(report):
    """The report, with every answer to a doubt taken out of its rows."""
    for part, rows in draft_of(report).tables.items():
        for row in rows if part != "sources" else ():
            answers = {name for name, question in prompts(model_of(part, row.data)).items() if question.when_asked}
            if answers & row.answers.keys():
                row.fill({name: value for name, value in row.data.items() if name not in answers}).save()
    return report


def test_every_kind_of_question_in_the_cases_can_be_answered_on_its_page(site, organisation, subtests):
    seen = set()
    for name in worked_cases.names("combine"):
        if "refused_naming" in worked_cases.expected(name):
            continue
        report = unanswered(reports.report_of_case(organisation, name))
        for doubt in draft_of(report).doubts[:1]:
            if (kind := (doubt.place.part, doubt.place.field)) in seen:
                continue
            seen.add(kind)
            with subtests.test(name):
                page = site.get(links.mend(draft_of(report), doubt))
                assert doubt.question in text_of(page, ".question")
                if offered := radios(page):
                    assert choose(page, next(iter(offered))).status_code == 302
                    assert doubt.key not in [left.key for left in draft_of(report).doubts]
                    assert not draft_of(report).assessment.inputs.incomplete
    assert len(seen) > 8
