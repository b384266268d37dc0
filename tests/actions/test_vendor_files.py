"""Simulated vendors' files on the site, converted by a stand-in."""

import hashlib
import io
import json
import zipfile

import pytest

from confirm_app import jobs, storage
from confirm_app.actions.batches import create_batch, reprocess_batch, start_batch
from confirm_app.actions.files import add_files, replace_file, upload_batch
from confirm_app.actions.withdrawing import discard_draft
from confirm_app.audit.verification import all_faults
from confirm_app.engine.errors import InputError
from confirm_app.errors import Conflict, Refused
from confirm_app.evidence.verification import verify_package
from confirm_app.jobs import leases
from confirm_app.models import AuditEvent, Job
from confirm_app.operations import health
from confirm_app.operations.database import referenced_files
from confirm_app.queries.batch_checks import batch_checks
from tests.evidence.test_sample_package import leaks
from tests.support.batch_pages import logged_in, text
from tests.support.batches import approved, method_from, processed, submitted
from tests.support.hearing import files_of
from tests.support.reports import differences, packed, report_text, unpacked
from tests.support.samples import sample_in
from tests.support.vendor_files import as_folder, as_raw, as_wiff, from_instruments, stand_in, true_verdicts


@pytest.fixture
def converter(monkeypatch):
    def use(behaviour="work"):
        monkeypatch.setenv("MSCONFIRM_CONVERTER", stand_in(behaviour))

    use()
    return use


@pytest.fixture
def version(analyst, simulated, converter):
    return method_from(analyst, simulated.folder)


@pytest.fixture
def draft(analyst, version):
    return create_batch(actor=analyst, name="Draft", method_version=version, simulated=True)


@pytest.fixture
def mzml(simulated):
    return lambda name: (simulated.folder / f"{name}.mzML").read_bytes()


def uploads(parts):
    return [(path, io.BytesIO(content)) for path, content in parts.items()]


def uploaded(actor, version, parts):
    return upload_batch(actor=actor, name="Batch", method_version=version, uploads=uploads(parts), simulated=True)


def verdicts(batch):
    return sorted(map(list, batch.results.exclude(verdict="").values_list("injection__name", "analyte", "verdict")))


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def zipped(parts):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for path, content in parts.items():
            archive.writestr(path, content)
    return packed.getvalue()


def test_the_original_is_kept_named_and_packaged(
    client, analyst, supervisor, version, simulated, tmp_path, monkeypatch
):
    parts = from_instruments(simulated.folder)
    batch = processed(uploaded(analyst, version, {"run.zip": zipped({f"Monday/{p}": c for p, c in parts.items()})}))
    assert verdicts(batch) == true_verdicts(simulated)
    hashes = {sha256(content) for content in parts.values()}
    assert hashes <= referenced_files()  # which is what a backup copies
    sample = batch.injections.get(name="Sample 001")
    event = next(
        e for e in AuditEvent.objects.filter(action="injection.converted") if e.after["sha256"] == sample.sha256
    )
    assert event.after["origin"]["files"][0] == ["Day 1.wiff", sha256(parts["Day 1.wiff"])]
    assert "stand_in_converter" in event.after["origin"]["command"]
    download = logged_in(client, analyst).get(f"/injections/{sample.pk}/file/?original")
    with zipfile.ZipFile(io.BytesIO(b"".join(download.streaming_content))) as archive:
        assert archive.read("Day 1.wiff.scan") == parts["Day 1.wiff.scan"]

    approved(analyst, supervisor, batch, control_reason="As simulated")
    report = report_text(analyst, batch, "Sample 001").replace(" ", "")
    assert "Day1.wiff" in report and sha256(parts["Day 1.wiff.scan"]) in report and "QC1.d" not in report
    files = unpacked(analyst, batch)
    assert hashes <= {sha256(content) for content in files.values()}
    monkeypatch.setenv("MSCONFIRM_CONVERTER", "no-such-program {input} {output}")
    found = verify_package(packed(files, tmp_path))
    assert found.differences == [] and any("was not repeated" in note for note in found.notes)
    part = next(path for path in files if path.endswith("MSScan.bin"))
    assert "MSScan.bin" in differences(files | {part: b"other"}, tmp_path, renew_manifest=True)[0]

    assert list(all_faults()) == []
    (path := storage.local_path(sha256(parts["Day 1.wiff.scan"]))).chmod(0o600)
    path.write_bytes(b"altered")
    assert ["Day 1.wiff.scan" in fault for fault in all_faults()] == [True]


