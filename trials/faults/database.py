"""Watching the site's jobs and transactions from its database."""

from typing import Any

from django.db import OperationalError, connection

from reporting.jobs import SILENCE
from trials.faults.counts import eventually


def rows(query: str, *values: object) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query, values or None)
        return [] if cursor.description is None else cursor.fetchall()


def reconnect() -> None:
    def answers() -> bool:
        connection.close()
        try:
            return bool(rows("SELECT 1"))
        except OperationalError:
            return False

    eventually(answers, "the database")


def record_starts() -> None:
    """Have the database note in `starts` each time that a worker takes a job. `ticks` is for `rigged.tick`."""
    rows("""
        CREATE TABLE starts (job bigint, task text, args jsonb, worker bigint);
        CREATE TABLE ticks (time bigint);
        CREATE FUNCTION note_start() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            INSERT INTO starts VALUES (NEW.id, substring(NEW.task_name from '[^.]*$'), NEW.args, NEW.worker_id);
            RETURN NULL;
        END $$;
        CREATE TRIGGER note_start AFTER UPDATE OF status ON procrastinate_jobs
        FOR EACH ROW WHEN (NEW.status = 'doing') EXECUTE FUNCTION note_start()
    """)


def starts_of(task: str) -> int:
    return len(rows("SELECT FROM starts WHERE task = %s", task))


def unfinished(task: str = "") -> int:
    """How many jobs of this name are left. With no name, of all that are not periodic."""
    if task:
        return len(rows("SELECT FROM procrastinate_jobs WHERE task_name LIKE %s", f"%{task}"))
    return len(rows("SELECT FROM procrastinate_jobs WHERE NOT args ? 'timestamp'"))


def jobs_in_hand() -> set[int]:
    """Those that are not periodic, and that a living process is in the middle of."""
    query = """
        SELECT job.id FROM procrastinate_jobs job
        JOIN pg_locks ON locktype = 'advisory' AND objid = hashtext('npi-reporter job ' || job.id)::oid
        WHERE status = 'doing' AND NOT args ? 'timestamp'
    """
    return {pk for (pk,) in rows(query)}


def is_writing_to(table: str) -> bool:
    """Whether a transaction has written to this table, and has yet to commit."""
    return bool(rows("SELECT FROM pg_locks WHERE relation = %s::regclass AND mode = 'RowExclusiveLock'", table))


def silent_workers() -> int:
    return len(rows("SELECT FROM procrastinate_workers WHERE last_heartbeat < now() - %s", SILENCE))
