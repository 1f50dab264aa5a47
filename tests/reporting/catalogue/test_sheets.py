import pytest
from django.contrib.messages import get_messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from reporting.catalogue import tasks
from reporting.catalogue.models import Product, WaitingSheet
from reporting.documents import pdf
from reporting.reports.models import Evidence, File, Material
from reporting.submissions import restoring
from reporting.submissions.tasks import delete_unused_files
from tests import reports
from tests.estimation.readers.sds.printing import sheet
from tests.estimation.readers.sds.test_reader import scanned
from tests.pages import errors, main_form, save, text_of

SHEET = sheet(
    "Name          CAS No       %\nAcetone       67-64-1      10 - 30\nZinc oxide    1314-13-2    0,5",
    "Specific gravity   0.8\nVOC content   600 g/L",
)


@pytest.fixture
def send(user_client, report):
    def send(**files):
        uploads = [SimpleUploadedFile(f"{name}.pdf", content) for name, content in files.items()]
        return user_client.post(reverse("catalogue:sheets", args=[report.pk]), {"sheets": uploads})

    return send


@pytest.fixture
def batch(site, report):
    def read_and_open():
        for waiting in WaitingSheet.objects.all():
            tasks.read_waiting_sheet(waiting.pk)
        return site.get(reverse("catalogue:sheets", args=[report.pk]))

    return read_and_open


def use(report):
    return {code: kg.value for code, kg in reports.draft_of(report).assessment.screening.use.kg.items()}


def test_a_sheet_joins_its_product_and_is_evidence_through_a_submission(send, batch, site, report, user, monkeypatch):
    sent = send(wash=SHEET, again=SHEET, scan=scanned(), letter=b"Dear customer")
    assert "again.pdf is the same file as wash.pdf" in str(*get_messages(sent.wsgi_request))
    assert "0 of 3 read" in text_of(site.get(reverse("catalogue:sheets", args=[report.pk])))
    page = batch()
    assert all(words in text_of(page) for words in ("3 of 3 read", "scan.pdf is scanned", "letter.pdf is not a PDF"))

    page = page.click("Check the first")
    assert site.get(page.html.select_one("figure img")["src"]).body.startswith(b"\x89PNG")
    assert "Page 1 says “0,5”" in text_of(page)
    assert "The library has its CAS number, as Zinc oxide" in text_of(page)
    page = save(page).follow()
    material = Material.objects.get()
    assert (material.name, material.answers["amount"], material.answers["density"]) == ("Gun wash", "20 t", "0.8 kg/L")
    assert (use(report)["acetone"], use(report)["zinc"]) == (4000, 100)
    assert Product.objects.get().answers["contents"] == material.answers["contents"]

    assert page.html.select("figure img")
    assert "scan.pdf is scanned" in text_of(page)
    typed = {"amount": ("1", "t"), "contents.0.name": "Ethanol", "contents.0.share": ("101", "%"), "keeps": False}
    page = save(page, typed)
    assert "over 100%" in errors(page)["contents.0.share"]
    page = save(page, {"contents.0.share": ("90", "%")}).follow()
    main_form(page).submit("discard")
    assert (use(report)["ethanol"], Product.objects.count(), WaitingSheet.objects.count()) == (900, 1, 0)

    monkeypatch.setattr(pdf, "render", lambda record, public=False: b"%PDF")
    submission = reports.submitted(report, user)
    expected = [("wash.pdf", "Gun wash"), ("scan.pdf", "scan")]
    assert [(file.name, file.source_name) for file in submission.record.evidence] == expected
    restoring.restore(submission, report)
    assert [(file.name, file.material.name) for file in Evidence.objects.all()] == expected
    delete_unused_files(0)
    assert File.objects.count() == 2


def test_a_like_name_is_asked_about_and_a_voc_content_can_be_the_total(send, batch, report):
    Material.objects.update(name="Gun wash premium")
    send(wash=SHEET)
    page = save(batch().click("Check the first"))
    assert "Say whether it is new" in errors(page)["joins"]
    save(page, {"joins": Material.objects.get().key, "voc": ("600", "g/L")})
    assert (use(report)["tvoc"], use(report)["acetone"]) == (15000, 4000)


def test_a_fault_of_the_parser_and_a_large_file_stop_only_themselves(send, batch, monkeypatch):
    def broken(content, name):
        raise RuntimeError

    monkeypatch.setattr(tasks, "read_sheet", broken)
    monkeypatch.setattr("reporting.catalogue.forms.sheets.LARGEST", len(SHEET))
    send(odd=SHEET, large=SHEET + b" ")
    assert all(words in text_of(batch()) for words in ("odd.pdf could not be read", "large.pdf", "2 of 2 read"))


def test_over_fifty_are_refused(send):
    assert "Send up to 50 at once" in send(**{f"s{n}": b"%d" % n for n in range(51)}).text
    assert not WaitingSheet.objects.exists()


def test_a_sheet_with_no_ingredients_leaves_a_material_its_own(send, batch, report):
    send(letter=b"Dear customer")
    save(batch().click("Check the first"), {"joins": Material.objects.get().key})
    assert (use(report)["toluene"], Evidence.objects.count()) == (10000, 1)
