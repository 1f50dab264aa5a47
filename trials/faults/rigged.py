"""The `npi-reporter` command, with some jobs of the trials’ own. Its workers import this module as they start."""

import ctypes
import os
import signal
import sys

import django
from procrastinate.contrib.django import app

from config.cli import main

if not os.environ.get("DATABASE_URL"):
    sys.exit("This is for a trial to run, on the trial's own database.")
django.setup()

from reporting import jobs  # noqa: E402
from trials.faults import database  # noqa: E402


@app.periodic(cron="* * * * * */10")
@jobs.job("tick", jobs.Queue.DEFAULT)
def tick(timestamp: int) -> None:
    database.rows("INSERT INTO ticks VALUES (%s)", timestamp)


@jobs.job("hog", jobs.Queue.SLOW)
def hog(seconds: int) -> None:
    """Keep the interpreter's lock, as a long calculation in C does, so that no heartbeat is sent."""
    ctypes.PyDLL(None).sleep(seconds)


def _die() -> None:
    os.kill(os.getpid(), signal.SIGKILL)


lethal = jobs.job("lethal", jobs.Queue.DEFAULT)(_die)
lethal_but_finite = jobs.job("finite", jobs.Queue.SLOW, give_up=lambda: None)(_die)

if __name__ == "__main__":
    sys.exit(main())
