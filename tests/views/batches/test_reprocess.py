import pytest
from msgspec.structs import replace

from confirm_app.actions.methods import add_method_version
from confirm_app.simulation import write_batch
from tests.support.batch_pages import as_upload, form_values, map_of, text, texts
from tests.support.batches import batch_from, processed, submitted

MOVES = "//table[thead]/tbody/tr"


@pytest.fixture
def batch(analyst, tmp_path):
    write_batch(tmp_path, samples=2, analytes=2, cases=("present", "absent"))
    return batch_from(analyst, tmp_path)


def next_version(analyst, batch, change):
    definition = batch.method_version.definition
    definition = replace(definition, analytes=change(definition.analytes))
    return add_method_version(actor=analyst, method=batch.method_version.method, definition=definition)


def test_a_new_version_shows_which_verdicts_moved(client, analyst, batch):
    # WADA asks for two transitions, so one cannot identify.
    version = next_version(analyst, batch, lambda old: [replace(old[0], ions=old[0].ions[:1]), old[1]])
    form = form_values(client.get(f"{batch.path}reprocess/"), "//main//form")
    assert form["method_version"] == str(version.pk)
    client.post(f"{batch.path}reprocess/", {**form, "reason": "Fewer ions"})
    assert map_of(client.get(processed(batch).path))["Sample 002", "Simulated 002"].startswith("Identified")
    page = client.get(f"{batch.path}moved/")
    assert texts(page, MOVES)[0].startswith("Sample 001 Simulated 001 ◆Identified")
    assert "Simulated 002" not in "".join(texts(page, MOVES))
    assert "version 2, in place of" in text(page)


def test_the_same_method_moves_nothing(client, batch):
    client.post(f"{batch.path}reprocess/", {"method_version": batch.method_version_id, "reason": "To check"})
    assert "0 verdicts changed" in text(client.get(processed(batch).path))
    assert "No verdict changed" in text(client.get(f"{batch.path}moved/?run=x&page=99"))


def test_a_changed_role_is_named_beside_the_verdicts_that_it_moved(client, batch):
    form = form_values(client.get(f"{batch.path}injections/"), "//form[@data-roles]")
    role = f"role-{batch.injections.get(name='Reference').pk}"
    client.post(f"{batch.path}injections/save/", {**form, role: "sample", "do": "confirm", "why": "Wrong vial"})
    page = client.get(f"{processed(batch).path}moved/")
    assert "Role: Reference from reference to sample." in text(page)
    assert "2 Identified → Inconclusive" in texts(page, "//ul[@class='transitions']/li")


def test_an_added_injection_is_judged(client, batch, tmp_path):
    client.post(f"{batch.path}files/", {"files": as_upload(tmp_path / "sample_001.mzML", "again.mzML")})
    page = client.get(processed(batch).path)
    assert map_of(page)["again", "Simulated 001"].startswith("Identified") and "roles were guessed" in text(page)
    assert "Added: again." in text(client.get(f"{batch.path}moved/"))


def test_a_reason_is_needed(client, batch):
    page = client.post(f"{batch.path}reprocess/", {"method_version": batch.method_version_id})
    assert page.status_code == 400 and "required" in text(page)
    assert processed(batch).changes.count() == 1


def test_a_submitted_batch_is_not_processed_again(client, analyst, batch):
    submitted(analyst, batch)
    page = client.post(f"{batch.path}reprocess/", {"method_version": batch.method_version_id, "reason": "Typed text"})
    assert page.status_code == 409 and "Typed text" in page.text
    assert processed(batch).changes.count() == 1