@pytest.mark.parametrize("worklist_first", [True, False])
def test_a_wiff_files_samples_take_their_rows_however_its_parts_arrive(analyst, draft, mzml, worklist_first):
    samples = [("Blank", mzml("blank_1")), ("Std", mzml("reference")), ("Blank", mzml("sample_002"))]
    rows = b"Blank,B1,Blank,day1\nStd,,Standard,day1\nBlank,B2,Blank,day1\n"
    worklist = {
        "batch.txt": b"% header=SampleName,SampleID,Type,OutputFile\n".replace(b",", b"\t") + rows.replace(b",", b"\t")
    }
    parts = dict(reversed(as_wiff("day1.wiff", [*samples, ("Reference 2", mzml("sample_001"))]).items()))
    for upload in uploads(worklist | parts if worklist_first else parts | worklist):
        add_files(actor=analyst, batch=draft, uploads=[upload], attended=True)
    assert list(draft.injections.values_list("file_name", "status")) == [("day1.wiff", "uploaded")] * 3
    batch = processed(start_batch(actor=analyst, batch=draft))
    found = list(batch.injections_and_held.values_list("sample_id", "file_name", "sha256"))
    assert found[0] == ("B1", "day1-Blank.mzML", sha256(mzml("blank_1")))
    assert found[2] == ("B2", "day1-Blank (2).mzML", sha256(mzml("sample_002")))
    assert found[3][1] == "day1-Reference 2.mzML"
    assert list(all_faults()) == []


def test_without_a_worklist_its_samples_stand_in_its_place(analyst, version, mzml, converter):
    converter("skip3")
    samples = [("Reference", mzml("reference")), ("Blank", mzml("blank_1")), ("U", b""), ("A", mzml("sample_001"))]
    batch = processed(uploaded(analyst, version, as_wiff("x.wiff", samples) | as_raw("z.raw", mzml("sample_002"))))
    assert list(batch.injections.values_list("name", "role", "status")) == [
        ("x-Reference", "reference", "done"),
        ("x-Blank", "blank", "done"),
        ("x-A", "sample", "done"),
        ("x", "sample", "failed"),
        ("z", "sample", "done"),
    ]
    assert "Error opening run 3" in batch.injections.get(name="x").error


def test_a_skipped_sample_fails_alone_and_can_be_converted_again(
    client, analyst, supervisor, version, simulated, converter
):
    converter("skip2")
    batch = processed(uploaded(analyst, version, from_instruments(simulated.folder)))
    (failed,) = batch.injections.filter(status="failed")
    assert failed.order == 4 and "wrote 4 files" in failed.error and "Error opening run 2" in failed.error
    converter()
    batch = processed(reprocess_batch(actor=analyst, batch=batch, why="The converter was updated."))
    assert verdicts(batch) == true_verdicts(simulated)
    submitted(analyst, batch)
    assert "Converted from" in text(logged_in(client, supervisor).get(f"{batch.path}signoff/"))
    assert list(all_faults()) == []


def test_a_failure_is_tried_again_and_then_given_in_the_converters_words(analyst, version, mzml, converter, settings):
    converter("fail")
    batch = uploaded(analyst, version, as_raw("a.raw", mzml("reference")))
    for _ in range(settings.JOB_ATTEMPTS):
        with pytest.raises(InputError) as failure:
            jobs.run_pending(include_delayed=True)
        assert batch.injections.get().status == "processing"
        leases.fail(Job.objects.get(state="running"), str(failure.value))
    assert processed(batch).status == "failed" and "It said: Corrupt index in a.raw" in batch.error


def test_without_a_converter_the_file_is_kept_until_one_is_installed(analyst, draft, mzml, converter, monkeypatch):
    monkeypatch.setenv("MSCONFIRM_CONVERTER", "")
    monkeypatch.setenv("PATH", "")
    add_files(actor=analyst, batch=draft, uploads=uploads(as_raw("50% MeOH.raw", mzml("reference"))))
    with pytest.raises(Refused, match=r'Install ProteoWizard for Windows or ThermoRawFileParser.*"50% MeOH\.raw"'):
        start_batch(actor=analyst, batch=draft)
    assert health.converter().state == "absent"
    converter()
    assert "stand_in_converter" in health.converter().detail
    assert processed(start_batch(actor=analyst, batch=draft)).injections.get().status == "done"


def test_converted_copies_take_the_place_of_their_wiff_file(analyst, draft, mzml):
    add_files(actor=analyst, batch=draft, uploads=uploads(as_wiff("Batch1.wiff", [])))
    copies = {"Batch1-Blank.mzML": mzml("blank_1"), "Batch1-S1.mzML": mzml("sample_001")}
    add_files(actor=analyst, batch=draft, uploads=uploads(copies))
    found = list(draft.injections.values_list("order", "name", "role", "vendor_file"))
    assert found == [(1, "Batch1-Blank", "blank", None), (2, "Batch1-S1", "sample", None)]
    discard_draft(actor=analyst, batch=draft)
    assert list(all_faults()) == []


