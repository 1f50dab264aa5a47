import io

from config.backups import dumps
from factors.cells import cells_of


def test_a_database_that_migrations_made_can_be_overwritten(edition):
    """Its objects are listed in another order than those of a database that was itself restored."""
    before = cells_of(edition)
    dumps.replace_with(io.BytesIO(b"".join(dumps.dump())))
    assert cells_of(edition) == before
