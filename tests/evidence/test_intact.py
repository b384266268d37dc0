"""Honest packages verify, whatever their batches have been through."""

import io
import json

import pytest
from msgspec.structs import replace

from confirm_app import storage
from confirm_app.actions import signoff
from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.files import replace_file
from confirm_app.actions.methods import create_method
from confirm_app.engine.table import LeftOut
from confirm_app.evidence.verification import verify_package
from confirm_app.models import AuditEvent
from confirm_app.readers.methods import read_analytes, write_method_csv
from confirm_app.simulation import write_batch
from tests.support.batches import approved, batch_from, corrected, processed, result_of, simulated_batch, submitted
from tests.support.reports import differences, packed, reopen, report_text, unpacked
from tests.support.shared import shared_path

ANALYTE = "Simulated 001"


def test_corrections_of_every_kind_are_replayed(analyst, supervisor, demo, tmp_path):
    corrected(analyst, result_of(demo, "Reference mix", "Clenbuterol"), bounds_min=(4.02, 4.23))
    corrected(analyst, result_of(demo, "SIM-1001", "Clenbuterol-d9"), noise_region_min=(3.7, 3.9))
    corrected(analyst, result_of(demo, "SIM-1001", "Clenbuterol"), ion_bounds_min={1: (4.05, 4.2)})
    corrected(analyst, result_of(demo, "SIM-1004", "Salbutamol"), left_out=[LeftOut(1, "Interference")])
    corrected(analyst, result_of(demo, "Reagent blank 2", "Furosemide"), no_peak=True)
    corrected(analyst, corrected(analyst, result_of(demo, "SIM-1002", "Trimetazidine"), hold="withheld"))
    approved(analyst, supervisor, demo)
    files = unpacked(analyst, demo)
    found = verify_package(packed(files, tmp_path))
    assert (found.differences, found.results_recomputed, found.signatures) == ([], 12 * 14, 2)
    assert found.manifest_sha256 == AuditEvent.objects.last().after["manifest_sha256"]
    assert files["data/003_03_SIM-1001.mzML"] == storage.local_path(demo.injections.get(number=3).sha256).read_bytes()
    assert sum(name.endswith("_v1.pdf") for name in files) == 7


def test_at_every_step_of_sign_off_and_amendment(analyst, supervisor, tmp_path):
    batch, _ = simulated_batch(analyst, samples=2, analytes=2)
    first, second = batch.injections.filter(role="sample")

    def intact():
        files = unpacked(analyst, batch)
        assert differences(files, tmp_path) == []
        return files

    assert any(name.endswith("_DRAFT.pdf") for name in intact())
    approved(analyst, supervisor, batch, [second])
    intact()
    original = storage.local_path(first.sha256).read_bytes()
    submission = submitted(analyst, batch)
    intact()
    signoff.send_back(actor=supervisor, submission=submission, comment="The file is cut short.")
    replace_file(actor=analyst, injection=first, upload=("cut.mzML", io.BytesIO(original[:900])), why="Trying")
    approved(analyst, supervisor, processed(batch))
    assert original in intact().values()
    reopen(supervisor, batch)
    method = batch.method_version.definition
    version = create_method(actor=analyst, name="Shorter", definition=replace(method, analytes=method.analytes[:1]))
    reprocess_batch(actor=analyst, batch=batch, why="One analyte", method_version=version)
    processed(batch)
    intact()
    approved(analyst, supervisor, batch)
    assert sum("SUPERSEDED" in name for name in intact()) == 3
    assert "Removed" in report_text(analyst, batch)


@pytest.fixture
def linked(analyst, tmp_path):
    """Two techniques with two ions each, where WADA needs three."""
    folder = tmp_path / "batch"
    write_batch(folder, "gc_full_scan", samples=2, analytes=1, cases=["present"])
    [analyte] = read_analytes(folder / "method.csv")
    results = []
    for ions, ionization in ((slice(0, 2), "ei"), (slice(2, 4), "ci")):
        (folder / "method.csv").write_text(write_method_csv([replace(analyte, ions=analyte.ions[ions])]), "utf-8")
        results.append(result_of(batch_from(analyst, folder, ionization=ionization), "Sample 001", ANALYTE))
    return corrected(analyst, results[0], links=[corrected(analyst, results[1], bounds_min=(2.95, 3.05))])


def test_a_linked_result_is_recomputed_from_its_own_files(analyst, linked, tmp_path):
    assert linked.verdict == "identified" and "Linked technique" in report_text(analyst, linked.batch, "Sample 001")
    files = unpacked(analyst, linked.batch)
    assert differences(files, tmp_path) == []
    theirs = {name: data for name, data in files.items() if name.startswith("linked/")}
    assert not any("sample_002" in name or b"Sample 002" in data[:5000] for name, data in theirs.items())
    [path] = [name for name in theirs if name.endswith("decisions.json")]
    decisions = json.loads(files[path])
    decisions[0]["decision"]["bounds_min"][1] = 3.01
    found = differences({**files, path: json.dumps(decisions).encode()}, tmp_path, renew_manifest=True)
    assert found and all(each.startswith("linked/") and f"{ANALYTE} in Sample 001" in each for each in found)


@pytest.mark.parametrize("name", ["gc-phenol-standards", "hrms-dda-qexactive"])
def test_a_real_batch(analyst, tmp_path, name):
    batch = batch_from(analyst, shared_path(f"data/batches/{name}"), "iso-21253-1")
    assert differences(unpacked(analyst, batch), tmp_path) == []
