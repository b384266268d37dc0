import hashlib
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from confirm_app.models import AuditEvent, Library, LibraryEntry
from confirm_app.readers import limits
from confirm_app.readers.libraries import read_library
from confirm_app.views.libraries.sticks import sticks
from tests.support.batches import result_of
from tests.support.libraries import MGF, MSP, imported, scanned_reference


@pytest.fixture(autouse=True)
def logged_in(client, analyst):
    client.force_login(analyst)


def upload(client, content, **fields):
    form = {"file": SimpleUploadedFile("Drugs 2.1.msp", content), "origin": "reference", **fields}
    return client.post(reverse("library_import"), form, follow=True)


def test_an_import_is_named_after_its_file_and_can_be_downloaded_again(client):
    page, library = upload(client, MSP), Library.objects.get()
    assert library.name == "Drugs 2.1"
    assert "Imported 2 spectra" in page.text
    assert "Alpha &lt;b&gt;" in page.text
    assert read_library(client.get(reverse("library_export", args=[library.pk])).content) == read_library(MSP)


def test_a_faulty_or_oversized_file_is_explained(client, monkeypatch):
    page = upload(client, MSP.replace(b"109 500", b"109 lots"), name="Typed")
    assert "Drugs 2.1.msp: line 4" in page.text
    assert 'value="Typed"' in page.text
    monkeypatch.setattr(limits, "LIMITS", replace(limits.LIMITS, library_bytes=10))
    assert "past the limit of 10" in upload(client, MSP).text
    assert not Library.objects.exists()


@pytest.mark.parametrize(
    ("query", "names"),
    [("ALPH", ["Alpha <b>"]), ("c8h10n4o2", ["Alpha <b>"]), ("286,5", ["Beta"]), ("300", ["Gamma"]), ("%\0", [])],
)
def test_searching_all_libraries(client, analyst, query, names):
    imported(analyst)
    imported(analyst, MGF, "Other")
    assert [entry.name for entry in client.get("/libraries/", {"q": query}).context["page"]] == names


def test_an_entry_lists_its_peaks_and_can_be_removed(client, analyst):
    entry = imported(analyst).entries.get(name="Beta")
    assert client.get(reverse("library_entry", args=[entry.pk])).context["peaks"] == [
        ("201.091", 100),
        ("165.0699", 50),
    ]
    client.post(reverse("library_entry_remove", args=[entry.pk]), {"reason": "Wrong"})
    assert LibraryEntry.objects.count() == 1
    client.post(reverse("library_remove", args=[entry.library_id]), {"reason": "Wrong"})
    assert not Library.objects.exists()


def test_sticks_stand_at_their_masses():
    plot = sticks([(100, 50), (190, 100)])  # the axis runs from 95 to 195
    assert plot.path == "M950 300V0M50 300V150"
    assert (plot.ticks[0], plot.labels[0]) == ((50, 300, "100"), (950, 0, "190"))


def test_saving_a_reference(client, analyst):
    result = scanned_reference(analyst)
    address = reverse("library_save", args=[result.pk])
    assert "base peak at m/z 390" in client.get(address).text
    page = client.post(address, follow=True)
    assert page.context["entry"].library.name == "Own library"
    assert "These data were simulated." in page.text
    assert "already holds" in client.post(address).text
    sample = result_of(result.batch, "Sample 001", result.analyte)
    assert client.get(reverse("library_save", args=[sample.pk])).status_code == 400


def test_an_export_is_audited_with_the_hash_of_what_was_sent(client, analyst):
    imported(analyst)
    sent = client.get(reverse("library_export", args=[Library.objects.get().pk])).content
    event = AuditEvent.objects.get(action="library.exported")
    assert (event.actor, event.after) == (analyst, {"sha256": hashlib.sha256(sent).hexdigest()})
