import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from msgspec.structs import replace

from confirm_app.actions import signoff
from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.methods import add_method_version
from tests.support.api import fields_at_fault, verdicts_of
from tests.support.batches import approved, corrected, result_of, simulated_batch, submitted
from tests.support.users import PASSWORD


def test_only_an_approved_result_says_so(api, demo, analyst, supervisor):
    first, second = demo.injections.get(name="SIM-1001"), demo.injections.get(name="SIM-1002")
    path = f"results/{result_of(demo, 'SIM-1001', 'Clenbuterol').pk}/"

    def standing():
        result = api.read(path)
        return result["approved"], result["state"], [signature["meaning"] for signature in result["signatures"]]

    assert standing() == (False, "in_review", [])
    submission = approved(analyst, supervisor, demo, [first])
    submitted(analyst, demo, [second])
    assert standing() == (True, "approved", ["review", "approval"])
    assert {signature["digest"] for signature in api.read(path)["signatures"]} == {submission.digest}
    assert {r["name"] for r in api.every("results/") if r["approved"]} == {"SIM-1001"}
    assert {r["name"] for r in api.every("results/", state="approved")} == {"SIM-1001"}
    assert {(r["name"], r["approved"]) for r in api.every("results/", state="submitted")} == {("SIM-1002", False)}

    signoff.amend(actor=supervisor, batch=demo, reason="Wrong vial", password=PASSWORD)
    assert standing() == (False, "in_review", [])
    submissions = api.every(f"batches/{demo.pk}/submissions/")
    assert [(s["state"], s["injections"]) for s in submissions] == [("approved", [first.pk]), ("pending", [second.pk])]
    (amendment,) = api.every(f"batches/{demo.pk}/amendments/")
    assert (amendment["reason"], amendment["injections"]) == ("Wrong vial", [first.pk])


def test_filters(api, analyst):
    (batch, truths), (other, _) = simulated_batch(analyst, samples=3), simulated_batch(analyst, seed=2)
    truth = sorted([t.file, t.analyte, t.verdict] for t in truths)
    assert verdicts_of(api.every("results/", batch=batch.pk)) == truth
    assert {result["batch"] for result in api.every(f"batches/{other.pk}/results/")} == {other.pk}
    wanted = ["identified", "not_identified"]
    found = api.every("results/", batch=batch.pk, analyte="Simulated 001", verdict=wanted, page_size=1)
    assert verdicts_of(found) == [row for row in truth if row[1] == "Simulated 001" and row[2] in wanted] != []
    references = api.every("results/", batch=batch.pk, role="reference")
    assert [result["verdict"] for result in references] == [None] * 4


@pytest.mark.parametrize(
    "query", ["verdict=positive", "sampleid=7", "sample_id=", "batch=x", "batch=1&batch=2", "cursor=x", "page_size=0"]
)
def test_a_bad_filter_selects_nothing(api, query):
    assert fields_at_fault(api.get(f"results/?{query}"), 400)[0].removesuffix("[0]") == query.partition("=")[0]


def test_pages_hold_each_result_once_and_cost_the_same(api, demo):
    path = f"batches/{demo.pk}/results/"
    assert [r["id"] for r in api.every(path, page_size=7)] == sorted(demo.results.values_list("pk", flat=True))
    assert api.read(path, page_size=demo.results.count())["next"] is None
    counts = []
    for size in (2, 1000):
        with CaptureQueriesContext(connection) as queries:
            api.read(path, page_size=size)
        counts.append(len(queries))
    assert counts == [7, 7]


def test_revisions_keep_what_was(api, demo, analyst):
    result = corrected(analyst, result_of(demo, "SIM-1001", "Clenbuterol"), no_peak=True)
    now = api.read(f"results/{result.pk}/")
    assert (now["verdict"], now["revision"], now["manual"]) == ("not_detected", 2, True)
    revisions = api.every(f"results/{result.pk}/revisions/")
    assert [(r["kind"], r["by"], r["finding"]["verdict"], r["decision"]) for r in revisions] == [
        ("processing", None, "identified", None),
        ("correction", "analyst", "not_detected", {"no_peak": True}),
    ]


def test_while_a_batch_is_reprocessed_results_keep_their_own_method(api, demo, analyst):
    before, definition = api.every("results/"), demo.method_version.definition
    turned = replace(definition, analytes=definition.analytes[::-1])
    version = add_method_version(actor=analyst, method=demo.method_version.method, definition=turned)
    reprocess_batch(actor=analyst, batch=demo, why="Another order", method_version=version)
    assert api.every("results/") == before


def test_the_traces_give_the_area(api, demo):
    result = api.read(f"results/{result_of(demo, 'SIM-1001', 'Clenbuterol').pk}/")
    signals = api.read(f"results/{result['id']}/signals/")
    assert (signals["sample"]["file"], signals["reference"]["file"]) == (result["file"], result["reference_file"])
    assert result["ions"]
    for ion, trace in zip(result["ions"], signals["sample"]["traces"], strict=True):
        bounds, rt_min = trace["peak"]["bounds_min"], np.array(trace["rt_min"])
        inside = (rt_min >= bounds[0]) & (rt_min <= bounds[1])
        above = np.array(trace["intensity"]) - np.interp(rt_min, bounds, trace["peak"]["baseline"])
        assert np.trapezoid(above[inside], rt_min[inside] * 60) == pytest.approx(ion["area"], rel=0.02)


def test_a_full_scan_has_its_spectrum(api, analyst):
    simulated_batch(analyst, "gc_full_scan", samples=1, analytes=1)
    (result,) = api.every("results/", verdict="identified")
    (spectrum,) = api.read(f"results/{result['id']}/signals/")["sample"]["spectra"]
    assert {round(ion["mz"]) for ion in result["ions"]} <= {round(mz) for mz, _ in spectrum["peaks"]}
