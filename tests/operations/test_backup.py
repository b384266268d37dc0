import hashlib
import io
import os
import shutil
import zipfile

import pytest

from tests.support import lab
from tests.support.site import Site
from tests.support.vendor_files import from_instruments, stand_in

pytestmark = pytest.mark.slow

EVERY_ROW = """
    from django.apps import apps
    models = [m for m in apps.get_app_config("confirm_app").get_models(True) if m.__name__ not in ("Heartbeat", "Job")]
    result = {
        model.__name__: [
            [bytes(value).hex() if isinstance(value, bytes | memoryview) else value for value in row]
            for row in model._base_manager.order_by("pk").values_list()
        ]
        for model in models
    }
"""


@pytest.fixture(scope="module")
def saved(tmp_path_factory, simulated):
    """A site with a judged batch, backed up while it ran into `saved.backup`."""
    site = Site(tmp_path_factory.mktemp("saved"))
    try:
        site.start().create_user("analyst")
        site.batch_id = lab.upload(site, simulated)
        site.wait_for_jobs()
        site.backup = site.folder / "backup"
        site.manage("backup", site.backup)
    finally:
        site.stop()
    return site


def test_a_laboratory_moves_to_postgresql_and_back(saved, new_site, postgresql, simulated, tmp_path):
    moved = new_site(DATABASE_URL=postgresql.new_database())
    moved.manage("migrate")  # as Compose does before anything else
    assert "verified" in moved.manage("restore", saved.backup).stdout
    assert moved.python(EVERY_ROW) == saved.python(EVERY_ROW)
    for key in ("audit.key", "signing.key"):
        assert (moved.data / key).read_text() == (saved.data / key).read_text()

    moved.start()
    lab.assert_judged_once(moved, lab.upload(moved, simulated), simulated)
    moved.manage("backup", tmp_path / "again")
    back = new_site()
    back.manage("restore", tmp_path / "again")
    assert back.python(EVERY_ROW) == moved.python(EVERY_ROW)


def test_a_second_run_copies_no_file_again(saved, tmp_path):
    again = shutil.copytree(saved.backup, tmp_path / "again")
    assert "(0 new)" in saved.manage("backup", again).stdout
    assert len(list(again.glob("snapshots/*"))) == 2


@pytest.mark.skipif(os.name == "nt", reason="Windows has no permission bits")
def test_only_their_owner_can_read_the_snapshot_and_the_restored_key(saved, new_site):
    site = new_site()
    site.manage("restore", saved.backup)
    (snapshot,) = saved.backup.glob("snapshots/*")
    assert [path.stat().st_mode & 0o777 for path in (snapshot, site.data / "audit.key")] == [0o600, 0o600]


def test_a_site_with_records_is_never_overwritten(saved):
    done = saved.manage("restore", saved.backup, check=False)
    assert (done.returncode, "already has records" in done.stderr) == (2, True)


def test_a_damaged_backup_is_refused_and_a_sound_one_can_follow(saved, new_site, simulated, tmp_path):
    site, sha256 = new_site(), simulated.sha256("reference.mzML")
    damaged = shutil.copytree(saved.backup, tmp_path / "damaged")
    (damaged / "files" / sha256[:2] / sha256).write_bytes(b"rot")
    assert f"{sha256} is damaged" in site.manage("restore", damaged, check=False).stderr
    without = new_site().manage("restore", damaged, "--skip-damaged", check=False)
    assert (without.returncode, f"({sha256}) is missing" in without.stdout + without.stderr) == (1, True)
    (snapshot,) = damaged.glob("snapshots/*")
    snapshot.write_bytes(snapshot.read_bytes()[:5000])
    assert f"{snapshot.name} is damaged" in site.manage("restore", damaged, check=False).stderr
    assert "holds no backup" in site.manage("restore", tmp_path, check=False).stderr
    site.manage("restore", saved.backup)


def test_another_audit_key_in_the_environment_is_refused(saved, new_site):
    done = new_site(MSCONFIRM_AUDIT_KEY="k" * 40).manage("restore", saved.backup, check=False)
    assert (done.returncode, "not the backup's key" in done.stderr) == (2, True)


def test_a_backup_names_the_files_that_the_site_has_lost(saved, new_site, simulated, tmp_path):
    site = new_site()
    shutil.copytree(saved.data, site.data)
    lost, rotten = simulated.sha256("blank_1.mzML"), simulated.sha256("reference.mzML")
    (site.data / "files" / lost[:2] / lost).unlink()
    (site.data / "files" / rotten[:2] / rotten).write_bytes(b"rot")
    done = site.manage("backup", tmp_path / "backup", check=False)
    assert done.returncode == 1
    assert f"{lost} is missing" in done.stderr
    assert f"{rotten} is damaged" in done.stderr
    assert new_site().manage("restore", tmp_path / "backup", check=False).returncode == 1


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_backup_shows_one_moment_while_others_write(new_site, request, tmp_path, database):
    url = {"DATABASE_URL": request.getfixturevalue("postgresql").new_database()} if database == "postgresql" else {}
    site = new_site(**url)
    site.manage("migrate")
    site.python(f"""
        from concurrent.futures import ThreadPoolExecutor
        from pathlib import Path
        from confirm_app.actions.accounts import create_user
        from confirm_app.operations.backup import tables, writing

        def dump_after_a_write(model, dump=tables.dump):
            with ThreadPoolExecutor() as pool:
                pool.submit(create_user, actor=None, username=model._meta.db_table, role="analyst").result(60)
            return dump(model)

        create_user(actor=None, username="earlier", role="analyst")
        tables.dump = dump_after_a_write
        writing.back_up(Path({str(tmp_path / "backup")!r}))
    """)
    restored = new_site()
    restored.manage("restore", tmp_path / "backup")
    rows = restored.python(EVERY_ROW)
    assert (len(rows["User"]), len(rows["AuditEvent"])) == (1, 1)


def test_a_backup_says_when_the_key_that_it_saved_is_not_the_trails(new_site, tmp_path):
    site = new_site()
    site.create_user("analyst")
    site.environment["MSCONFIRM_AUDIT_KEY"] = "k" * 40
    done = site.manage("backup", tmp_path / "backup", check=False)
    assert (done.returncode, "MSCONFIRM_AUDIT_KEY" in done.stderr) == (1, True)


def test_vendors_files_come_back_on_a_site_without_a_converter(new_site, simulated, tmp_path):
    site, parts = new_site(MSCONFIRM_CONVERTER=stand_in()), from_instruments(simulated.folder)
    site.start()
    api = site.api("analyst")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for path, content in parts.items():
            archive.writestr(path, content)
    asked = {"name": "Simulated", "method": lab.post_method(api, simulated)}
    assert api.post("/api/v1/batches/", asked, files={"files": ("run.zip", packed.getvalue())}).status_code == 202
    site.wait_for_jobs()
    site.manage("backup", tmp_path / "backup")
    back = new_site()
    assert "verified" in back.manage("restore", tmp_path / "backup").stdout
    for content in parts.values():
        sha256 = hashlib.sha256(content).hexdigest()
        assert (back.data / "files" / sha256[:2] / sha256).read_bytes() == content
