import json
from io import BytesIO

import pytest
from pypdf import PdfWriter

from config.commands import verify as command
from estimation.core.problems import Refusal
from reporting.documents import pdf
from reporting.documents.record import canonical_text, digest_of
from reporting.documents.verification import verify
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


def test_a_pdf_verifies_from_its_attachment_and_says_that_its_pages_do_not(signed, tmp_path, capsys):
    (path := tmp_path / "report.pdf").write_bytes(signed.content)
    assert command.main([str(path)]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert signed.record.digest in said
    assert "pages was NOT checked" in said
    assert "Carbon monoxide 836.59 672 - - 4" in said
    assert "Ethanol Off-site sewerage Mandatory 600 1" in said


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
        "Ethanol, air, fugitive: the record has 5880.001 kg, but its inputs give 5880 kg."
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


def test_the_command_exits_by_what_it_finds(record, tmp_path, capsys):
    sound, changed = tmp_path / "sound.json", tmp_path / "changed.json"
    sound.write_text(record.sealed(), "utf-8")
    changed.write_bytes(edited(record, lambda data: data["outcome"].update(fuel_burnt_t="1")))
    assert [command.main([str(path)]) for path in (sound, changed, tmp_path / "absent")] == [0, 1, 2]
    printed = capsys.readouterr()
    assert "Fuel burnt: the record has 1 t" in printed.out
    assert "cannot be opened" in printed.err
