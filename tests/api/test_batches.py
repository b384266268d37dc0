import csv
import io
import json
import zipfile

import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from confirm_app import jobs
from confirm_app.models import Batch
from tests.support.api import batch_files, copy_of, fields_at_fault, file_of, verdicts_of


def worklist_of(simulated):
    rows = csv.DictReader((simulated.folder / "sequence.csv").read_text("utf-8").splitlines())
    return [{"file": r["file"], "name": r["name"], "role": r["role"], "sample_id": f"L-{r['order']}"} for r in rows]


def test_one_request_starts_by_itself(api, method, simulated):
    sent = api.post("batches/", {"name": "Monday", "method": method, "files": batch_files(simulated.folder)})
    assert (sent.status_code, sent.json()["status"], sent.json()["hold_up"]) == (202, "queued", "No worker is running.")
    assert api.every(f"{sent['Location']}results/") == []
    jobs.run_pending()
    batch = api.read(sent["Location"])
    assert (batch["status"], batch["progress"]) == ("in_review", {"total": 7, "awaiting": 0, "done": 7, "failed": 0})
    assert all(injection["sha256"] == simulated.sha256(injection["file"]) for injection in batch["injections"])
    assert verdicts_of(api.every(f"{sent['Location']}results/")) == simulated.verdicts


def test_a_zip(api, method, simulated):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path in simulated.folder.iterdir():
            archive.write(path, f"monday/{path.name}")
    sent = api.post("batches/", {"name": "Monday", "method": method, "files": file_of("m.zip", packed.getvalue())})
    jobs.run_pending()
    assert verdicts_of(api.every(f"{sent['Location']}results/")) == simulated.verdicts


def test_registering_then_sending_files_one_by_one(api, method, simulated):
    worklist = worklist_of(simulated)
    draft = api.post_json("batches/", {"name": "Monday", "method": method, "worklist": worklist, "material_lot": "7"})
    path = draft["Location"]
    assert (draft.status_code, draft.json()["status"], draft.json()["material_lot"]) == (201, "draft", "7")
    assert fields_at_fault(api.post(f"{path}start/"), 400) == ["files"]
    for sent, row in enumerate(reversed(worklist), 1):
        batch = api.post(f"{path}files/", {"files": copy_of(simulated.folder / row["file"])}).json()
        assert batch["progress"]["awaiting"] == 7 - sent
    assert [{key: injection[key] for key in worklist[0]} for injection in batch["injections"]] == worklist
    assert [api.post(f"{path}start/").status_code for _ in range(2)] == [202, 409]
    jobs.run_pending()
    assert verdicts_of(api.every(f"{path}results/")) == simulated.verdicts
    assert {result["file"] for result in api.every("results/", sample_id="L-3")} == {worklist[2]["file"]}
    assert len(api.every("batches/", sample_id="L-3", status=["in_review", "approved"], method=method)) == 1
    assert api.every("batches/", sample_id="L-30") == api.every("batches/", status="draft") == []


def test_a_form_takes_the_worklist_as_json(api, method, simulated):
    form = {"name": "Monday", "method": method, "worklist": json.dumps(worklist_of(simulated))}
    assert fields_at_fault(api.post("batches/", form | {"files": batch_files(simulated.folder)}), 400) == ["worklist"]
    sent = api.post("batches/", form | {"files": batch_files(simulated.folder)[1:]})
    assert (sent.status_code, sent.json()["injections"][0]["sample_id"], Batch.objects.count()) == (202, "L-1", 1)
    in_parts = api.post("batches/", form | {"worklist": [json.dumps(row) for row in worklist_of(simulated)]})
    assert in_parts.json()["progress"]["awaiting"] == 7


def test_a_damaged_file_is_named_and_can_be_replaced(api, method, simulated):
    good = simulated.folder / "sample_002.mzML"
    files = [file_of(f.name, f.read()[:5000]) if f.name == good.name else f for f in batch_files(simulated.folder)]
    path = api.post("batches/", {"name": "Monday", "method": method, "files": files})["Location"]
    jobs.run_pending()
    batch = api.read(path)
    assert (batch["status"], [error["file"] for error in batch["errors"]]) == ("in_review", [good.name])
    result = api.every("results/", name="Sample 002")[0]
    assert (result["verdict"], api.read(f"results/{result['id']}/signals/")["sample"]["traces"]) == ("inconclusive", [])

    body = encode_multipart(BOUNDARY, {"file": copy_of(good)})
    assert api.put(f"injections/{result['injection']}/file/", body, MULTIPART_CONTENT).status_code == 200
    assert fields_at_fault(api.get(f"results/{result['id']}/signals/"), 409) == []
    jobs.run_pending()
    assert (api.read(path)["errors"], verdicts_of(api.every(f"{path}results/"))) == ([], simulated.verdicts)


def test_a_sample_identifier_is_mended_with_a_reason(api, demo):
    path = f"injections/{demo.injections.get(name='SIM-1001').pk}/"
    assert fields_at_fault(api.patch(path, {"sample_id": "A-17"}, "application/json"), 400) == ["reason"]
    assert api.patch(path, {"sample_id": "A-17", "reason": "Misread"}, "application/json").status_code == 200
    assert api.read(path)["sample_id"] == "A-17"


ROW = {"file": "a.mzML", "role": "sample"}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({}, "files"),
        ({"method": 99}, "method"),
        ({"method": 10**30}, "method"),
        ({"method_version": 2}, "method_version"),
        ({"worklist": [ROW, {"file": "b.mzML", "role": "unknown"}]}, "worklist[1].role"),
        ({"worklist": [ROW | {"sampleid": "7"}]}, "worklist[0].sampleid"),
        ({"worklist": [ROW, ROW]}, "worklist[1].file"),
        ({"worklist": ROW}, "worklist"),
        ({"files": ["a.mzML"]}, "files[0]"),
    ],
)
def test_a_refusal_names_the_field_and_leaves_nothing(api, method, change, field):
    assert fields_at_fault(api.post_json("batches/", {"name": "Monday", "method": method} | change), 400) == [field]
    assert not Batch.objects.exists()


def test_an_unusable_worklist_is_refused(api, method, simulated):
    files = [file_of("sequence.csv", b"order,file,name,role\n1,a.mzML,A,sampel\n"), *batch_files(simulated.folder)[1:]]
    refused = api.post("batches/", {"name": "Monday", "method": method, "files": files, "start": "false"})
    assert fields_at_fault(refused, 400) == ["files"]
    assert "sequence.csv: row 2" in refused.json()["detail"] and not Batch.objects.exists()
