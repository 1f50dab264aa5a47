"""A facility's tick was stored under its label, and is now stored under its field's name."""

from django.db import migrations

FIELDS = {
    "facility-name": "name",
    "first-day-of-the-period": "start",
    "last-day-of-the-period": "end",
    "industry-manuals": "industry",
    "registered-business-name": "business_name",
    "abn-or-acn": "business_number",
    "street-address": "street",
    "suburb-or-town": "suburb",
    "anzsic-class": "anzsic",
    "main-activities": "main_activities",
    "public-contact": "public_contact",
    "technical-contact": "technical_contact",
}
RENAME = "UPDATE exports_tick SET value = %s WHERE value = %s"


class Migration(migrations.Migration):
    dependencies = [("exports", "0001_initial")]

    operations = [
        migrations.RunSQL(
            [(RENAME, [field, label]) for label, field in FIELDS.items()],
            [(RENAME, [label, field]) for label, field in FIELDS.items()],
        )
    ]
