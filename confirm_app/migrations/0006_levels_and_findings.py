"""Levels and factors of injections, the role wash, and the finding and amount of results."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("confirm_app", "0005_seal_existing_records"),
    ]

    operations = [
        migrations.AddField(
            model_name="injection",
            name="cutoff_factor",
            field=models.FloatField(db_default=1.0, default=1.0),
        ),
        migrations.AddField(
            model_name="injection",
            name="dilution",
            field=models.FloatField(db_default=1.0, default=1.0),
        ),
        migrations.AddField(
            model_name="injection",
            name="level",
            field=models.CharField(blank=True, db_default="", default="", max_length=200),
        ),
        migrations.AddField(
            model_name="result",
            name="amount",
            field=models.TextField(blank=True, db_default="", default=""),
        ),
        migrations.AddField(
            model_name="result",
            name="concentration",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="result",
            name="finding",
            field=models.CharField(blank=True, db_default="", default="", max_length=16),
        ),
        migrations.AlterField(
            model_name="injection",
            name="role",
            field=models.CharField(
                choices=[
                    ("sample", "Sample"),
                    ("reference", "Reference"),
                    ("blank", "Blank"),
                    ("negative_control", "Negative control"),
                    ("positive_control", "Positive control"),
                    ("wash", "Wash"),
                ],
                max_length=20,
            ),
        ),
        migrations.AddIndex(
            model_name="result",
            index=models.Index(fields=["batch", "finding"], name="result_by_finding"),
        ),
    ]
