"""No table changes. Version 1.0 cannot unpack the results that are stored from here on, and this makes it refuse."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("confirm_app", "0001_initial")]
