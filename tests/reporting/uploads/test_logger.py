import hashlib
from datetime import date, datetime, timedelta

import pytest

from reporting.reports.models import Estimate
from reporting.uploads import models, tasks
from reporting.uploads.models import Upload
from tests import reports
from tests.pages import errors, save, text_of

START = datetime.fromisoformat("2024-07-01")
# 400 valid hours at 2 kg/h, 100 off, and 20 being calibrated. The last two begin after the rows that a page is shown.
STATUSES = ["Run"] * 400 + ["STOP"] * 100 + ["Cal"] * 20
LOG = "Timestamp,NOx (kg/h),SO2 (kg/h),Status\n" + "".join(
    f"{START + timedelta(hours=n):%d/%m/%Y %H:%M},9,2,{status}\n" for n, status in enumerate(STATUSES)
)


def after_reading(sender, page):
    """The worker's own run is in the browser test."""
    upload = Upload.objects.latest("pk")
    tasks.read_logger_file(upload.pk, upload.reading)
    page = sender.site.get(page.request.url)
    return sender.choose(page, uncovered="idle") if page.html.select("#id_uncovered") else page


def so2(report):
    return reports.draft_of(report).assessment.substances["so2"].air_point


def test_the_worker_reads_the_file_and_the_draft_keeps_its_summary(sender, plant):
    page = sender.send("logger", LOG, "stack.csv")
    assert page.html.select("progress")
    page = after_reading(sender, page)
    assert text_of(page, ".headline") == "840 kg"
    assert text_of(page, ".key") == "Valid 400 h Off 100 h Gaps, filled 20 h Not covered 8,240 h"
    assert "Rows: 520 used." in text_of(page)
    assert not Estimate.objects.exists()

    page = sender.confirm(page)
    assert "The figure comes from the logger file stack.csv" in text_of(page)
    assert save(page).status_code == 302
    assert (so2(plant), Upload.objects.count()) == (840, 0)
    assert "Logger file" in [label for edit in plant.edits.all() for _, label, _, _ in edit.differences]
    assert text_of(sender.site.get(sender.url("logger")), ".headline") == "840 kg"


def test_a_submission_keeps_the_hash(sender, plant, user):
    sender.confirm(after_reading(sender, sender.send("logger", LOG)))
    (estimate,) = reports.submitted(plant, user).record.outcome.sources[0].estimates
    assert ("SHA-256", hashlib.sha256(LOG.encode()).hexdigest()) in estimate.answers


def test_it_is_read_again_only_for_another_choice_which_is_then_remembered(sender, plant):
    page = sender.choose(after_reading(sender, sender.send("logger", LOG)))
    assert (text_of(page, ".headline"), Upload.objects.get().progress) == ("840 kg", None)
    page = sender.confirm(page, Cal="off")
    assert (bool(page.html.select("progress")), Estimate.objects.exists()) == (True, False)
    sender.confirm(after_reading(sender, page))
    assert so2(plant) == 800

    page = after_reading(sender, sender.send("logger", LOG.replace(",2,", ",3,")))
    assert "It replaces this monitor’s earlier estimate" in text_of(page)
    sender.confirm(page)
    assert (so2(plant), Estimate.objects.count()) == (1200, 1)


def test_progress_rises_and_a_job_that_is_overtaken_stores_nothing(sender, monkeypatch):
    monkeypatch.setattr(models, "PIECE", 2000)
    page, seen, content = sender.send("logger", LOG), [], Upload.content

    def watched(upload):
        for piece in content(upload):
            seen.append(Upload.objects.get().progress)
            if seen[-1] > 70:
                Upload.objects.update(reading=99)
            yield piece

    monkeypatch.setattr(Upload, "content", watched)
    after_reading(sender, page)
    assert (seen == sorted(seen), len(set(seen)) > 8, Upload.objects.get().outcome) == (True, True, {})


def test_a_fault_far_down_the_file_is_named_and_a_doubt_is_asked(sender):
    page = after_reading(sender, sender.send("logger", LOG + "01/01/2025 00:00,9,broken,Run\n"))
    assert "line 522, column “SO2 (kg/h)”: “broken” is not a number" in text_of(page, ".preview")
    page = after_reading(sender, sender.send("logger", LOG + "01/07/2024 00:00,9,1,Run\n"))
    assert "line 2 and line 522" in errors(page)["repeats"]
    assert text_of(after_reading(sender, sender.choose(page, repeats="highest")), ".headline") == "840 kg"


def test_a_failure_in_the_worker_is_shown_and_not_waited_for(sender):
    page, upload = sender.send("logger", LOG), Upload.objects.get()
    tasks.fail_reading(upload.pk, upload.reading)
    assert "could not be read" in text_of(sender.site.get(page.request.url), ".preview")


def test_after_a_change_of_period_the_file_must_be_read_again(sender, plant):
    sender.confirm(after_reading(sender, sender.send("logger", LOG)))
    plant.start = date(2024, 7, 2)
    plant.save()
    for url in (sender.url("logger"), reports.url(plant, "estimate", Estimate.objects.get().key)):
        assert "must be read again" in text_of(sender.site.get(url))
    sender.confirm(after_reading(sender, sender.send("logger", LOG)))
    assert so2(plant) == pytest.approx(792)


def test_the_units_of_a_toa5_file_are_taken_from_it(sender):
    head = '"TOA5","Stack","CR1000"\n"TIMESTAMP","RECORD","SO2_Avg","StackFlow_Avg"\n'
    head += '"TS","RN","mg/Nm3","Nm3/s"\n"","","Avg","Avg"\n'
    rows = "".join(f'"2024-07-01 0{hour}:00:00",{hour},1000,1\n' for hour in range(1, 6))
    assert text_of(after_reading(sender, sender.send("logger", head + rows, "stack.dat")), ".headline") == "18 kg"


def test_a_status_that_is_no_usual_word_is_asked_about_and_a_second_flag_is_named(sender):
    rows = "".join(
        f"01/07/2024 0{n}:00,{kg},{valid},{'AB'[n % 2]}\n" for n, (kg, valid) in enumerate([(10, 1)] * 3 + [(490, 0)])
    )
    page = sender.send("logger", f"Timestamp,SO2 (kg/h),Valid,Mode\n{rows}")
    assert (list(errors(page).values()), page.html.select("progress")) == (["Say what this status means."] * 2, [])
    page = after_reading(sender, sender.choose(page, **{"1": "running", "0": "off"}))
    assert text_of(page, ".headline") == "30 kg"
    assert "“Mode” looks like a status too" in text_of(page)
