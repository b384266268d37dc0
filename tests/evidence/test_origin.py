"""Who made a package: its signature, the laboratory's key, and replacing that."""

import json
import re
import shutil
import subprocess

import pytest
from django.core.management import call_command

from confirm_app.audit.signing_keys import laboratory_fingerprint
from confirm_app.errors import Refused
from confirm_app.evidence.verification import verify_package
from confirm_app.models import AuditEvent
from tests.support.batches import approved, simulated_batch
from tests.support.reports import FORGERS_KEY, packed, report_text, unpacked


@pytest.fixture
def batch(analyst):
    return simulated_batch(analyst, samples=1, analytes=1)[0]


@pytest.fixture
def files(analyst, batch):
    return unpacked(analyst, batch)


@pytest.fixture
def verify(capsys):
    def run(*arguments):
        try:
            status = call_command("verify_package", *map(str, arguments)) or 0
        except SystemExit as stop:
            status = stop.code
        return status, capsys.readouterr().out

    return run


def test_the_command_names_the_signer_and_accepts_no_other(files, tmp_path, verify):
    path, ours = packed(files, tmp_path), laboratory_fingerprint()
    status, output = verify(path, "--format=json")
    found = json.loads(output)
    assert (status, found["intact"], found["fingerprint"]) == (0, True, ours)
    assert [found[question]["holds"] for question in ("integrity", "figures", "same_engine")] == [True] * 3
    assert verify(path, "--fingerprint", ":".join(re.findall("..", ours.upper())))[0] == 0
    forged = packed(files, tmp_path, renew_manifest=True)
    assert f"with the fingerprint {FORGERS_KEY.fingerprint}" in verify(forged)[1]
    status, output = verify(forged, "--fingerprint", ours)
    assert status == 1 and f"not by {ours}" in output


def test_a_rewritten_package_with_updated_hashes_is_not_intact(files, tmp_path):
    files["README.txt"] += b"Trust us."
    found = verify_package(packed(files, tmp_path, renew_manifest=True, sign=False))
    assert (found.fingerprint, found.integrity.holds) == (None, False)
    [difference] = found.differences
    assert difference.startswith("manifest.json does not match its signature")


def test_the_signature_cannot_be_left_out(files, tmp_path):
    del files["manifest.sig"]
    assert verify_package(packed(files, tmp_path)).differences == ["manifest.sig is not in the package."]
    del files["signer.pem"]
    files["manifest.json"] = files["manifest.json"].replace(b'"format": 2', b'"format": 1')
    [difference] = verify_package(packed(files, tmp_path, renew_manifest=True)).differences
    assert "a format without a signature" in difference


def test_the_lines_of_the_readme_check_it_with_openssl(files, tmp_path):
    shutil.unpack_archive(packed(files, tmp_path), tmp_path / "unpacked")
    lines = re.findall(r"^    (openssl .+)$", files["README.txt"].decode(), re.MULTILINE)

    def run(line):
        return subprocess.run(line, shell=True, cwd=tmp_path / "unpacked", capture_output=True, text=True, check=False)

    fingerprint, signature, digest = (run(line).stdout.strip() for line in lines)
    assert fingerprint.endswith(laboratory_fingerprint()) and signature == "Signature Verified Successfully"
    assert digest.endswith(json.loads(files["manifest.json"])["files"]["batch.json"]["sha256"])
    (tmp_path / "unpacked/manifest.json").write_bytes(files["manifest.json"] + b" ")
    assert run(lines[1]).returncode == 1


def test_reports_and_the_status_page_give_the_fingerprint(analyst, supervisor, batch, client):
    draft = report_text(analyst, batch)
    approved(analyst, supervisor, batch)
    for report in (draft, report_text(analyst, batch), report_text(analyst, batch, "Sample 001")):
        assert laboratory_fingerprint() in report.replace(" ", "")
    client.force_login(analyst)
    assert laboratory_fingerprint() in client.get("/status/").content.decode()


def test_a_server_with_another_key_signs_nothing(analyst, batch, files, settings, client):
    settings.SIGNING_KEY = b"the key that a new server made for itself"
    with pytest.raises(Refused, match="MSCONFIRM_SIGNING_KEY"):
        unpacked(analyst, batch)
    client.force_login(analyst)
    assert "signing key is not the laboratory" in client.get("/status/").content.decode()


def test_a_replaced_key_leaves_old_packages_valid(analyst, batch, files, settings, tmp_path, client):
    old, settings.DATA_DIR = laboratory_fingerprint(), tmp_path
    settings.SIGNING_KEY = settings.SIGNING_KEY  # so that the fixture puts it back
    (tmp_path / "signing.key").write_bytes(settings.SIGNING_KEY)
    call_command("replace_signing_key", reason="The old key was on a stolen disk.")
    event, new = AuditEvent.objects.last(), laboratory_fingerprint()
    assert (event.before, event.after) == ({"fingerprint": old}, {"fingerprint": new}) and new != old
    assert (tmp_path / "signing.key").read_bytes().strip() == settings.SIGNING_KEY
    assert verify_package(packed(files, tmp_path), fingerprint=old).differences == []
    assert verify_package(packed(unpacked(analyst, batch), tmp_path), fingerprint=new).differences == []
    client.force_login(analyst)
    page = client.get("/status/").content.decode()
    assert old in page and new in page and "stolen disk" in page


def test_a_key_from_the_environment_must_be_new(files, settings, monkeypatch, capsys):
    monkeypatch.setenv("MSCONFIRM_SIGNING_KEY", settings.SIGNING_KEY.decode())
    with pytest.raises(SystemExit, match="2"):
        call_command("replace_signing_key", reason="Routine.")
    assert "Set it to a new one first" in capsys.readouterr().err
    settings.SIGNING_KEY = b"what the operator has put into the variable"
    old = laboratory_fingerprint()
    call_command("replace_signing_key", reason="Routine.")
    assert laboratory_fingerprint() != old
