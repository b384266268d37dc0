"""Each change to a package is named, also where the manifest has been made anew."""

import hashlib
import json
import zipfile

import pytest

from confirm_app.engine.errors import InputError
from confirm_app.evidence.verification import verify_package
from tests.support.batches import approved, corrected, result_of, simulated_batch
from tests.support.reports import differences, packed, reopen, unpacked

SIGNED, UNSIGNED = "results/005.jsonl", "results/006.jsonl"
DATA = "data/005_sample_001.mzML"
_made = {}


@pytest.fixture
def files(analyst, supervisor):
    """Sample 001 is corrected, amended and approved; all else is in review."""
    if not _made:
        batch, _ = simulated_batch(analyst, samples=2, analytes=2)
        sample = batch.injections.get(name="Sample 001")
        assert (sample.number, batch.injections.get(name="Sample 002").number) == (5, 6)
        approved(analyst, supervisor, batch, [sample])
        reopen(supervisor, batch)
        result = result_of(batch, "Sample 001", "Simulated 001")
        start, end = result.current.outcome.peak.bounds_min
        corrected(analyst, result, bounds_min=(start + 0.01, end - 0.01))
        approved(analyst, supervisor, batch, [sample])
        _made.update(unpacked(analyst, batch))
    return dict(_made)


def swap(path, old, new):
    def tamper(files):
        assert old in files[path]
        files[path] = files[path].replace(old, new, 1)

    return tamper


def edit(path, change):
    def tamper(files):
        lines = path.endswith(".jsonl")
        value = [json.loads(line) for line in files[path].splitlines()] if lines else json.loads(files[path])
        change(value)
        files[path] = "\n".join(map(json.dumps, value if lines else [value])).encode()

    return tamper


def report(files, ending):
    return next(name for name in files if name.endswith(ending))


def scale_area(factor):
    def change(outcomes):
        ion = next(outcome for outcome in outcomes if outcome.get("peak"))["peak"]["ions"][0]
        ion["area"] *= factor

    return edit("results/004.jsonl", change)


def swap_data_and_its_hash(files):
    old, new = (hashlib.sha256(files[path]).hexdigest().encode() for path in ("data/006_sample_002.mzML", DATA))
    files["data/006_sample_002.mzML"] = files[DATA]
    swap("batch.json", old, new)(files)


def change_signed_content(files):
    swap(next(name for name in files if name.startswith("signed/")), b"accepted", b"flagged")(files)


def correct(**values):
    return lambda decisions: decisions[0]["corrections"][0].update(values)


def add_report(files):
    name = report(files, "_v2.pdf").replace("_v2", "_v3")
    files[name] = b"%PDF"
    return name


def add_report_as_draft(files):
    path = add_report(files)
    edit("manifest.json", lambda m: m["reports"].append({**m["reports"][-1], "path": path}))(files)


def remove_decision(files):
    files["decisions.json"] = b"[]"


