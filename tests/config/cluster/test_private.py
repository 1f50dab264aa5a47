import os
import signal
import subprocess
import sys
from contextlib import suppress

import psycopg
import pytest

from config.cluster import postgres
from config.cluster.private import Cluster, remove_if_stale
from config.errors import StartupError
from tests.config.processes import eventually


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """In a private folder whose path is far too long for a socket."""
    folder = tmp_path_factory.mktemp("private") / ("a folder's long name, with spaces " * 5)
    folder.mkdir(mode=0o700)
    return Cluster(folder, durable=False)


def ask(cluster, query):
    with psycopg.connect(cluster.url) as connection:
        return connection.execute(query).fetchone()[0]


def server_of(cluster):
    """The server's process number, or None if it has stopped."""
    with suppress(FileNotFoundError):
        return int((cluster.data / "postmaster.pid").read_text().split()[0])


def test_it_listens_only_on_a_private_socket_and_tidies_it_away(cluster):
    with cluster.running():
        sockets = cluster.socket_link.readlink()
        assert ask(cluster, "SHOW listen_addresses") == ""
        assert sockets.stat().st_mode & 0o777 == 0o700
    assert not sockets.exists()


def test_the_last_to_leave_stops_it(cluster):
    first = Cluster(cluster.folder).running()
    first.__enter__()
    server = server_of(cluster)
    with cluster.running():
        first.__exit__(None, None, None)
        assert server_of(cluster) == server
    assert server_of(cluster) is None


def test_a_server_left_by_a_killed_command_is_adopted(cluster):
    code = """if True:
        import os, pathlib, sys
        from config.cluster.private import Cluster
        with Cluster(pathlib.Path(sys.argv[1])).running():
            os.kill(os.getpid(), 9)
    """
    subprocess.run([sys.executable, "-c", code, cluster.folder], check=False)
    server = server_of(cluster)
    assert server
    with cluster.running():
        assert server_of(cluster) == server
    assert server_of(cluster) is None


def test_a_killed_server_comes_back_at_the_same_address_with_its_data(cluster):
    def restarted():
        with suppress(StartupError):  # The old server's processes take a moment to go.
            cluster.start()
            return server_of(cluster) != killed

    with cluster.running():
        url, killed = cluster.url, server_of(cluster)
        with psycopg.connect(url) as connection:
            connection.execute("CREATE TABLE kept AS SELECT 42 AS answer")
        os.kill(killed, signal.SIGKILL)
        eventually(restarted)
        assert cluster.url == url
        assert ask(cluster, "SELECT answer FROM kept") == 42


@pytest.mark.skipif(sys.platform != "linux", reason="It reads /proc.")
def test_it_starts_when_a_dead_servers_process_number_has_been_reused(cluster):
    lock_file = cluster.data / "postmaster.pid"
    with cluster.running():
        _, rest = lock_file.read_text().split("\n", 1)
        remove_if_stale(lock_file)
        assert lock_file.exists()

    owner = cluster.data.stat().st_uid
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE, user=owner) as bystander:
        lock_file.write_text(f"{bystander.pid}\n{rest}")
        os.chown(lock_file, owner, -1)
        with cluster.running():
            assert ask(cluster, "SELECT 1") == 1
        assert bystander.poll() is None


def test_a_copied_folder_does_not_reach_the_original_server(cluster, tmp_path):
    with cluster.running():
        copy = Cluster(tmp_path, durable=False)
        copy.socket_link.symlink_to(cluster.socket_link.readlink())
        copy.data.mkdir()
        (copy.data / "PG_VERSION").write_text("12\n")  # So it fails if it tries to start a server of its own.
        with pytest.raises(StartupError, match="Install PostgreSQL 12 again"), copy.running():
            pass
        assert ask(cluster, "SELECT 1") == 1


def test_a_change_of_major_version_comes_with_its_steps(tmp_path, monkeypatch):
    def install(*versions):
        for version in versions:
            (folder := tmp_path / str(version)).mkdir(exist_ok=True)
            (folder / "initdb").write_text(f"#!/bin/sh\necho 'initdb (PostgreSQL) {version}.1'")
            (folder / "initdb").chmod(0o700)
        monkeypatch.setenv("PATH", os.pathsep.join(str(tmp_path / str(version)) for version in versions))
        return Cluster(tmp_path / "my site")

    monkeypatch.setattr(postgres, "USUAL_PLACES", [])
    data = install().data
    data.mkdir(parents=True)
    (data / "PG_VERSION").write_text("15\n")
    steps = (
        f"  npi-reporter backup '{data}-15.zip' &&\n"
        f"  mv '{data}' '{data}-15' &&\n"
        f"  npi-reporter restore '{data}-15.zip'"
    )
    assert install(14, 15).advice() == ""
    assert install(17, 15).advice().endswith(steps)
    with pytest.raises(StartupError, match="Install PostgreSQL 15 again") as refusal:
        install(17).start()
    assert steps in str(refusal.value)
