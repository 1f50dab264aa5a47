import pytest

from factors.cells import cells_of, fill
from factors.models import Edition


@pytest.fixture
def draft(edition):
    """An unpublished copy of `edition`."""
    draft = Edition.objects.create(name="Next edition", based_on=edition, shipment=edition.shipment)
    fill(draft, cells_of(edition))
    return draft


@pytest.fixture
def editor(django_app, library_admin, edition):
    """The site as a library admin sees it in a browser with no JavaScript."""
    django_app.set_user(library_admin)
    return django_app