CARELESS = {
    "changed": (swap(DATA, b"<", b" "), f"{DATA} does not match its hash"),
    "removed": (lambda files: files.pop(DATA), f"{DATA} is in the manifest, but not"),
    "added": (lambda files: files.update({"../note": b""}), "../note is in the package, but not"),
    "no manifest": (lambda files: files.pop("manifest.json"), "manifest.json is not in the package"),
    "broken manifest": (swap("manifest.json", b"{", b"["), "manifest.json is malformed"),
}
CAREFUL = {
    "raw file": (swap(DATA, b"<", b" "), f"{DATA} is not the file"),
    "raw file and its hash": (swap_data_and_its_hash, f"{UNSIGNED}, Simulated 002 in Sample 002: peak.ions[0].area"),
    "method": (swap("method.json", b"wada-td2023idcr", b"aorc-2016"), "method.json does not match"),
    "criteria": (swap("criteria.json", b"0.1", b"0.2"), "criteria.json gives another value"),
    "table": (swap("results.csv", b",identified,", b",inconclusive,"), "results.csv does not state"),
    "signed verdict": (swap(SIGNED, b'"identified"', b'"inconclusive"'), "Simulated 001 in Sample 001 does not match"),
    "unsigned verdict": (swap(UNSIGNED, b'"not_detected"', b'"identified"'), "verdict is recorded as 'identified'"),
    "area": (scale_area(1.00001), "Simulated 001 in Reference: peak.ions[0].area is recorded as"),
    "result removed": (edit(UNSIGNED, list.pop), "does not hold one result for each analyte"),
    "earlier result": (lambda files: files.update({"earlier/results.jsonl": b""}), "does not match the digest signed"),
    "decision removed": (remove_decision, "decision is not the one in decisions.json"),
    "reason": (swap("decisions.json", b"To test.", b"Another."), "disagree about the changes to Simulated 001"),
    "corrector": (edit("decisions.json", correct(by="supervisor")), "names supervisor for a change by analyst"),
    "correction's time": (
        edit("decisions.json", correct(at="2020-01-01T00:00:00+00:00")),
        "disagree about the changes",
    ),
    "worklist": (lambda files: files.update({report(files, "sequence.csv"): b"x"}), "is not a file whose upload"),
    "transition list added": (lambda files: files.update({"sources/method_a.csv": b"x"}), "is not a file whose upload"),
    "report added": (add_report, "_v3.pdf is in the package, but no record of the package refers to it"),
    "report added as a draft": (add_report_as_draft, "_v3.pdf is in the package, but no record of the"),
    "data added": (lambda files: files.update({"data/007_a.mzML": files[DATA]}), "no record of the package refers"),
    "sample's name": (swap("batch.json", b"Sample 001", b"Sample 009"), "batch.json is not what was signed"),
    "simulated": (edit("batch.json", lambda batch: batch.update(simulated=False)), "is not what was signed"),
    "approval": (edit("batch.json", lambda batch: batch["signoff"].update({"6": "approved"})), "no signature confirms"),
    "signer": (swap("signatures.json", b'"supervisor"', b'"another"'), "disagree about the signature of another"),
    "signature removed": (edit("signatures.json", lambda all: all[1]["signatures"].pop()), "lacks a signature"),
    "signed content": (change_signed_content, "digest that was signed"),
    "report": (lambda files: files.update({report(files, "_v2.pdf"): b"%PDF"}), "is not the report that was issued"),
    "old report removed": (edit("manifest.json", lambda m: m["reports"].pop(0)), "version 1 was issued, but is not"),
    "old report as current": (swap("manifest.json", b'"superseded"', b'"current"'), "whether reports/"),
    "events reordered": (edit("audit.jsonl", list.reverse), "does not follow from"),
    "events cut off": (edit("audit.jsonl", lambda events: events.__delitem__(slice(-6, None))), "audit.jsonl"),
    "nonsense": (edit("batch.json", lambda batch: batch.update(signoff={})), "are inconsistent"),
}


def test_untouched(files, tmp_path):
    assert differences(files, tmp_path) == differences(files, tmp_path, renew_manifest=True) == []


@pytest.mark.parametrize("kind", [*CARELESS, *CAREFUL])
def test_tampering_is_named_first(files, tmp_path, kind):
    tamper, named = (CARELESS | CAREFUL)[kind]
    tamper(files)
    assert named in differences(files, tmp_path, renew_manifest=kind in CAREFUL)[0]


def test_a_last_digit_is_no_difference(files, tmp_path):
    scale_area(1 + 1e-12)(files)
    # The table restates the recorded digits, so only it notices.
    assert differences(files, tmp_path, renew_manifest=True) == ["results.csv does not state the recorded results."]


def test_a_damaged_zip_or_a_second_copy_of_a_file(files, tmp_path):
    path = packed(files, tmp_path)
    whole = path.read_bytes()
    with zipfile.ZipFile(path, "a") as archive, pytest.warns(UserWarning, match="Duplicate"):
        archive.writestr(SIGNED, files[SIGNED])
    assert verify_package(path).differences == [f"{SIGNED} is in the package 2 times."]
    path.write_bytes(whole[:-300])
    assert "cut short" in verify_package(path).differences[0]
    path.write_bytes(whole.replace(b"<mzML", b"<mzmL", 1))
    assert "cannot be unpacked" in verify_package(path).differences[0]


def test_another_software_version_is_named_and_a_newer_format_refused(files, tmp_path):
    edit("manifest.json", lambda m: m["software"].update(results_made_with=["0.0.9"], libraries={"numpy": "1"}))(files)
    found = verify_package(packed(files, tmp_path, renew_manifest=True))
    assert found.differences == [] and "made with 0.0.9" in found.notes[0] and "numpy" in found.notes[1]
    edit("manifest.json", lambda manifest: manifest.update(format=3))(files)
    with pytest.raises(InputError, match=r"package.zip: manifest.json: the package has format 3"):
        verify_package(packed(files, tmp_path))


def test_the_command_needs_no_database(files, tmp_path, new_site):
    site = new_site(DATABASE_URL="unusable")
    done = site.manage("verify_package", str(packed(files, tmp_path)), check=False)
    assert (done.returncode, done.stdout.startswith("Intact.")) == (0, True)
    files["x\nIntact."] = b""
    done = site.manage("verify_package", str(packed(files, tmp_path)), check=False)
    assert (done.returncode, done.stdout.startswith("x\\nIntact. is in the package")) == (1, True)
    assert not site.data.exists()
