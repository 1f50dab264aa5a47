import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [("submissions", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="Recheck",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("method", models.PositiveSmallIntegerField()),
                (
                    "differences",
                    models.JSONField(default=list, help_text="Each is a figure's name, and its value then and now."),
                ),
                (
                    "errors",
                    models.JSONField(
                        default=list, help_text="The questions and other errors that the method now raises."
                    ),
                ),
                (
                    "submission",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rechecks",
                        to="submissions.submission",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("submission", "method"), name="one_recheck_for_each_method")
                ]
            },
        )
    ]
