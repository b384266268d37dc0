import hashlib

import pytest

from confirm_app.actions.libraries import remove_entry, remove_library, save_reference_spectra
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.errors import Conflict, Forbidden, Refused, Stale
from confirm_app.models import AuditEvent, Library, LibraryEntry
from tests.support.batches import corrected, result_of, simulated_batch
from tests.support.libraries import MGF, MSP, imported, scanned_reference
from tests.support.users import make_user


def test_both_formats_go_into_one_library(analyst):
    imported(analyst)
    alpha, beta, gamma = imported(analyst, MGF).entries.all()
    assert alpha.spectrum == LibrarySpectrum(
        "Alpha <b>", [(55, 250), (109, 500), (194, 999)], "Public", "reference", None, "C8H10N4O2"
    )
    assert (beta.precursor_mz, beta.polarity, beta.source_sha256) == (
        286.1438,
        "positive",
        hashlib.sha256(MSP).hexdigest(),
    )
    assert (gamma.name, gamma.precursor_mz, gamma.polarity) == ("Gamma", 300.2, "negative")
    assert sorted(event.after["spectra"] for event in AuditEvent.objects.filter(action="library.imported")) == [1, 2]


@pytest.mark.parametrize(
    ("values", "refusal", "words"),
    [
        ({}, Conflict, "already holds"),
        ({"content": MGF, "origin": "own"}, Conflict, "cannot contain both kinds"),
        ({"content": MGF, "origin": "other"}, Refused, "Say whether"),
        ({"content": MSP.replace(b"Peaks: 2", b"Peaks: 4"), "name": "New"}, InputError, "spectra.txt: line 6"),
    ],
)
def test_a_refused_import_adds_nothing(analyst, values, refusal, words):
    imported(analyst)
    with pytest.raises(refusal, match=words):
        imported(analyst, **values)
    assert (Library.objects.count(), LibraryEntry.objects.count()) == (1, 2)


def test_removing_needs_a_reason_and_is_audited(analyst):
    library = imported(analyst)
    entry = library.entries.get(name="Beta")
    with pytest.raises(Refused, match="reason"):
        remove_entry(actor=analyst, entry=entry, reason=" ")
    remove_entry(actor=analyst, entry=entry, reason="Misassigned")
    remove_library(actor=analyst, library=library, reason="Outdated")
    assert not LibraryEntry.objects.exists()
    assert AuditEvent.objects.get(action="library.entry_removed").why == "Misassigned"
    assert AuditEvent.objects.get(action="library.removed").before == {"origin": "reference", "spectra": 1}
    with pytest.raises(Conflict):
        remove_library(actor=analyst, library=library, reason="Outdated")


def test_a_references_spectrum_is_saved_with_its_provenance(analyst):
    result = scanned_reference(analyst)
    (entry,) = save_reference_spectra(actor=analyst, result=result, library_name="Ours", revision=1)
    entry.refresh_from_db()
    strongest = sorted(entry.spectrum.peaks, key=lambda peak: -peak[1])[:4]
    assert [round(mz) for mz, _ in strongest] == [390, 300, 208, 74]
    assert (entry.spectrum.origin, entry.polarity, entry.revision) == ("own", "positive", result.current)
    assert (entry.source_name, entry.source_sha256) == ("reference.mzML", result.injection.sha256)
    assert AuditEvent.objects.get(action="library.spectrum_saved").batch_id == result.batch_id
    with pytest.raises(Conflict, match="already holds"):
        save_reference_spectra(actor=analyst, result=result, library_name="Ours")


def test_what_cannot_be_saved(analyst):
    def save(result, **values):
        save_reference_spectra(**{"actor": analyst, "result": result, "library_name": "Ours"} | values)

    reference = scanned_reference(analyst)
    with pytest.raises(Refused, match="Only a reference"):
        save(result_of(reference.batch, "Sample 001", reference.analyte))
    with pytest.raises(Conflict, match="cannot contain both kinds"):
        save(reference, library_name=imported(analyst).name)
    corrected(analyst, reference, no_peak=True)
    with pytest.raises(Stale):
        save(reference, revision=1)
    with pytest.raises(Refused, match="no peak"):
        save(reference)
    transitions, _ = simulated_batch(analyst, samples=1, analytes=1)
    with pytest.raises(Refused, match="no spectrum"):
        save(result_of(transitions, "Reference", reference.analyte))
    assert not Library.objects.filter(origin="own").exists()


def test_an_auditor_may_not(analyst):
    auditor, library = make_user("auditor"), imported(analyst)
    with pytest.raises(Forbidden):
        imported(auditor, MGF)
    with pytest.raises(Forbidden):
        remove_library(actor=auditor, library=library, reason="No")
    with pytest.raises(Forbidden):
        remove_entry(actor=auditor, entry=library.entries.first(), reason="No")
    with pytest.raises(Forbidden):
        save_reference_spectra(actor=auditor, result=scanned_reference(analyst), library_name="Ours")
