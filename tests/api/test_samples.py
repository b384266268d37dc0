"""A LIMS sends aliquots and a reinjection, and reads one conclusion."""

import csv
import io
import json
import shutil
from collections import Counter
from statistics import fmean

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from confirm_app.actions import signoff
from confirm_app.actions.withdrawing import discard_draft
from confirm_app.models import Batch, Reinjection
from confirm_app.simulation.assay import write_assay
from tests.support.api import WADA, batch_files, copy_of, fields_at_fault
from tests.support.batches import approved, processed
from tests.support.reports import differences, unpacked
from tests.support.samples import aliquots
from tests.support.users import PASSWORD


def listed(folder, rows):
    with (folder / "sequence.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, dict.fromkeys(name for row in rows for name in row))
        writer.writeheader()
        writer.writerows(rows)


@pytest.fixture
def assay(tmp_path):
    """Simulated. U-1 has an injection without Morphine, its reinjection, and a copy of that diluted by 1.1."""
    folder = tmp_path / "assay"
    write_assay(folder, samples=3, analytes=2)
    rows = list(csv.DictReader((folder / "sequence.csv").read_text("utf-8-sig").splitlines()))
    present, absent, third = (row for row in rows if row["role"] == "sample")
    present["order"], absent["order"] = absent["order"], present["order"]
    shutil.copy(folder / present["file"], folder / third["file"])
    for row, dilution in ((present, 1), (absent, 1), (third, 1.1)):
        row |= {"sample_id": "U-1", "dilution": dilution}
    present |= {"replaces": absent["file"], "replaces_reason": "The vial was empty"}
    listed(folder, rows)
    return folder, rows, absent, present, third


def test_the_site_and_evaluate_give_the_mean_of_the_results_that_stand(api, analyst, supervisor, assay, tmp_path):
    folder, _, absent, present, _ = assay
    method = api.add_method(folder, levels=copy_of(folder / "levels.csv")).json()["id"]
    sent = api.post("batches/", {"name": "Monday", "method": method, "files": batch_files(folder)})
    assert [each["conclusions"] for each in api.every("samples/", sample_id="U-1")] == [[]]
    batch = processed(Batch.objects.get(pk=sent.json()["id"]))
    results = api.every("results/", sample_id="U-1", analyte="Morphine")
    assert [(each["replaced_by"], each["replaced_why"]) for each in results] == [
        (present["file"], "The vial was empty"),
        *[(None, None)] * 2,
    ]
    for replaced, expected in (("true", results[:1]), ("false", results[1:])):
        assert api.every("results/", sample_id="U-1", analyte="Morphine", replaced=replaced, page_size=1) == expected
    counted = [each["finding"] for each in api.every("results/") if each["finding"] and not each["replaced_by"]]
    assert +Counter(api.read(f"batches/{batch.pk}/")["findings"]) == Counter(counted)
    mean = fmean(each["quantity"]["concentration"] for each in results[1:])
    expected = {"verdict": "identified", "finding": "positive", "concentration": pytest.approx(mean), "conflict": False}
    [sample] = api.every("samples/", sample_id="U-1")
    assert sample["conclusions"][0].items() >= expected.items() and not sample["approved"]
    assert api.read(f"samples/{sample['id']}/")["conclusions"][0]["spread_percent"] == pytest.approx(10 / 1.05)

    call_command(
        "evaluate", folder, standard=WADA, format="json", jobs=2, stdout=(out := io.StringIO()), stderr=io.StringIO()
    )
    printed = json.loads(out.getvalue())
    assert printed["samples"][0]["conclusions"][0].items() >= expected.items()
    assert {each["file"] for each in printed["results"] if each["replaced_by"]} == {absent["file"]}

    approved(analyst, supervisor, batch, control_reason="As tested")
    assert api.read(f"samples/{sample['id']}/")["approved"]
    files = unpacked(analyst, batch)
    assert differences(files, tmp_path) == []
    table = csv.DictReader(files["results.csv"].decode("utf-8-sig").splitlines())
    assert {(row["name"], row["replaced_by"]) for row in table if row["replaced_why"]} == {
        (absent["name"], present["name"])
    }
    files["results.csv"] = files["results.csv"].replace(f"{present['name']},The vial was empty".encode(), b",")
    assert "which results are replaced" in " ".join(differences(files, tmp_path, renew_manifest=True))

    signoff.amend(actor=supervisor, batch=batch, reason="Wrong vial", password=PASSWORD)
    assert [each["type"] for each in api.every("feed/")] == ["batch.approved", "batch.amended"]
    first, second = api.every("feed/", type=["conclusion.approved", "conclusion.withdrawn"])
    assert first["data"]["sample"] == {name: sample[name] for name in ("id", "sample_id", "conclusions")}
    assert (second["type"], second["data"]["reason"]) == ("conclusion.withdrawn", "Wrong vial")


def test_a_worklist_that_replaces_wrongly_is_refused_at_its_place(api, analyst, assay):
    folder, rows, _, present, third = assay
    form = {"name": "Monday", "method": api.add_method(folder).json()["id"], "start": "false"}
    for change, cause in [
        ({"replaces": "elsewhere.mzML"}, "is not a file of this worklist"),
        ({"replaces": third["file"]}, "is not an earlier injection"),
        ({"sample_id": "U-2"}, "is not of the same sample"),
    ]:
        listed(folder, [row | change if row is present else row for row in rows])
        detail = api.post("batches/", form | {"files": [copy_of(folder / "sequence.csv")]}).json()["detail"]
        assert cause in detail and "sequence.csv" in detail and "replaces" in detail
    worklist = [{"file": "a.mzML", "role": "sample", "sample_id": "U-1"}]
    worklist.append(worklist[0] | {"file": "b.mzML", "replaces": "a"})
    assert fields_at_fault(api.post_json("batches/", form | {"worklist": worklist[::-1]}), 400) == ["worklist"]
    draft = Batch.objects.get(pk=api.post_json("batches/", form | {"worklist": worklist}).json()["id"])
    assert Reinjection.objects.get().reason == "Stated in the worklist."
    discard_draft(actor=analyst, batch=draft)


def test_a_lims_states_that_two_are_one_sample_and_that_one_replaces_the_other(api, analyst):
    batches = aliquots(analyst, First="identified"), aliquots(analyst, Again="not_detected")
    first, second = (each["id"] for each in api.every("samples/", sample_id="U-1"))
    assert api.read(f"samples/{first}/")["same_id"] == [second]
    assert fields_at_fault(api.post_json(f"samples/{first}/join/", {"sample": 999}), 400) == ["sample"]
    whole = api.post_json(f"samples/{second}/join/", {"sample": first}).json()
    assert (whole["id"], whole["conclusions"][0]["conflict"]) == (first, True)
    assert [each["id"] for each in api.every("samples/")] == [first] == [api.read(f"samples/{second}/")["id"]]
    assert [each["id"] for each in api.every("samples/", batch=batches[1].pk)] == [first]

    earlier, later = (each["id"] for each in whole["injections"])
    body = {"injection": later, "replaces": earlier, "analytes": ["analyte"], "reason": "Carry-over"}
    whole = api.post_json(f"samples/{first}/replacements/", body).json()
    assert (whole["conclusions"][0]["verdict"], whole["replacements"][0]["analytes"]) == ("not_detected", ["Analyte"])
    apart = {"batch": batches[1].pk, "reason": "Another bottle"}
    assert "Take that replacement back first" in api.post_json(f"samples/{first}/separate/", apart).json()["detail"]
    body = {"replacement": whole["replacements"][0]["id"], "reason": "Mistaken"}
    assert api.post_json(f"samples/{first}/replacements/take-back/", body).json()["replacements"] == []
    assert api.post_json(f"samples/{first}/separate/", apart).json()["batches"] == [batches[0].pk]


def test_the_queries_of_a_list_do_not_grow_with_its_samples(api, analyst):
    counts = []
    for number in (1, 2):
        aliquots(analyst, One="identified", Two="not_detected")
        api.read("samples/")  # a token's first use is recorded
        with CaptureQueriesContext(connection) as queries:
            found = api.every("samples/", sample_id="U-1")
        assert [each["conclusions"][0]["conflict"] for each in found] == [True] * number
        counts.append(len(queries))
    assert counts[0] == counts[1]
