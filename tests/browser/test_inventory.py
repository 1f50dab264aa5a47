from django.urls import reverse

from tests.jobs import run_jobs
from tests.reporting.inventory.files import EXTRACT


def test_a_file_is_loaded_by_the_worker_and_fills_in_a_facility(reporter, user, live_server):
    page, user.is_library_admin = reporter.page, True
    user.save()
    page.goto(live_server.url + reverse("inventory:loads"))
    page.get_by_label("Published file").set_input_files({"name": "npi.csv", "mimeType": "", "buffer": EXTRACT.encode()})
    reporter.press("Load the file")
    reporter.sees("Waiting to start")
    run_jobs()
    reporter.sees("3 rows added")

    page.goto(live_server.url + reverse("facilities:add"))
    reporter.type("Site, business or suburb", "malt")
    reporter.sees("Example Maltings")
    reporter.is_accessible()
    reporter.follow("Example Maltings")
    reporter.sees("EXAMPLE MALT PTY LTD")
    reporter.press("Continue")
    reporter.is_at("Start a reporting year")
