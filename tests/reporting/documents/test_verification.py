import json
from decimal import Decimal
from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfWriter
from pypdf.annotations import FreeText
from pypdf.generic import NameObject, NumberObject

from config.commands import verify as command
from estimation.assessment import METHOD_VERSION
from estimation.core.problems import Refusal
from reporting.documents import pdf
from reporting.documents.record import canonical_text, digest_of
from reporting.documents.verification import verify
from reporting.documents.verification.arithmetic import evaluated
from tests import worked_cases


@pytest.fixture(scope="module")
def record(make_record):
    return make_record("site-tobacco", signed=True)


def edited(record, change, *, rehash=False):
    sealed = json.loads(record.sealed())
    change(sealed["record"])
    if rehash:
        sealed["sha256"] = digest_of(canonical_text(sealed["record"]))
    return json.dumps(sealed).encode()


def test_the_record_of_every_case_verifies(make_record):
    verdicts = {name: verify(make_record(name).sealed().encode()) for name in worked_cases.ASSESSED}
    assert {name: verdict.faults for name, verdict in verdicts.items() if not verdict.is_sound} == {}


def test_a_pdf_verifies_and_the_command_says_what_it_checked(signed, tmp_path, capsys):
    (path := tmp_path / "report.pdf").write_bytes(signed.content)
    assert command.main([str(path)]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert signed.record.digest in said
    assert f"table of emissions prints the record's figures ({len(signed.record.totals)} rows)" in said
    assert "table of transfers prints the record's figures (1 row)" in said
    assert "Not checked: the rest of the PDF's text" in said


@pytest.mark.parametrize(
    ("printed", "altered", "fault"),
    [
        (">10,485.5<", ">1,485.5<", "Ethanol: the PDF's table of emissions does not print"),
        (">10,500<", ">10,5001<", "Ethanol: the PDF's summary does not print"),
        (">600 kg<", ">60 kg<", "Ethanol: the PDF's table of transfers does not print"),
        (
            "</tbody>",
            "<tr><td>Acetone</td><td>5</td></tr></tbody>",
            "prints something that the record lacks: “Acetone 5",
        ),
        ("</body>", '<p style="position: fixed; top: 9cm; left: 9cm">999</p></body>', "Something has been added"),
    ],
)
def test_altered_totals_do_not_verify(signed, monkeypatch, printed, altered, fault):
    html = pdf.html(signed.record)
    short = html.partition('<h2 id="thresholds">')[0] + html[html.index('<div class="provenance">') :]  # To be quick.
    monkeypatch.setattr(pdf, "html", lambda record, public: short.replace(printed, altered))
    assert any(fault in found for found in verify(pdf.render(signed.record)).faults)


def test_a_box_that_a_viewer_has_put_over_a_released_pdf_does_not_verify():
    writer, file = PdfWriter(clone_from=Path(__file__).parents[2] / "stored/0.1/every-technique.pdf"), BytesIO()
    writer.add_annotation(1, FreeText(text="1", rect=(300, 700, 350, 712)))
    writer.write(file)
    assert "Something has been added to a page of the PDF's table of emissions" in verify(file.getvalue()).faults[0]


def test_a_record_of_an_earlier_method_is_listed_as_corrected_but_its_working_must_hold(record, tmp_path, capsys):
    def as_earlier(data):
        data["inputs"]["sources"][2]["controls"][0]["removal"] = "50 %"  # So that today's method gives other figures.
        del data["method"]

    def miscalculated(data):
        as_earlier(data)
        data["outcome"]["threshold_working"][-1]["value"] = "1"

    (path := tmp_path / "earlier.json").write_bytes(edited(record, as_earlier, rehash=True))
    assert command.main([str(path)]) == 0
    said = capsys.readouterr().out
    assert "The method has been corrected since" in said
    assert "Ethanol, air, from a stack or vent: signed as 1176 kg, and now 11760 kg." in said
    assert not verify(
        edited(record, lambda data: (as_earlier(data), data.update(method=METHOD_VERSION)), rehash=True)
    ).is_sound
    assert "but its working gives" in verify(edited(record, miscalculated, rehash=True)).faults[0]


@pytest.mark.parametrize(
    ("formula", "result"),
    [
        ("{0} - {1} - {2}", 4),
        ("{0} / ({1} * {2}) ^ {1}", "0.25"),
        ("max({1}; {0} - {2}) * {1}", 12),
        ("{0}" + " + {1}" * 5000, 10009),
    ],
    ids=["order", "power", "function", "long"],
)
def test_a_stored_formula_is_worked_out(formula, result):
    assert evaluated(formula, [Decimal(9), Decimal(2), Decimal(3)]) == Decimal(result)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_that_an_editor_has_laid_out_again_verifies(record, encoding):
    assert verify(json.dumps(json.loads(record.sealed()), indent=2).replace("\n", "\r\n").encode(encoding)).is_sound


def test_any_change_breaks_the_hash(record):
    (fault,) = verify(edited(record, lambda data: data["declaration"].update(position="Director"))).faults
    assert "has been changed" in fault


def test_a_changed_figure_is_named_even_with_a_new_hash(record):
    def change(data):
        data["outcome"]["substances"]["ethanol"]["air_fugitive"] = "5880.001"

    assert verify(edited(record, change, rehash=True)).faults == [
        "Ethanol, air, fugitive: the record has 5880.001 kg, but its working gives 5880 kg.",
        "Ethanol, air, fugitive: the record has 5880.001 kg, but its inputs give 5880 kg.",
    ]


def test_a_substance_that_was_left_out_is_named(record):
    faults = verify(edited(record, lambda data: data["outcome"]["substances"].pop("nox"), rehash=True)).faults
    assert any(fault.startswith("Oxides of Nitrogen, air") and "has no figure" in fault for fault in faults)


def test_a_pdf_with_another_record_attached_does_not_verify(make_record, signed):
    swapped, file = PdfWriter(), BytesIO()
    swapped.add_page(signed.reader.pages[-1])
    swapped.add_attachment(pdf.ATTACHMENT, make_record("site-malt", signed=True).sealed().encode())
    swapped.write(file)
    assert verify(file.getvalue()).faults == ["The PDF does not show the hash of the record that is attached to it."]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "neither a PDF nor valid JSON"),
        (b"\xff\xfe\xfd", "neither a PDF nor valid JSON"),
        (b"[1]", "not a submission's record"),
        (b'{"sha256": "", "record": {"format": 2}}', "later format"),
        (b'{"sha256": "", "record": {"format": 1}}', "damaged, at version"),
        (b"%PDF-1.7 and then nothing", "damaged"),
    ],
)
def test_what_is_not_a_record_is_refused(content, cause):
    with pytest.raises(Refusal, match=cause):
        verify(content)


def test_a_pdf_with_a_page_that_cannot_be_loaded_is_not_sound(signed):
    writer = PdfWriter(clone_from=BytesIO(signed.content))
    writer.root_object["/Pages"][NameObject("/Count")] = NumberObject(len(writer.pages) + 1)
    writer.write(damaged := BytesIO())
    assert verify(damaged.getvalue()).faults == ["The PDF is damaged, so the figures that it prints cannot be checked."]


def test_the_command_exits_by_what_it_finds(record, tmp_path, capsys):
    sound, changed = tmp_path / "sound.json", tmp_path / "changed.json"
    sound.write_text(record.sealed(), "utf-8")
    changed.write_bytes(edited(record, lambda data: data["outcome"].update(fuel_burnt_t="1")))
    assert [command.main([str(path)]) for path in (sound, changed, tmp_path / "absent")] == [0, 1, 2]
    printed = capsys.readouterr()
    assert "Fuel burnt: the record has 1 t" in printed.out
    assert "cannot be opened" in printed.err
