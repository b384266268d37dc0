"""Large, many and broken uploads."""

import json
from dataclasses import replace
from io import StringIO

import psutil
import pytest
from django.core.management import call_command
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from confirm_app import jobs, storage
from confirm_app.api import parsing
from confirm_app.models import Batch
from tests.support.api import WADA, batch_files, fields_at_fault, file_of, verdicts_of
from tests.support.lab import simulate
from tests.support.vendor_files import from_instruments, stand_in, true_verdicts


def test_120_files_in_one_request_give_what_evaluate_gives(api, tmp_path):
    simulated = simulate(tmp_path, samples=116, analytes=2, points=120)
    files, method = batch_files(tmp_path), api.add_method(tmp_path).json()["id"]
    sent = api.post("batches/", {"name": "Large", "method": method, "files": files})
    assert (sent.status_code, sent.json()["progress"]["total"]) == (202, 120)
    jobs.run_pending()
    results, printed = api.every(f"{sent['Location']}results/"), StringIO()
    call_command("evaluate", tmp_path, standard=WADA, format="json", jobs=1, stdout=printed, stderr=StringIO())
    expected = json.loads(printed.getvalue())["results"]

    assert verdicts_of(results) == verdicts_of(expected) == simulated.verdicts
    assert [{name: result[name] for name in row} for result, row in zip(results, expected, strict=True)] == expected


def test_files_wait_on_disk_and_closed(api, method, settings, monkeypatch):
    spooled, held_open, put = [], [], storage.put

    def note(*arguments, **options):
        if not spooled:
            spooled.extend(settings.FILE_UPLOAD_TEMP_DIR.glob("*/*"))
            held_open.extend(f for f in psutil.Process().open_files() if f.path in map(str, spooled))
        return put(*arguments, **options)

    monkeypatch.setattr(storage, "put", note)
    files = [file_of(f"{number}.mzML", b"%d" % number) for number in range(30)]
    assert api.post("batches/", {"name": "Many", "method": method, "files": files}).status_code == 202
    assert (len(spooled), len(held_open), [path for path in spooled if path.parent.exists()]) == (30, 1, [])


@pytest.mark.parametrize("lost_bytes", [20, 5000, 250_000])
def test_a_form_without_its_end_makes_no_batch(api, method, simulated, lost_bytes):
    body = encode_multipart(BOUNDARY, {"name": "Cut", "method": method, "files": batch_files(simulated.folder)})
    refused = api.generic("POST", "batches/", body[:-lost_bytes], MULTIPART_CONTENT)
    assert fields_at_fault(refused, 400) == [] and "interrupted" in refused.json()["detail"]
    assert not Batch.objects.exists()


def test_limits(api, method, simulated, settings, monkeypatch):
    def send():
        return api.post("batches/", {"name": "Large", "method": method, "files": batch_files(simulated.folder)})

    settings.DATA_UPLOAD_MAX_NUMBER_FILES = 3
    assert fields_at_fault(send(), 413) == ["files"]
    monkeypatch.setattr(parsing, "LIMITS", replace(parsing.LIMITS, file_bytes=50_000))
    refused = send()
    assert fields_at_fault(refused, 413) == ["files"] and "blank_1.mzML" in refused.json()["detail"]
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 1000
    assert fields_at_fault(api.post_json("checks/", ["x" * 1000]), 413) == []
    assert fields_at_fault(api.post("batches/", {"name": "x" * 2000}), 413) == []
    settings.DISK_RESERVE_BYTES = 2**62
    assert fields_at_fault(send(), 507) == []
    assert not Batch.objects.exists()


@pytest.mark.parametrize(
    ("parameter", "name"),
    [
        ('filename="Prüfung 1.mzML"'.encode(), "Prüfung 1.mzML"),
        (b"filename*=UTF-8''Pr%C3%BCfung.mzML", "Prüfung.mzML"),
        (rb'filename="D:\Data\run.mzML"', "run.mzML"),
        (b'filename="../../run.mzML"', "run.mzML"),
        (b'filename="blank&reg_1.mzML"', "blank&reg_1.mzML"),
        ('filename="尿\u30001.mzML"'.encode(), "尿\u30001.mzML"),
        ('filename="5\u00a0ng.mzML"'.encode(), "5\u00a0ng.mzML"),
        (b"filename*=UTF-8''run%00%0A.mzML", "run.mzML"),
    ],
)
def test_file_names_as_clients_send_them(api, method, parameter, name):
    body = encode_multipart(BOUNDARY, {"name": "Names", "method": method, "files": file_of("x.mzML", b"?")})
    sent = api.generic("POST", "batches/", body.replace(b'filename="x.mzML"', parameter), MULTIPART_CONTENT)
    assert [injection["file"] for injection in sent.json()["injections"]] == [name]


def test_what_the_operating_system_left_in_the_folder_is_no_injection(api, method, simulated):
    names = [".DS_Store", "._monday.zip", "._reference.mzML", "._sequence.csv", "Thumbs.db"]
    files = [*batch_files(simulated.folder), *(file_of(name, b"\x00\x05\x16\x07") for name in names)]
    batch = api.post("batches/", {"name": "From a Mac", "method": method, "files": files}).json()
    assert {injection["file"] for injection in batch["injections"]} == {p.name for p in simulated.folder.glob("*.mzML")}
    assert set(batch["attachments"]) == {*names, "sequence.csv"}


def test_vendors_files_and_folders_give_results_and_name_their_originals(api, simulated, monkeypatch):
    monkeypatch.setenv("MSCONFIRM_CONVERTER", stand_in())
    parts = from_instruments(simulated.folder)
    files = [file_of(path.replace("/", "\\"), content) for path, content in parts.items()]
    form = {"name": "Raw", "method": api.add_method(simulated.folder).json()["id"], "files": files}
    body = encode_multipart(BOUNDARY, form).replace(b"\\AcqData\\", b"/AcqData/")  # the test client drops folders
    sent = api.generic("POST", "batches/", body, MULTIPART_CONTENT)
    assert sent.status_code == 202, sent.text
    jobs.run_pending()
    results = api.every(f"{sent['Location']}results/")
    assert sorted([r["name"], r["analyte"], r["verdict"]] for r in results if r["verdict"]) == true_verdicts(simulated)
    originals = [injection["original"]["name"] for injection in api.read(sent["Location"])["injections"]]
    assert originals == ["-50% [1].raw", "QC 1.d", *["Day 1.wiff"] * 5]
