from django.apps import AppConfig


class ImpactConfig(AppConfig):
    name = "reporting.impact"

    def ready(self) -> None:
        from factors.drafts import preview_wanted
        from reporting.impact.tasks import start_preview

        preview_wanted.connect(start_preview)
