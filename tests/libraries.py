"""The library as it was first released, for tests that need its figures."""

from functools import cache
from pathlib import Path

from estimation.readers.library_folder import read_library

FIRST_EDITION = Path(__file__).with_name("first_edition")


@cache
def first_edition():
    return read_library(FIRST_EDITION, "First edition")


def publish_first_edition():
    """Make it the current edition, as on a site that has yet to be upgraded."""
    from factors.cells import digest_of, fill
    from factors.models import Edition, Shipment

    cells = first_edition().cells
    edition = Edition.objects.create(
        name="First edition", shipment=Shipment.objects.create(digest=digest_of(cells), cells=cells)
    )
    fill(edition, cells)
    edition.publish()
    return edition