def test_a_file_is_replaced_by_a_vendors_folder_and_only_so(analyst, version, simulated, mzml, tmp_path):
    batch = processed(uploaded(analyst, version, from_instruments(simulated.folder)))
    other = as_folder("QC 1.d", mzml("sample_003"))
    with pytest.raises(Conflict, match=r"another file named QC 1\.d"):
        add_files(actor=analyst, batch=batch, uploads=uploads(other))
    injection, inside = batch.injections.get(order=2), {path.partition("/")[2]: data for path, data in other.items()}
    replace_file(actor=analyst, injection=injection, upload=("QC 1.d.zip", io.BytesIO(zipped(inside))), why="Mixed up")
    assert processed(batch).injections.get(order=2).sha256 == sha256(mzml("sample_003"))
    add_files(actor=analyst, batch=batch, uploads=uploads(as_folder("Copy.d", mzml("sample_003"))))
    checks = batch_checks(processed(batch), list(batch.injections.all()))
    assert any(check.message.endswith("byte for byte: QC 1.mzML, Copy.mzML.") for check in checks)
    assert list(all_faults()) == []
    files = unpacked(analyst, batch)
    assert differences(files, tmp_path) == []
    record = json.loads(files["batch.json"])
    record["shots"][1]["origin"]["converter"] = "Another 1.0"
    forged = differences(files | {"batch.json": json.dumps(record).encode()}, tmp_path, renew_manifest=True)
    assert any("converted" in difference for difference in forged)


@pytest.mark.parametrize("path", ["a.d/../../x.bin", "a.d/C:/x.bin"])
def test_a_part_cannot_lead_out_of_its_folder(analyst, draft, path):
    with pytest.raises(Refused, match="file name"):
        add_files(actor=analyst, batch=draft, uploads=uploads({path: b"\0"}))


@pytest.mark.parametrize("wiff", ["Monday.wiff", "Case 70412.wiff"])
def test_a_samples_package_has_only_the_hash_of_a_wiff_file(analyst, supervisor, version, mzml, tmp_path, wiff):
    rows = f"file,name,role\nb.d,Blank,blank\n{wiff},Case 70412,sample\n{wiff},Case 70413,sample\nr.raw,Ref,reference\n"
    shared = as_wiff(wiff, [("Case 70412", mzml("sample_001")), ("Case 70413", mzml("sample_002"))])
    support = as_folder("b.d", mzml("blank_1")) | as_raw("r.raw", mzml("reference"))
    batch = processed(uploaded(analyst, version, {"sequence.csv": rows.encode()} | shared | support))
    approved(analyst, supervisor, batch, control_reason="As simulated")
    assert batch.injections.get(name="Case 70413").sha256 == sha256(mzml("sample_002"))
    files = files_of(analyst, sample_in(batch, "Case 70413").head)
    held = {sha256(content) for content in files.values()}
    assert held >= set(map(sha256, support.values())) and held.isdisjoint(map(sha256, shared.values()))
    assert leaks(files, ["Case 70412", "Case_70412", sha256(mzml("sample_001"))]) == set()
    assert all(sha256(content).encode() in files[f"batches/{batch.pk}/batch.json"] for content in shared.values())
    assert differences(files, tmp_path) == []


def test_an_unconverted_sample_does_not_show_the_client_after_whom_its_wiff_is_named(
    analyst, version, converter, mzml, tmp_path
):
    wiff, rows = "Red Rum.wiff", "file,name,role,sample_id,replaces\nr.raw,Ref,reference,,\n"
    rows += f"{wiff},Red Rum,sample,,\n{wiff},First,sample,U-1,\n"
    rows += f"{wiff},Second,sample,U-1,\n{wiff},Third,sample,U-1,Second\n"
    parts = as_wiff(
        wiff, [(name, mzml("sample_001")) for name in ("First", "Second", "Third")] + [("Red Rum", mzml("sample_002"))]
    )
    original = as_raw("r.raw", mzml("reference"))
    converter("skip3")
    batch = processed(uploaded(analyst, version, {"sequence.csv": rows.encode()} | parts | original))
    sample = sample_in(batch, "Third")
    assert [str(row) for row in sample.reinjections] == ["Third replaces Second"] and sample.injections[2].error
    files = files_of(analyst, sample.head)
    assert leaks(files, ["Red Rum", "Red_Rum"]) == set() and differences(files, tmp_path) == []


def test_a_vendors_folder_that_names_another_sample_is_given_by_its_hash(analyst, version, mzml, tmp_path):
    rows = b"file,name,role\na.d,Ours,sample\nb.raw,Red Rum,sample\nr.raw,Ref,reference\n"
    parts = as_folder("a.d", mzml("sample_001")) | {"a.d/AcqData/Worklist.xml": b"<Next>Red Rum</Next>"}
    parts |= as_raw("b.raw", mzml("sample_002")) | as_raw("r.raw", mzml("reference"))
    batch = processed(uploaded(analyst, version, {"sequence.csv": rows} | parts))
    files = files_of(analyst, sample_in(batch, "Ours").head)
    assert leaks(files, ["Red Rum"]) == set() and mzml("sample_001") in files.values()
    assert differences(files, tmp_path) == []
