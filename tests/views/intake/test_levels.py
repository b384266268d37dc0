"""Levels and factors in a batch: from the worklist, on the page, in the API, and checked before processing."""

import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from msgspec.structs import replace

from confirm_app.actions.batches import create_batch, reprocess_batch
from confirm_app.actions.files import upload_batch
from confirm_app.actions.methods import create_method
from confirm_app.audit.result_records import result_faults
from confirm_app.engine.method import NEW_SETTINGS, Method
from confirm_app.errors import Conflict, Refused
from confirm_app.models import AuditEvent, Batch
from confirm_app.operations.watching.watcher import Watcher
from confirm_app.readers.methods import read_analytes, read_levels
from confirm_app.simulation.assay import write_assay
from tests.support.api import Api, batch_files, fields_at_fault
from tests.support.assays import assay_batch
from tests.support.batch_pages import as_upload, form_values, text
from tests.support.batches import WADA, method_from, processed, result_of
from tests.support.signing import alone, edited, new_version, reprocessed, shown
from tests.support.users import make_user
from tests.views.intake.test_setup import opened, save


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "Monday").mkdir()
    write_assay(tmp_path / "Monday", samples=1, analytes=2)
    return tmp_path / "Monday"


@pytest.fixture
def version(analyst, folder):
    levels, analytes = read_levels(folder / "levels.csv", read_analytes(folder / "method.csv"))
    return create_method(actor=analyst, name="Assay", definition=Method(WADA, analytes, NEW_SETTINGS, levels=levels))


def with_level(folder, level, role="reference"):
    """Gives the second calibrator another level."""
    path = folder / "sequence.csv"
    path.write_text(path.read_text().replace("reference,Cal 2", f"{role},{level}"))


def sent(client, version, folder):
    files = [as_upload(path) for path in (folder / "sequence.csv", *folder.glob("*.mzML"))]
    client.post("/batches/new/", {"name": "B", "method_version": version.pk, "start": "on", "files": files})
    return Batch.objects.get()


def evaluated(folder, *options):
    out, err = StringIO(), StringIO()
    call_command("evaluate", folder, *options, standard=WADA, format="json", jobs=1, stdout=out, stderr=err)
    return json.loads(out.getvalue())


CAUSES = [
    ("Cal 22", "reference", "Cal 2: the method has no level 'Cal 22'"),
    ("", "Cal", "Cal 2: this calibrator has no level"),
]


@pytest.mark.parametrize(("level", "role", "cause"), CAUSES)
def test_the_api_the_watched_folder_and_evaluate_refuse_by_name(analyst, version, folder, capsys, level, role, cause):
    with_level(folder, level, role)
    response = Api().post("batches/", {"name": "B", "method": version.method_id, "files": batch_files(folder)})
    assert response.status_code == 400 and cause in response.json()["detail"]
    said = []
    watcher = Watcher(folder.parent, actor=analyst, method=version.method, settle_s=0, say=said.append)
    watcher.look(), watcher.look()
    assert cause in said[-1] and not Batch.objects.exists()
    with pytest.raises((SystemExit, CommandError)):
        call_command("evaluate", folder, standard=WADA)
    assert f"sequence.csv: {cause}" in capsys.readouterr().err


def test_evaluate_takes_levels_from_another_file_and_names_a_reference_without_one(folder):
    with_level(folder, "")
    moved = (folder / "levels.csv").rename(folder.parent / "lot 7.csv")
    output = evaluated(folder, "--levels", moved)
    assert "Cal 2 has no level, so it is not a calibrator and is used only for identification." in output["notes"]
    assert len(output["curves"]) == 2


def test_an_unknown_level_is_named_on_the_page_and_mended_there(client, version, folder):
    with_level(folder, "Cal 22")
    batch = sent(client, version, folder)
    page = save(client, batch, opened(client, batch), do="start")
    assert page.status_code == 400 and "Cal 2: the method has no level 'Cal 22'" in text(page)
    calibrator = batch.injections.get(name="Cal 2")
    save(client, batch, opened(client, batch) | {f"level-{calibrator.pk}": "Cal 2"}, do="start")
    assert result_of(processed(batch), "Sample 001", "Morphine").finding == "positive"


def test_a_calibrator_without_a_level_is_named_before_the_start(client, version, folder):
    with_level(folder, "")
    batch = sent(client, version, folder)
    assert batch.status == "draft" and "Cal 2 has no level" in text(client.get(f"{batch.path}injections/"))
    emptied = {f"level-{batch.injections.get(name='Cal 3').pk}": ""}
    page = client.get(save(client, batch, opened(client, batch) | emptied, do="start").url)
    assert Batch.objects.get().status == "draft" and "Cal 3 has no level" in text(page)
    save(client, batch, opened(client, batch), do="start")
    assert Batch.objects.get().status != "draft"


