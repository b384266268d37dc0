"""Seals the records that a site already has, and notes that in its audit trail."""

from django.apps.registry import Apps
from django.db import migrations


def seal(apps: Apps, schema_editor: object) -> None:
    from confirm_app.audit.upgrade import seal_existing_records

    seal_existing_records(apps)


class Migration(migrations.Migration):
    dependencies = [("confirm_app", "0004_seals"), ("otp_totp", "0003_add_timestamps")]

    operations = [migrations.RunPython(seal)]
