"""Seals on rows and on candidate peaks, and the outcomes of verifications."""

import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("confirm_app", "0003_method_approval"),
    ]

    operations = [
        migrations.CreateModel(
            name="Seal",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                ("table", models.CharField(blank=True, db_index=True, max_length=100)),
                ("data", models.BinaryField()),
                ("digest", models.CharField(max_length=32)),
                ("event", models.BigIntegerField(db_index=True, null=True)),
            ],
        ),
        migrations.AddField(
            model_name="share",
            name="digest",
            field=models.CharField(blank=True, max_length=32),
        ),
        migrations.AddField(
            model_name="storeddetection",
            name="digest",
            field=models.CharField(default="", max_length=32),
        ),
        migrations.CreateModel(
            name="Verification",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("started_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("known_head", models.CharField(blank=True, max_length=90)),
                ("chain_head", models.CharField(blank=True, max_length=90)),
                ("last_batch", models.BigIntegerField(null=True)),
                ("faults", models.JSONField(default=list)),
                ("fault_count", models.PositiveIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                ("finished_at", models.DateTimeField(null=True)),
                (
                    "started_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
    ]
