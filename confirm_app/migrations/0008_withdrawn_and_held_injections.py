"""Injections that are withdrawn or held back, those that a worklist names, and ions in the rows of marker sets."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("confirm_app", "0007_form_answers"),
    ]

    operations = [
        migrations.AddField(
            model_name="injection",
            name="in_worklist",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name="injection",
            name="presence",
            field=models.CharField(
                blank=True,
                choices=[("", "Present"), ("held", "Held"), ("withdrawn", "Withdrawn")],
                db_default="",
                default="",
                max_length=12,
            ),
        ),
    ]
