import io
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from confirm_app import jobs, storage
from confirm_app.actions import library_imports, library_removals, scan_stores
from confirm_app.actions.libraries import remove_entry, remove_library
from confirm_app.audit.verification import all_faults
from confirm_app.engine.library.hits import Unknown
from confirm_app.errors import Conflict
from confirm_app.jobs import leases
from confirm_app.models import AuditEvent, Job, Library, LibraryEntry, LibraryImport, LibraryIndex, ScanStore
from confirm_app.operations import housekeeping
from confirm_app.queries.library_search import LibrarySearch
from confirm_app.readers import limits
from confirm_app.readers.libraries import write_msp
from confirm_app.simulation.libraries import simulated_spectra
from tests.support.libraries import MSP, imported

SPECTRA = list(simulated_spectra(25, peaks=10))
FILE = write_msp(SPECTRA).encode()


@pytest.fixture(autouse=True)
def small_steps(monkeypatch):
    monkeypatch.setattr(library_imports, "ADDED_TOGETHER", 10)
    monkeypatch.setattr(library_imports, "WORTH_AN_INDEX", 20)


def queued(actor, content=FILE):
    asked = {"name": "Public", "origin": "reference", "file_name": "a.msp"}
    return library_imports.queue_import(actor=actor, content=io.BytesIO(content), **asked).library


def best(spectrum):
    return LibrarySearch().search(Unknown(spectrum.peaks))[0].entry.name


def interrupted(monkeypatch):
    """The job, after an attempt that ended between two steps."""
    job = leases.claim(leases.claimable())
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(library_imports, "let_others_write", lambda: 1 / 0)
        library_imports.run(job)
    return job


def test_an_interrupted_import_shows_its_progress_is_not_searched_and_goes_on(analyst, client, monkeypatch):
    library = queued(analyst)
    with pytest.raises(Conflict, match="already being imported"):
        queued(analyst)
    queued(analyst, MSP)
    job = interrupted(monkeypatch)
    client.force_login(analyst)
    assert "10 of 25 spectra have been added" in client.get(library.path).text
    assert LibrarySearch().sizes == {}
    leases.release(job)
    jobs.run_pending()
    assert client.get(library.path, headers={"Accept": "application/json"}).json() == {"reload": True}
    assert (LibrarySearch().sizes, library.indexes.count(), best(SPECTRA[24])) == ({"Public": 27}, 1, SPECTRA[24].name)
    assert sorted(event.after["spectra"] for event in AuditEvent.objects.filter(action="library.imported")) == [2, 25]
    assert list(all_faults()) == []


def test_an_import_that_is_given_up_leaves_no_spectra(analyst, monkeypatch, settings):
    settings.JOB_ATTEMPTS = 1
    queued(analyst)
    leases.fail(interrupted(monkeypatch), "The worker stopped.")
    assert (LibraryEntry.objects.count(), LibraryImport.objects.get().error) == (0, "The worker stopped.")
    queued(analyst)
    jobs.run_pending()
    assert (LibraryEntry.objects.count(), LibraryImport.objects.count()) == (25, 0)


def test_a_faulty_file_is_explained_and_a_removed_library_ends_its_import(analyst, client):
    library = queued(analyst, MSP.replace(b"109 500", b"109 lots"))
    jobs.run_pending()
    client.force_login(analyst)
    assert "a.msp: line 4" in client.get(library.path).text
    queued(analyst)
    remove_library(actor=analyst, library=library, reason="The wrong file.")
    jobs.run_pending()
    assert (LibraryEntry.objects.count(), list(all_faults())) == (0, [])


def test_a_library_without_an_index_is_searched_and_then_indexed(analyst):
    library = imported(analyst, FILE)
    assert (best(SPECTRA[3]), LibraryIndex.objects.count()) == (SPECTRA[3].name, 0)
    for _ in range(2):
        library_imports.index_if_due()
        jobs.run_pending()
    assert (best(SPECTRA[3]), Job.objects.count()) == (SPECTRA[3].name, 1)
    remove_entry(actor=analyst, entry=library.entries.get(name=SPECTRA[3].name), reason="Misassigned")
    assert best(SPECTRA[3]) != SPECTRA[3].name
    path = storage.local_path(library.indexes.get().sha256)
    path.chmod(0o600)
    path.write_bytes(path.read_bytes()[:-1] + b"!")
    assert "The index of a library" in next(iter(all_faults()))


@pytest.mark.parametrize("padding", [0, 100_000])
def test_a_large_upload_goes_to_a_worker_and_a_code_page_is_noted_either_way(analyst, client, padding):
    client.force_login(analyst)
    content = MSP.replace(b"Beta", "4´-OH-Diclofenac".encode("cp1252")) + b"\n" * padding
    posted = client.post("/libraries/import/", {"file": SimpleUploadedFile("a.msp", content), "origin": "own"})
    assert (LibraryEntry.objects.count(), jobs.run_pending()) == ((0, 1) if padding else (2, 0))
    assert "Windows-1252). Check the names that depend on it: &#x27;4´-OH-Diclofenac" in client.get(posted.url).text


def test_a_library_may_be_larger_than_a_list(analyst, monkeypatch):
    monkeypatch.setattr(limits, "LIMITS", replace(limits.LIMITS, table_bytes=10, library_bytes=len(FILE)))
    queued(analyst)
    queued(analyst, FILE + b"\n")
    jobs.run_pending()
    assert LibraryEntry.objects.count() == 25 and "MSCONFIRM_MAX_LIBRARY_BYTES" in LibraryImport.objects.get().error


def test_a_large_library_is_gone_at_once_and_a_worker_deletes_it(analyst, client, monkeypatch):
    monkeypatch.setattr(library_removals, "DELETED_TOGETHER", 10)
    monkeypatch.setattr(housekeeping, "LEFTOVER_AGE_S", 0)
    library = queued(analyst)
    jobs.run_pending()
    index, source = library.indexes.get().sha256, library.entries.first().source_sha256
    housekeeping.tidy_up()
    assert storage.exists(index)
    remove_library(actor=analyst, library=library, reason="Outdated")
    assert (library.entries.count(), LibrarySearch().sizes, list(all_faults())) == (15, {}, [])
    client.force_login(analyst)
    for path in (library.path, f"{library.path}msp/", f"/libraries/entries/{library.entries.first().pk}/"):
        assert client.get(path).status_code == 404
    successor = imported(analyst, MSP)
    assert (successor.name, "Simulated spectrum" in client.get("/libraries/?q=Simul").text) == (library.name, False)
    Job.objects.all().delete()  # as if it had been given up
    housekeeping.tidy_up()
    jobs.run_pending()
    assert (list(Library.including_removed.all()), LibraryEntry.including_removed.count()) == ([successor], 2)
    assert (storage.exists(index), storage.exists(source), list(all_faults())) == (False, True, [])


def test_the_scans_of_a_page_are_forgotten_after_a_time(analyst, monkeypatch):
    monkeypatch.setattr(housekeeping, "LEFTOVER_AGE_S", 0)
    scans = storage.put(io.BytesIO(b"scans")).sha256
    ScanStore.objects.create(source_sha256=storage.put(io.BytesIO(b"data")).sha256, store_sha256=scans)
    housekeeping.tidy_up()
    assert storage.exists(scans)
    monkeypatch.setattr(scan_stores, "KEPT_FOR", timedelta(0))
    housekeeping.tidy_up()
    assert (storage.exists(scans), ScanStore.objects.count(), list(all_faults())) == (False, 0, [])
