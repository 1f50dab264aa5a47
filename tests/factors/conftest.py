import pytest

from factors.editions import cells_of, fill
from factors.models import Edition


@pytest.fixture
def draft(edition):
    """An unpublished copy of `edition`."""
    draft = Edition.objects.create(name="Second edition")
    fill(draft, cells_of(edition))
    return draft
