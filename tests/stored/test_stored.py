"""What each release stored opens whole in this version. The folders hold simulated data, and are never remade."""

import json
import shutil
import zipfile

import pytest

from tests.stored.make import HERE, KEYS
from tests.support.users import PASSWORD

FORMATS = ["format-1", "format-2", "format-3", "format-4"]
UNSEALED = ["format-1", "format-2"]
PACKAGES = sorted(path.relative_to(HERE).as_posix() for path in HERE.glob("*/*.zip") if path.stem != "site")

SEALED_BY_THE_UPGRADE = """
    from django.db import transaction
    from confirm_app.audit.sealed_records import seal_faults
    from confirm_app.models import AuditEvent, Signature

    with transaction.atomic():
        Signature.objects.filter(pk=1).update(second_factor=True)
        result = [AuditEvent.objects.filter(action="records.sealed").count(), *seal_faults()]
        transaction.set_rollback(True)
"""


def test_every_folder_is_tried():
    assert sorted(path.parent.name for path in HERE.glob("*/site.zip")) == FORMATS


@pytest.mark.parametrize("package", PACKAGES)
def test_a_stored_package_verifies(new_site, package):
    assert "Intact" in new_site().manage("verify_package", HERE / package).stdout


@pytest.fixture(params=["data folder", "backup", "backup on PostgreSQL"])
def reopened(request, name, new_site, tmp_path):
    """A restore loads the rows into the tables of their own time, and then migrates them."""
    database = {}
    if request.param.endswith("PostgreSQL"):
        database["DATABASE_URL"] = request.getfixturevalue("postgresql").new_database()
    site, unpacked = new_site(**KEYS, **database), tmp_path / "unpacked"
    shutil.unpack_archive(HERE / name / "site.zip", unpacked)
    if request.param.startswith("backup"):
        site.manage("restore", unpacked)
    else:
        shutil.copytree(unpacked / "files", site.data / "files")
        shutil.copy(unpacked / "msconfirm.sqlite3", site.data)
        if (key := zipfile.Path(next(unpacked.glob("snapshots/*.zip")), "keys/signing.key")).exists():
            (site.data / "signing.key").write_bytes(key.read_bytes())
    return site.start()


@pytest.mark.slow
@pytest.mark.parametrize("name", FORMATS)
def test_a_stored_site_opens_whole(reopened, name, tmp_path):
    reopened.manage("verify_audit")
    assert reopened.python(SEALED_BY_THE_UPGRADE) == [
        int(name in UNSEALED),
        "The record of signature 1 was changed outside the software.",
    ]
    assert reopened.python(f"""
        from confirm_app.models import User
        result = User.objects.get(username="analyst").check_password({PASSWORD!r})
    """)

    api, browser = reopened.api(), reopened.session("auditor")
    results = api.get("/api/v1/batches/1/results/").json()["results"]
    verdicts = sorted([result["file"], result["analyte"], result["verdict"]] for result in results if result["verdict"])
    assert verdicts == json.loads((HERE / name / "verdicts.json").read_text())
    assert all(result["approved"] for result in results)
    assert sum(result["manual"] for result in results) == 2
    for result in results:
        assert browser.get(f"/results/{result['id']}/", allow_redirects=False).status_code == 200
        assert api.get(f"/api/v1/results/{result['id']}/signals/").status_code == 200

    reference = next(result for result in results if result["role"] == "reference" and result["ions"][0]["area"])
    query = {"method": 1, "analyte": reference["analyte"], "measure": "area"}
    points = api.get("/api/v1/trends/", params=query).json()["points"]
    assert [point["value"] for point in points if point["result"] == reference["id"]] == [reference["ions"][0]["area"]]

    reports = api.get("/api/v1/batches/1/reports/").json()["results"]
    assert {report["state"] for report in reports} == {"current", "superseded"}
    with zipfile.ZipFile(HERE / name / "package.zip") as package:
        issued = {package.read(path) for path in package.namelist() if path.startswith("reports/")}
    assert {api.get(f"/api/v1/reports/{report['id']}/pdf/").content for report in reports} == issued

    last_sample = max(sample["id"] for sample in api.get("/api/v1/samples/").json()["results"])
    for record in ("batches/1", f"samples/{last_sample}"):
        (tmp_path / "again.zip").write_bytes(api.get(f"/api/v1/{record}/package/").content)
        assert "Intact" in reopened.manage("verify_package", tmp_path / "again.zip").stdout
