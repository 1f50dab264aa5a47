import re
from dataclasses import replace
from decimal import Decimal
from html import unescape
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.contrib.staticfiles import finders
from django.template import Context, Template
from django.template.loader import render_to_string

from reporting.documents.parts import bars


def part(name, **context):
    return render_to_string(f"documents/_{name}.html", context)


def text_of(html):
    return " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())


def account(record, substance):
    return next(account for account in record.outcome.accounts if account.substance == substance)


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (Decimal("10485.475"), "10,485.5|10,485.5 kg"),
        (Decimal("1e-12"), "1e-12|1e-12 kg"),
        (0, "0|0 kg"),
        (None, "No figure|No figure"),
    ],
)
def test_filters(value, shown):
    assert Template("{% load figures %}{{ x|number }}|{{ x|kg }}").render(Context({"x": value})) == shown


def test_each_kind_of_missing_or_nil_figure_reads_differently(make_record):
    co = make_record("site-confectionery").outcome.substances["co"]
    empty = replace(co, air_point=None, air_fugitive=None, techniques=[])
    rows = {
        "2a 837 0 – – 4": replace(co, air_fugitive=Decimal(0)),
        "2a 837 Negligible – – 4": replace(co, air_fugitive=Decimal(0), negligible=["air_fugitive"]),
        "Partial 2a 837 672 – – 4": replace(co, lacking_from=["Kiln"]),
        "2a Not estimated": replace(empty, reason="No factor."),
        "2a Not estimated, and no reason given": empty,
        "2a Transfers only": replace(empty, transfers={"off-site-sewerage": Decimal(1)}),
    }
    html = part("emissions", totals=iter(rows.values()))
    shown = re.findall("<tr>(.*?)</tr>", html.partition("<tbody>")[2], re.DOTALL)
    assert list(map(text_of, shown)) == [f"Carbon monoxide {row}" for row in rows]
    assert "Negligible is how" in text_of(html)
    assert "Negligible" not in part("emissions", totals=[co])


def test_transfers_are_told_apart(make_record):
    text = text_of(part("transfers", transfers=make_record("site-chemical").outcome.transfers))
    assert "Off-site destruction Mandatory 19,400 kg 1" in text
    assert "Off-site recycling Voluntary 16,000 kg 1" in text


def test_thresholds_give_each_measure_but_a_trace_a_bar(make_record):
    html = part("thresholds", categories=make_record("site-confectionery").outcome.thresholds)
    assert "Use of Nitric acid 12 t Limit 10 t 2 t over" in text_of(html)
    assert re.search(r'Nitric acid: 12 t, against a limit of 10 t"><div class="doc-fill" style="width: 90.0%"', html)
    assert html.count("Formaldehyde") == 1
    assert re.search(
        "Traces only: .*Sulfur dioxide, Formaldehyde, .* The largest is 0.0[0-9]+ t, against a limit of 10 t", html
    )


def test_bar_at_the_limit_ends_at_the_mark(make_record):
    category = next(c for c in make_record("basic-exactly-400-t").outcome.thresholds if c.code == "2a")
    assert bars.chart(category).bars[0].width == "75.0%"
    assert re.search(r"\.doc-mark \{[^}]* left: 75%", Path(finders.find("documents/parts.css")).read_text())


def test_account_shows_what_was_replaced_and_cites_each_factor_once(make_record):
    text = text_of(part("account", account=account(make_record("site-malt"), "pm10")))
    assert "Kilns 84% 8,925 kg emitted" in text
    assert "Not counted: replaced by “Malt kiln (gas-fired factors)”. 672.63 kg" in text
    assert "Throughput × Emission factor = 105,000 t × 0.085 kg/t note b 8,925 kg" in text
    assert "b Emission factor: NPI Malt manufacturing manual v1.1 (2014), Table 3. Rating E (poor). Read in" in text
    assert text.count("US EPA") == 1


def test_note_is_shown_once_however_many_results_its_estimate_gives(make_record):
    record = make_record("site-tobacco", lambda data: data["sources"][2]["estimates"][0].update(note="<b>Weighed</b>"))
    assert text_of(part("account", account=account(record, "ethanol"))).count("Note: <b>Weighed</b>") == 1


def test_sum_reads_as_a_column(make_record):
    html = part("steps", steps=account(make_record("site-confectionery"), "co").totals)
    assert re.findall(r'<tr class="doc-term">.*?"doc-result">(.*?)<', html) == ["672.79 kg", "163.8 kg"]


def test_summary_groups_gaps_and_leaves_out_the_working(make_record):
    html = part("summary", record=make_record("site-malt", signed=True))
    assert "Sulfur stove and Loader Arsenic & compounds; Beryllium & compounds;" in text_of(html)
    assert text_of(html).count("No factor or test is available") == 1
    assert "<h1" not in html
    assert "doc-steps" not in html


def test_parts_fit_and_pass_axe(page, make_record):
    def change(data):
        data["facility"]["name"] = "W" * 200
        data["sources"][0]["name"] = "W" * 200
        del data["energy"]["max_power"], data["unestimated"][0]

    record = make_record("site-confectionery", change, statements=[("Did you have a spill?", "No")])
    parts = part("summary", record=record) + part("account", account=account(make_record("site-malt"), "pm10"))
    page.set_content(f'<!doctype html><html lang="en-AU"><title>Parts</title><main><h1>Parts</h1>{parts}</main>')
    for stylesheet in ["bootstrap/css/bootstrap.min.css", "documents/parts.css"]:
        page.add_style_tag(path=finders.find(stylesheet))
    for width in [1100, 700, 375]:
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        if width != 700:  # Which has the same layout as the widest.
            results = Axe().run(page)
            assert results.violations_count == 0, results.generate_report()
