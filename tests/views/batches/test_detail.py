import pytest

from confirm_app.actions import review
from confirm_app.models import AuditEvent
from confirm_app.simulation import write_batch
from tests.support.batch_pages import MARKUP, form_values, logged_in, map_of, query_count, text, texts
from tests.support.batches import approved, batch_from, corrected, demo_batch, result_of, simulated_batch
from tests.support.users import make_user


def test_the_map_shows_every_true_verdict(client, analyst):
    batch, truth = demo_batch(analyst)
    names = dict(batch.injections.values_list("file_name", "name"))
    shown = {place: label.split(",")[0] for place, label in map_of(client.get(batch.path)).items()}
    assert {place: label for place, label in shown.items() if place[0] != "Reference mix"} == {
        (names[t.file], t.analyte): t.verdict.replace("_", " ").capitalize() for t in truth
    }
    assert shown["Reference mix", "Clenbuterol"] == "Measured"


def test_filters(client, demo):
    def shown(**query):
        return set(map_of(client.get(demo.path, query)))

    assert shown(verdict="identified", role="sample") == {("SIM-1001", "Clenbuterol")}
    assert shown(sample="sim-1002", analyte="TRIMETA") == {("SIM-1002", f"Trimetazidine{d}") for d in ("", "-d8")}
    assert (len(shown(review="look")), len(shown(standards="1")), len(shown(verdict="guilty"))) == (13, 12 * 14, 12 * 7)
    assert "No result matches" in text(client.get(demo.path, {"review": "manual"}))


def test_the_queue_begins_with_what_was_flagged_and_then_identifications(client, analyst, demo):
    def queue():
        return texts(client.get(demo.path), "//ol[@class='queue']/li")

    assert queue()[0].startswith("Clenbuterol in SIM-1001")
    assert "Trimetazidine in SIM-1002" in queue()[1] and "ratio" in queue()[1]
    negative = result_of(demo, "SIM-1005", "Ostarine")
    review.flag_result(actor=analyst, result=negative, revision=negative.revision)
    assert queue()[0].startswith("Ostarine in SIM-1005 Flagged")


def test_a_correction_is_marked(client, analyst, demo):
    corrected(analyst, result_of(demo, "SIM-1001", "Clenbuterol"), no_peak=True)
    assert map_of(client.get(demo.path, {"review": "manual"})) == {
        ("SIM-1001", "Clenbuterol"): "Not detected, needs a look, changed by hand"
    }


def test_accepting_together_takes_only_unflagged_negatives(client, analyst, demo):
    negative = result_of(demo, "SIM-1005", "Ostarine")
    review.flag_result(actor=analyst, result=negative, revision=negative.revision)
    assert "63 of 77 reviewed" in text(client.post(f"{demo.path}accept/", follow=True))
    assert set(demo.results.filter(review="accepted_together").values_list("verdict", flat=True)) == {"not_detected"}
    assert AuditEvent.objects.filter(action="result.accepted_together", batch_id=demo.pk).count() == 1


def test_results_of_a_failed_file_are_accepted_only_for_a_reason(client, analyst, tmp_path):
    write_batch(tmp_path, samples=1, analytes=2)
    (tmp_path / "sample_001.mzML").write_bytes(b"")
    batch = batch_from(analyst, tmp_path)
    assert "sample_001.mzML" in texts(client.get(batch.path), "//div[@class='notice error']")[0]
    assert client.post(f"{batch.path}accept/", {"without_evidence": "1"}).status_code == 400
    client.post(f"{batch.path}accept/", {"without_evidence": "1", "why": "The vial broke."})
    assert list(batch.results.exclude(review="").values_list("verdict", flat=True)) == ["inconclusive"] * 2


@pytest.mark.parametrize("role", ["auditor", "admin"])
def test_a_reader_sees_the_map_and_changes_nothing(client, demo, role):
    page = logged_in(client, make_user(role)).get(demo.path)
    assert len(map_of(page)) == 12 * 7
    assert not texts(page, "//main//form[@method='post']") and "Process again" not in text(page)
    for action in ("accept", "reprocess", "reference", "files", "details", "injections/save", "uploaded"):
        assert client.post(f"{demo.path}{action}/").status_code == 403


def test_an_approved_batch_shows_its_signatures_and_no_actions(client, analyst, supervisor, demo):
    approved(analyst, supervisor, demo)
    page = client.get(demo.path)
    assert ["12 of 12 injections" in line for line in texts(page, "//ul[@class='signatures']/li")] == [True, True]
    assert not texts(page, "//main//form[@method='post']") and "Process again" not in text(page)


def test_a_cells_reason_comes_only_through_its_own_batch(client, analyst, demo):
    result, other = result_of(demo, "SIM-1003", "3'-Hydroxystanozolol"), simulated_batch(analyst, process=False)[0]
    assert "retention" in client.get(f"{demo.path}reason/", {"result": result.pk}).json()["reason"]
    for batch, wanted in ((other, result.pk), (demo, "x"), (demo, "9" * 30)):
        assert client.get(f"{batch.path}reason/", {"result": wanted}).status_code == 404


def test_names_stay_text(client, analyst, tmp_path):
    write_batch(tmp_path, samples=1, analytes=1)
    markup = "</script><b id=x>"
    for file, name in (("method.csv", "Simulated 001"), ("sequence.csv", "Sample 001")):
        (tmp_path / file).write_text((tmp_path / file).read_text().replace(name, markup))
    batch = batch_from(analyst, tmp_path, name=MARKUP)
    assert map_of(client.get(batch.path))[markup, markup].startswith("Identified")
    for part in ("", "injections/", "reprocess/", "moved/"):
        page = client.get(batch.path + part)
        assert MARKUP in text(page) and not texts(page, "//b[@id='x'] | //img[@src='x']")


def test_queries_do_not_grow_with_the_batch(client, analyst):
    small, large = (simulated_batch(analyst, samples=size, analytes=size)[0] for size in (2, 7))
    for part in ("", "?review=look", "injections/", "reprocess/", "moved/"):
        assert query_count(client, small.path + part) == query_count(client, large.path + part)


def test_accepting_together_leads_back_to_the_filtered_map(client, demo):
    filtered = f"{demo.path}?verdict=identified&analyte=clen"
    values = form_values(client.get(filtered), "//dialog[@id='accept-negatives']/form")
    assert client.post(f"{demo.path}accept/", values).url == filtered
