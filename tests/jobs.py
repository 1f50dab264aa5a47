from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from reporting import jobs


def run_jobs():
    """Run the real worker until the queue is empty. A job that is waiting to be tried again is due at once."""
    with connection.cursor() as cursor:
        cursor.execute("UPDATE procrastinate_jobs SET scheduled_at = NULL WHERE status = 'todo'")
    # In a thread of its own, because Playwright keeps an event loop in this one.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(jobs.work, wait=False, listen_notify=False, install_signal_handlers=False).result()
