"""Migration 0016 calls the present engine, so a change of the engine could alter what an upgrade stores."""

import shutil

from tests.stored.make import HERE, KEYS

STORED_AND_MADE_AGAIN = """
    from importlib import import_module

    import msgspec
    from django.db import connection, transaction
    from django.db.migrations.loader import MigrationLoader

    apps = MigrationLoader(connection).project_state(("confirm_app", "0015_trends")).apps
    rows = apps.get_model("confirm_app", "TrendFigures").objects

    def figures():
        return {f"{row.batch_id} {row.analyte}": msgspec.msgpack.decode(row.data) for row in rows.all()}

    with transaction.atomic():
        stored = figures()
        rows.all().delete()
        import_module("confirm_app.migrations.0016_trend_figures_of_existing_batches").make_figures(apps, None)
        result = stored, figures()
"""


def test_the_migration_makes_the_figures_that_processing_stored_in_format_4(new_site, tmp_path):
    site = new_site(**KEYS)
    shutil.unpack_archive(HERE / "format-4" / "site.zip", tmp_path / "unpacked")
    site.data.mkdir(exist_ok=True)
    shutil.copy(tmp_path / "unpacked" / "msconfirm.sqlite3", site.data)

    stored, made = site.python(STORED_AND_MADE_AGAIN)

    assert stored
    assert made == stored
