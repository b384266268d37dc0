import jsonschema
import pytest

from tests.support.api import fields_at_fault
from tests.support.assays import assay_batch
from tests.support.batches import approved
from tests.support.rulings import waived


def test_results_have_findings_and_can_be_filtered_by_them(api, analyst):
    batch = assay_batch(analyst, samples=6)
    found = api.every(f"batches/{batch.pk}/results/", finding=["positive", "unconfirmed"])
    wanted = [truth for truth in batch.truth if truth.finding in ("positive", "unconfirmed")]
    assert [(r["file"], r["analyte"], r["finding"]) for r in found] == [(t.file, t.analyte, t.finding) for t in wanted]
    for result, truth in zip(found, wanted, strict=True):
        assert result["quantity"]["concentration"] == pytest.approx(truth.concentration, rel=0.06)
    assert [result["quantity"]["range"] for result in found] == ["within", "within", "above"]
    assert found[1]["reported"].endswith("(unidentified peak)") and found[2]["reported"] == "> 6,000 ng/mL"
    assert fields_at_fault(api.get("results/", {"finding": "identified"}), 400) == ["finding[0]"]


def test_the_batch_and_its_events_count_the_findings(api, analyst, supervisor):
    batch = assay_batch(analyst)
    counts = {"positive": 1, "unconfirmed": 0, "invalid": 3, "negative": 2}
    assert api.read(f"batches/{batch.pk}/")["findings"] == counts
    approved(analyst, supervisor, batch, [batch.injections.get(name="Sample 001")])
    processed, approval = api.every("feed/", type=["batch.processed", "batch.approved"])
    assert processed["data"]["findings"] == counts
    assert approval["data"]["findings"] == {"positive": 1, "unconfirmed": 0, "invalid": 1, "negative": 0}


def test_curves_name_injections_by_id_and_give_the_reason_for_an_acceptance(api, analyst, supervisor, demo):
    assert api.every(f"batches/{demo.pk}/curves/") == []
    batch = assay_batch(analyst)
    waived(supervisor, batch)
    morphine, amphetamine = api.every(f"batches/{batch.pk}/curves/")
    assert (morphine["accepted"], morphine["waiver_reason"], morphine["range"]) == (True, None, [150, 6000])
    assert (amphetamine["accepted"], amphetamine["state"]) == (False, "waived")
    assert amphetamine["waiver_reason"] == "The QC was made up wrongly."
    [failed] = [check for check in amphetamine["checks"] if check["status"] == "fail"]
    assert api.read(f"injections/{failed['injection']}/")["level"] == "QC high"
    [point] = [point for point in amphetamine["points"] if point["injection"] == failed["injection"]]
    assert point["accuracy_percent"] == pytest.approx(60, abs=4)
    assert {
        result["run"] for result in api.every("results/", analyte="Amphetamine", batch=batch.pk, role="sample")
    } == {"waived"}


def test_the_replies_fit_the_schema(api, analyst):
    batch, components = assay_batch(analyst), api.get("schema/", {"format": "json"}).json()["components"]
    replies = {
        "BatchDetail": [api.read(f"batches/{batch.pk}/")],
        "CurveReply": api.every(f"batches/{batch.pk}/curves/"),
        "ResultReply": api.every("results/", analyte="Morphine"),
        "Event": api.every("feed/", type="batch.processed"),
    }
    for name, found in replies.items():
        schema = {"type": "array", "minItems": 1, "items": {"$ref": f"#/components/schemas/{name}"}}
        jsonschema.validate(found, schema | {"components": components})
        assert {key for reply in found for key in reply} <= set(components["schemas"][name]["properties"])


def test_a_worklist_gives_levels_and_dilutions(api, analyst):
    method = assay_batch(analyst).method_version.method_id
    rows = [
        {"file": "a.mzML", "role": "reference", "level": "Cal 1"},
        {"file": "b.mzML", "role": "sample", "dilution": 10, "cutoff_factor": 1.125},
    ]
    made = api.post_json("batches/", {"name": "New", "method": method, "worklist": rows}).json()
    given = [(each["level"], each["dilution"], each["cutoff_factor"]) for each in made["injections"]]
    assert given == [("Cal 1", 1, 1), ("", 10, 1.125)]
    assert "has only one level" in made["notices"][0]
    for wrong in (0, -1, "nan", "inf"):
        rows[1]["dilution"] = wrong
        refusal = api.post_json("batches/", {"name": "New", "method": method, "worklist": rows})
        assert fields_at_fault(refusal, 400) == ["worklist[1].dilution"]
