from importlib import import_module

from django.apps import AppConfig


class SubmissionsConfig(AppConfig):
    name = "reporting.submissions"

    def ready(self) -> None:
        import_module(f"{self.name}.workflow")  # It listens for edits, in the worker as in the web server.
