"""Samples, and what people state about them."""

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("confirm_app", "0009_accepted_in_grid"),
    ]

    operations = [
        migrations.AlterField(
            model_name="feedentry",
            name="type",
            field=models.CharField(
                choices=[
                    ("batch.processed", "Processed"),
                    ("batch.failed", "Failed"),
                    ("batch.approved", "Approved"),
                    ("batch.amended", "Reopened for amendment"),
                    ("conclusion.approved", "A sample's conclusions approved"),
                    ("conclusion.withdrawn", "A sample's conclusions withdrawn"),
                ],
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="Reinjection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("analytes", models.JSONField(default=list)),
                ("reason", models.TextField()),
                ("made_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "injection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replacing",
                        to="confirm_app.injection",
                    ),
                ),
                (
                    "made_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "replaces",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="replaced", to="confirm_app.injection"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Sample",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sample_id", models.CharField(blank=True, db_index=True, max_length=255)),
                ("dispute", models.TextField(blank=True)),
                ("announced", models.CharField(blank=True, max_length=64)),
                ("unexamined", models.BooleanField(default=False)),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="samples", to="confirm_app.batch"
                    ),
                ),
                (
                    "joined_to",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="joined",
                        to="confirm_app.sample",
                    ),
                ),
                (
                    "lone_injection",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="confirm_app.injection",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="SampleFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=255)),
                ("sha256", models.CharField(max_length=64)),
                ("size", models.BigIntegerField()),
                ("description", models.TextField(blank=True)),
                ("attached_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("withdrawn", models.BooleanField(default=False)),
                (
                    "attached_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "sample",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="files", to="confirm_app.sample"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="SamplePair",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("paired_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "a",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="pair_as_a", to="confirm_app.sample"
                    ),
                ),
                (
                    "b",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="pair_as_b", to="confirm_app.sample"
                    ),
                ),
                (
                    "paired_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Settlement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("analyte", models.CharField(max_length=200)),
                ("basis", models.JSONField()),
                ("injections", models.JSONField()),
                ("reason", models.TextField()),
                ("made_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "made_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "sample",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="settlements", to="confirm_app.sample"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(
                condition=models.Q(("dispute", ""), _negated=True), fields=["id"], name="sample_disputed"
            ),
        ),
        migrations.AddConstraint(
            model_name="sample",
            constraint=models.UniqueConstraint(
                condition=models.Q(("sample_id", ""), _negated=True),
                fields=("batch", "sample_id"),
                name="one_sample_an_id",
            ),
        ),
    ]
