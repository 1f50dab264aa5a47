import re
from datetime import UTC, datetime
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from benchmarks.plants import plant
from estimation.assessment import assess
from estimation.inputs.validation import read_inputs
from factors.shipped import shipped_library
from reporting.documents import pdf
from reporting.documents.diagram import recorded_diagram
from reporting.documents.diagram.drawing import FULL_WIDTH
from reporting.documents.parts.reconciliation import recorded_reconciliations
from reporting.documents.record import Record, record_of
from tests.estimation.reports import device, lost, material, report, sent, source

SVG = "{http://www.w3.org/2000/svg}"
FIRST_RELEASE = Path(__file__).parents[2] / "stored" / "0.1" / "polymers-with-evidence.pdf"


def stored(data):
    assessment = assess(read_inputs(data, shipped_library()), shipped_library())
    return Record.read(record_of(assessment, made_at=datetime(2026, 8, 1, tzinfo=UTC)).canonical())


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def band_widths(svg):
    ends = re.findall(r' ([\d.]+)V([\d.]+)C[^"]+Z"', svg)
    return sorted(float(lower) - float(upper) for upper, lower in ends)


@pytest.fixture(scope="module")
def booth():
    hood = device("activated-carbon", capture="80 %", removal="75 %")
    name = "<b>Booth</b> & co"
    sources = [
        source(lost("toluene", 10_000), key="booth", name=name, materials=["toluene"], controls=[hood]),
        source(sent("toluene", 10_000, "off-site-recycling"), key="Waste"),
        source(key="Tank", materials=["toluene"], none_of=["toluene"]),
        source(key="Store", not_estimated=[{"substance": "toluene", "reason": "No method."}]),
    ]
    return stored(report(*sources, materials=[material("toluene", "18 t"), material("acetone", "1 t")]))


def test_a_substances_flows_are_to_scale_and_the_table_says_the_same(booth):
    diagram = recorded_diagram(booth, "toluene")
    shares = [0.1, 0.1, 0.3, 0.5]
    for svg in (diagram.wide, diagram.narrow):
        assert band_widths(svg) == pytest.approx([share * FULL_WIDTH for share in shares], abs=0.11)
        assert {"<b>Booth</b> & co", "Activated carbon", "6,000 kg", "Not estimated"} <= set(texts(svg))
    destinations = ["Removed by controls: 6,000 kg", "Air, from a stack or vent: 2,000 kg", "Air, fugitive: 2,000 kg"]
    assert diagram.rows == [
        ("<b>Booth</b> & co", "toluene", "Activated carbon", destinations),
        ("Waste", "", "", ["Off-site recycling: 10,000 kg"]),
        ("Tank", "toluene", "", ["Stated to emit none"]),
        ("Store", "", "", ["Not estimated"]),
    ]


def test_the_whole_site_has_no_widths_and_shows_a_material_that_no_source_names(booth):
    diagram = recorded_diagram(booth)
    assert not band_widths(diagram.wide)
    assert diagram.unplaced == "acetone"
    assert {"acetone", "Off-site recycling", "Store"} <= set(texts(diagram.wide))


def test_the_pdf_has_the_diagram_and_the_reconciliation_and_a_public_copy_has_neither(booth):
    whole, public = pdf.html(booth), pdf.html(booth, public=True)
    for part in ("<svg", "2,000 kg more leaves than came in"):
        assert part in whole
        assert part not in public


@pytest.mark.parametrize("count", [25, 200])
def test_a_large_site_is_grouped_to_fit_with_nothing_lost_and_no_box_over_another(count):
    record = stored(plant(count))
    for code in ("", "toluene", "zinc"):
        diagram = recorded_diagram(record, code)
        drawn = ElementTree.fromstring(diagram.wide)
        boxes = sorted([float(box.get(name)) for name in ("x", "y", "height")] for box in drawn.iter(f"{SVG}rect"))
        assert all(x != next_x or y + height < next_y for (x, y, height), (next_x, next_y, _) in zip(boxes, boxes[1:]))  # noqa: B905, RUF007
        assert int(drawn.get("viewBox").split()[-1]) < 1200
        if code:
            amounts = [
                kg for each in diagram.flows.sources for route, kg in each.routes.items() if route.to != "removed"
            ]
            assert sum(amounts) == pytest.approx(sum(record.outcome.substances[code].amounts.values()))
            assert sum(band_widths(diagram.wide)) == pytest.approx(FULL_WIDTH, rel=0.05)
        else:
            assert len(diagram.rows) == count
            assert f"{count // 25 * 8} × Tank" in texts(diagram.wide)


def test_a_record_of_the_first_release_is_drawn_as_it_was_signed():
    sealed = PdfReader(FIRST_RELEASE).attachments["record.json"][0].decode()
    record = Record.read(sealed[sealed.index('"record":') + 9 : -1])
    assert len(recorded_diagram(record).rows) == len(record.inputs["sources"])
    styrene = recorded_diagram(record, "styrene")
    drawn = sum(kg for each in styrene.flows.sources for kg in each.routes.values())
    assert drawn == pytest.approx(sum(record.outcome.substances["styrene"].amounts.values()))
    assert "Air, fugitive" in texts(styrene.wide)
    assert all("older than the reconciliation" in each.notes[0] for each in recorded_reconciliations(record))