def test_a_dilution_of_zero_loses_nothing(client, analyst, version, folder):
    batch = create_batch(actor=analyst, name="B", method_version=version)
    client.post(f"{batch.path}files/", {"files": [as_upload(path) for path in folder.glob("*.mzML")]})
    first, last = batch.injections.first().pk, batch.injections.last().pk
    page = save(client, batch, opened(client, batch) | {f"cutoff_factor-{first}": "1,2", f"dilution-{last}": "0"})
    assert page.status_code == 400 and "the dilution '0' must be above 0" in text(page)
    assert form_values(page, "//form[@data-roles]")[f"cutoff_factor-{first}"] == "1,2"
    assert not batch.injections.exclude(dilution=1, cutoff_factor=1)


def test_a_change_needs_a_reason_moves_the_amount_and_is_told_to_the_signer(client, analyst):
    batch, api = assay_batch(analyst, samples=2), Api(analyst)
    sample, undiluted = batch.injections.get(name="Sample 001"), result_of(batch, "Sample 001", "Morphine")

    def patch(**body):
        return api.patch(f"injections/{sample.pk}/", body, content_type="application/json")

    assert fields_at_fault(patch(dilution=5), 400) == ["reason"]
    assert fields_at_fault(patch(dilution=0, reason="Diluted"), 400) == ["dilution"]
    assert fields_at_fault(patch(level="Cal 1", reason="Diluted"), 400) == ["level"]
    assert patch(dilution=5, cutoff_factor=1.25, reason="Diluted").status_code == 200
    diluted = result_of(processed(batch), "Sample 001", "Morphine")
    assert diluted.concentration == pytest.approx(5 * undiluted.concentration)
    event = AuditEvent.objects.get(action="injection.changed")
    assert event.after == {sample.file_name: {"cutoff_factor": 1.25, "dilution": 5}}
    with pytest.raises(Refused, match="no level 'Cal 9'"):
        edited(analyst, batch, {"Cal 6": {"level": "Cal 9"}})
    batch = edited(analyst, batch, {"Cal 6": {"level": ""}}, "Wrong vial")
    assert list(result_faults(batch)) == []

    alone(analyst, batch, "Sample 001")
    account = shown(client, make_user("supervisor"), f"{batch.path}signoff/")
    for line in ("Dilution of Sample 001: 1 → 5", "Level of Cal 6: Cal 6 → none", "Wrong vial"):
        assert line in account
    for changes in ({"Cal 6": {"level": "Cal 6"}}, {"QC low": {"dilution": 2}}, {"Sample 001": {"dilution": 2}}):
        with pytest.raises(Conflict):
            edited(analyst, batch, changes)
    assert edited(analyst, batch, {"Sample 002": {"dilution": 2}}).injections.get(name="Sample 002").dilution == 2


def test_another_method_is_held_against_the_levels_first(client, analyst):
    batch = assay_batch(analyst, samples=1)
    levels = batch.method_version.definition.levels
    lacking = new_version(analyst, batch, levels=levels[1:])
    with pytest.raises(Refused, match="Cal 1: the method has no level 'Cal 1'"):
        reprocess_batch(actor=analyst, batch=batch, method_version=lacking, why="New lot")
    shouted = new_version(analyst, batch, levels=[replace(level, name=level.name.upper()) for level in levels])
    batch = reprocessed(analyst, batch, shouted)
    assert batch.injections.get(name="Cal 1").level == "CAL 1"
    assert result_of(batch, "Sample 001", "Morphine").finding == "positive"


def test_a_method_that_gains_levels_takes_them_from_the_worklist(client, analyst, version, folder):
    with_level(folder, "")
    uploads = [(path.name, as_upload(path)) for path in (folder / "sequence.csv", *folder.glob("*.mzML"))]
    batch = processed(
        upload_batch(actor=analyst, name="B", method_version=method_from(analyst, folder), uploads=uploads)
    )
    assert not batch.injections.exclude(level="") and "Dilution" not in text(client.get(f"{batch.path}injections/"))
    asked = {"method_version": version.pk, "reason": "For amounts"}
    page = client.post(f"{batch.path}reprocess/", asked)
    assert "Cal 2 has no level" in text(page) and Batch.objects.get().method_version != version
    client.post(f"{batch.path}reprocess/", form_values(page, "//form[@class='panel']"))
    assert result_of(processed(batch), "Sample 001", "Morphine").finding == "positive"
