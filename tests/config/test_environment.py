import os
from unittest import mock

import pytest

from config.environment import provisioned, secret_key
from config.errors import StartupError

ELSEWHERE = "postgresql://npi@database.invalid/npi"


@pytest.fixture(autouse=True)
def data(tmp_path):
    with mock.patch.dict(os.environ, PATH=os.environ["PATH"], NPI_DATA_DIR=str(tmp_path / "data"), clear=True):
        yield tmp_path / "data"


def test_the_secret_key_is_made_once_and_kept_private(tmp_path):
    key = secret_key(tmp_path)
    assert len(key) >= 50
    assert secret_key(tmp_path) == key
    assert (tmp_path / "secret-key").stat().st_mode & 0o777 == 0o600


def test_a_site_with_its_own_database_and_key_needs_no_folder(data):
    os.environ.update(DATABASE_URL=ELSEWHERE, SECRET_KEY="given")
    with provisioned() as cluster:
        assert cluster is None
        assert (os.environ["DATABASE_URL"], os.environ["SECRET_KEY"]) == (ELSEWHERE, "given")
    assert not data.exists()


def test_the_demo_never_uses_the_real_database_or_key(data):
    os.environ.update(DATABASE_URL=ELSEWHERE, SECRET_KEY="given", NPI_DEMO="1")
    with provisioned() as cluster:
        assert cluster.folder == data / "demo"
        assert os.environ["DATABASE_URL"] == cluster.url
        assert os.environ["SECRET_KEY"] == secret_key(data / "demo")


@pytest.mark.parametrize(
    "url",
    [
        "sqlite:///npi.db",
        "npi",
        "postgresql://npi:pass#word@database.invalid/npi",
        "postgresql://npi:p@ss/word@database.invalid/npi",
        "postgresql://npi@database.invalid/",
    ],
)
def test_a_bad_database_url_is_refused_without_repeating_it(url):
    os.environ["DATABASE_URL"] = url
    with pytest.raises(StartupError, match="not a PostgreSQL address") as refusal, provisioned():
        pass
    assert "pass#word" not in str(refusal.value)


def test_an_unusable_data_folder_is_explained(data):
    data.write_text("A file is in the way.")
    with pytest.raises(StartupError, match="Set NPI_DATA_DIR"), provisioned():
        pass


def test_an_unknown_time_zone_is_explained():
    os.environ["NPI_TIME_ZONE"] = "Perth"
    with pytest.raises(StartupError, match="such as Australia/Perth"), provisioned():
        pass


@pytest.mark.parametrize("count", ["lots", "0", "-1"])
def test_a_bad_number_of_web_processes_is_explained(count):
    os.environ["WEB_CONCURRENCY"] = count
    with pytest.raises(StartupError, match="number of web processes"), provisioned():
        pass
