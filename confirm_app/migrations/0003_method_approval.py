"""Methods can be approved, renamed and retired. A site that is already in use does not yet require approval."""

import django.db.models.deletion
import django.utils.timezone
from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations, models


def keep_working_as_before(apps: Apps, schema_editor: object) -> None:
    if any(apps.get_model("confirm_app", name).objects.exists() for name in ("User", "AuditEvent")):
        apps.get_model("confirm_app", "SitePolicy").objects.create(approved_methods_only=False)


class Migration(migrations.Migration):
    dependencies = [
        ("confirm_app", "0002_results_packed_with_zstandard"),
    ]

    operations = [
        migrations.CreateModel(
            name="SitePolicy",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("approved_methods_only", models.BooleanField(default=True)),
            ],
            options={
                "verbose_name_plural": "site policies",
            },
        ),
        migrations.AddField(
            model_name="method",
            name="former_names",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="method",
            name="retired",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="method",
            name="retired_versions",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.CreateModel(
            name="MethodApproval",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("compared_with", models.PositiveIntegerField(null=True)),
                ("name", models.CharField(max_length=320)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("digest", models.CharField(max_length=64)),
                ("second_factor", models.BooleanField(default=False)),
                (
                    "signer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "version",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="approval",
                        to="confirm_app.methodversion",
                    ),
                ),
            ],
        ),
        migrations.RunPython(keep_working_as_before, migrations.RunPython.noop),
    ]
