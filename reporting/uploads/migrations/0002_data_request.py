from django.db import migrations, models

KINDS = [
    ("bills", "Bills"),
    ("logger", "Logger"),
    ("materials", "Materials"),
    ("wastewater", "Wastewater"),
    ("report", "Report"),
    ("request", "Request"),
]


class Migration(migrations.Migration):
    dependencies = [("uploads", "0001_initial")]

    operations = [
        migrations.AlterField(model_name=model, name="kind", field=models.CharField(choices=KINDS, max_length=20))
        for model in ("layout", "upload")
    ]
