"""Issuing a sample's package, its attached files, and the sample in ordinary reports. The data are simulated."""

import gzip
import io
import re
import zipfile

import pytest
from openpyxl import Workbook
from pypdf import PdfWriter
from pypdf.annotations import Text

from confirm_app import jobs, storage
from confirm_app.actions.demo import _upload_confirmation
from confirm_app.actions.documentation import export_documentation, export_sample_package
from confirm_app.actions.reinjections import replace_injection
from confirm_app.actions.settlements import conclude
from confirm_app.actions.withdrawing import withdraw_injection
from confirm_app.audit.records import record_faults
from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.models import AuditEvent, Sample
from confirm_app.queries.issued_packages import issued_packages
from confirm_app.queries.privacy import SampleNames
from confirm_app.queries.samples import sample_of
from confirm_app.queries.snapshot import Altered
from confirm_app.reports.file_search import CHUNK_BYTES, data_names_another, why_withheld
from confirm_app.simulation.confirmation import A_SAMPLE, B_SAMPLE
from tests.support.assays import assay_batch
from tests.support.batches import WADA, approved, corrected, processed, result_of
from tests.support.data_files import andi
from tests.support.hearing import attached, every_byte, files_of, pdf_of, scaled
from tests.support.recordings import uploaded
from tests.support.reports import content, differences, pages, reopen, report_text, text_of
from tests.support.samples import aliquots, sample_in
from tests.support.signing import ANALYTE, PRESENT, edited, first_page, given_file_of, ours


def small(analyst):
    batch = uploaded(analyst, WADA, [ANALYTE], "srm", {"Ours": PRESENT, "Theirs": [], "Reference": scaled(1.1)})
    return batch, sample_of(batch.injections.get(name="Ours")).head


def test_an_approved_samples_package_is_stored_once_and_issued_again_when_it_has_news(client, analyst, supervisor):
    batch, sample = small(analyst)
    draft = export_documentation(actor=analyst, sample=sample)
    assert "DRAFT" in draft.name and all("DRAFT, NOT APPROVED" in page for page in pages(content(draft)))
    approved(analyst, supervisor, batch)
    pdf = content(export_documentation(actor=analyst, sample=sample))
    assert files_of(supervisor, sample)["documentation.pdf"] == pdf
    [first] = issued_packages([sample])
    assert AuditEvent.objects.filter(action="report.exported").last().after["sha256"] == first.zip_sha256
    attached(analyst, sample, "late.txt", b"It came late.")
    assert "It supersedes version 1" in text_of(export_documentation(actor=analyst, sample=sample))
    client.force_login(analyst)
    address = f"/samples/{sample.pk}/pdf/?issued={first.event}"
    assert address in client.get(sample.path).text
    old = client.get(address)
    assert "_v1_SUPERSEDED" in old["Content-Disposition"] and b"".join(old.streaming_content) == pdf
    reopen(supervisor, batch, "Ours")
    assert "DRAFT" in (download := export_sample_package(actor=analyst, sample=sample)).name and content(download)
    assert list(record_faults()) == []
    path = storage.local_path(first.zip_sha256)
    path.chmod(0o600)
    path.write_bytes(b"Another")
    assert [fault for fault in record_faults() if "The zip of the package" in fault]
    with pytest.raises(Altered):
        export_sample_package(actor=analyst, sample=sample, issued=first.event)


def test_a_damaged_or_encrypted_pdf_is_listed_and_breaks_nothing(analyst, tmp_path):
    _, sample = small(analyst)
    locked, writer = io.BytesIO(), PdfWriter(clone_from=io.BytesIO(pdf_of("Behind a password")))
    writer.encrypt("secret", algorithm="AES-256")
    writer.write(locked)
    for name, data in {
        "a": pdf_of("Cut")[:200],
        "b": locked.getvalue(),
        "c": pdf_of("#page(flipped: true)[Wide]"),
    }.items():
        attached(analyst, sample, f"{name}.pdf", data)
    files = files_of(analyst, sample)
    *_, listed, last = pages(files["documentation.pdf"])
    assert "It is damaged." in listed and "It is protected by a password." in listed and "Wide" in last
    assert sum(name.startswith("attached/") for name in files) == 1 and differences(files, tmp_path) == []


def test_a_withdrawn_injection_of_the_sample_is_disclosed(analyst, tmp_path):
    batch = uploaded(analyst, WADA, [ANALYTE], "srm", {"Ours": PRESENT, "Gone": scaled(2), "Reference": scaled(1.1)})
    edited(analyst, batch, {"Ours": {"sample_id": "U-1"}, "Gone": {"sample_id": "U-1"}})
    withdraw_injection(actor=analyst, injection=batch.injections.get(name="Gone"), why="Wrong vial")
    files = files_of(analyst, sample_of(processed(batch).injections.get(name="Ours")).head)
    assert re.search(
        r"Gone Batch \d+, injection 2 .* identified for Analyte Wrong vial", pages(files["documentation.pdf"])[2]
    )
    assert f"batches/{batch.pk}/withdrawn/002_2.mzML" in files and differences(files, tmp_path) == []


def test_the_mean_of_aliquots_is_reported_and_derived_again(analyst, supervisor, tmp_path):
    batch = assay_batch(analyst, samples=4)
    given_file_of(analyst, batch, "Sample 003", "Sample 001")
    changes = {f"Sample 00{number}": {"sample_id": "U-1"} for number in (1, 2, 3)}
    changes["Sample 004"] = {"name": "D3"}  # as in Morphine-d3
    edited(analyst, batch, changes | {"Sample 003": {"sample_id": "U-1", "dilution": 1.1}})
    assert "Conflict: Morphine" in first_page(analyst, batch, "Sample 001")
    absent, later = (batch.injections.get(name=name) for name in ("Sample 002", "Sample 003"))
    replace_injection(actor=analyst, injection=later, replaces=absent, reason="The needle was blocked")
    approved(analyst, supervisor, processed(batch))
    mean = f"{1.05 * result_of(batch, 'Sample 001', 'Morphine').current.outcome.quantity.concentration:.3g}"
    replaced = report_text(analyst, batch, "Sample 002")
    assert f"Conclusion Positive: Morphine, {float(mean):,.0f} ng/mL" in replaced and "Spread 9.52 %" in replaced
    assert "Replaced by Sample 003." in replaced and "Morphine (replaced)" in replaced
    assert "Morphine (replaced)" in (whole := report_text(analyst, batch)) and "Conclusion of U-1" in whole
    files = files_of(analyst, sample_of(later).head)
    text = " ".join(pages(files["documentation.pdf"]))
    assert all(words in text for words in ("Run of Morphine", "QC low", "Internal standard Morphine-d3", "In the mean"))
    assert b"Sample 003,The needle was blocked" in files[f"batches/{batch.pk}/results.csv"]
    stated = re.findall(rb'"concentration": ([\d.]+)', files["sample.json"])[2]
    files["sample.json"] = files["sample.json"].replace(stated, b"2000.0")
    found = " ".join(differences(files, tmp_path, renew_manifest=True))
    assert "it does not follow from the results" in found and "results/" not in found


def test_the_demonstrations_a_sample_with_a_reinjection_from_its_worklist(analyst, tmp_path):
    _upload_confirmation(analyst)
    jobs.run_pending()
    files = files_of(analyst, Sample.objects.get(sample_id=A_SAMPLE))
    assert differences(files, tmp_path) == []
    assert not any(name.encode() in data for _, data in every_byte(files) for name in (B_SAMPLE, "SIM-2002"))
    text = " ".join(pages(files["documentation.pdf"]))
    assert (
        "This is the A sample" in text and "which states a reinjection" in text and "Wash (injection 7) No peak" in text
    )
    control = text.partition("Morphine in Negative control")[2].partition("Morphine in Positive")[0]
    assert "in the control" in control and "Sample" not in control and "gives no time" not in text
    evidence = text.partition(f"Morphine in {A_SAMPLE} aliquot 1")[2].replace(",", "")
    response, *areas = re.search(
        r"Response: (\d\.\d+).*? has the area ([\d ]+)\..*?\.\d{3} (\d \d{3} \d{3}) [\d ]+✓", evidence
    ).groups()
    standard, own = (float(area.replace(" ", "")) for area in areas)
    assert float(response) == pytest.approx(own / standard, rel=1e-4)  # a reader can check it from the page


def test_an_amended_sample_whose_conflict_was_settled(analyst, supervisor, tmp_path):
    batch = aliquots(analyst, One="identified", Two="identified", Three="identified")
    approved(analyst, supervisor, batch)
    reopen(supervisor, batch)
    edited(analyst, batch, {"Three": {"sample_id": "Elsewhere", "name": "Stranger"}})
    corrected(analyst, ours(batch, "Two"), no_peak=True)
    sample = sample_in(batch, "One")
    conclude(actor=analyst, sample=sample.head, analyte="Analyte", relied_on=[sample.injections[0].pk], reason="Leak")
    approved(analyst, supervisor, processed(batch))
    files = files_of(analyst, sample.head)
    assert differences(files, tmp_path) == [] and files[f"batches/{batch.pk}/earlier/results.jsonl"]
    secrets = b"Stranger", b"Three", b"Elsewhere"
    assert {(name, secret) for name, data in every_byte(files) for secret in secrets if secret in data} == set()
    text = " ".join(pages(files["documentation.pdf"]))
    assert all(words in text for words in ("Conflict settled.", "Not relied on", "analyst: Leak", "Superseded"))


def _workbook(text):
    book, file = Workbook(), io.BytesIO()
    book.active.append([text])
    book.save(file)
    return file.getvalue()


def _document(text):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", f"<p><t>{text[:3]}</t><t>{text[3:]}</t></p>")
    return file.getvalue()


def _zip(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("member", data)
    return file.getvalue()


def _late(markup):
    """After two chunks' worth of signals, and a title that holds a scan's number."""
    title = 'title="a.1234.1234.2 File:&quot;a.raw&quot;, NativeID:&quot;scan=1234&quot;"'
    return _mzml(body=title) + b"<binary>" + b"A" * 2 * CHUNK_BYTES + b"</binary>" + markup.encode()


def _commented(text):
    writer, file = PdfWriter(clone_from=io.BytesIO(pdf_of("Plain"))), io.BytesIO()
    writer.add_annotation(0, Text(text=text, rect=(50, 50, 70, 70)))
    writer.write(file)
    return file.getvalue()


def _mzml(header="", body=""):
    return f'<mzML>{header}<run><spectrumList><spectrum index="1234" id="scan=1234" {body}/>'.encode()


@pytest.mark.parametrize(
    ("search", "made"),
    [
        *((why_withheld, made) for made in (_workbook, _document, _commented, str.encode)),
        (why_withheld, lambda text: _zip(_workbook(text))),
        (why_withheld, lambda text: _zip(pdf_of(text))),
        (why_withheld, lambda text: bytes(CHUNK_BYTES - 4) + text.encode("utf-16-le")),
        (why_withheld, lambda text: b"\xd0\xcf\x11\xe0\0\x07\x01" + text.encode("utf-16-le")),
        (data_names_another, lambda text: _mzml(f'<run id="{text.replace(" ", "_x0020_")}"/>')),
        (data_names_another, lambda text: gzip.compress(_mzml(f'<sourceFile at="/{text.replace(" ", "%20")}"/>'))),
        (data_names_another, lambda text: andi.document([1.0], [{50.0: 9.0}], experiment_title=text)),
        (data_names_another, lambda text: _mzml(body=f'title="{text}.raw"')),
        (data_names_another, lambda text: _late(f'<userParam value="It was injected just after {text} on that day"/>')),
        (data_names_another, lambda text: gzip.compress(_late(f"<!-- {text} -->").decode().encode("utf-16"))),
    ],
)
def test_a_name_is_found_in_each_kind_of_file(db, tmp_path, search, made):
    injections = [
        InjectionRecord(1, 1, "a.mzML", "Our horse", "sample"),
        InjectionRecord(2, 2, "b.mzML", "Red Rum", "sample", "1234"),
    ]
    voice, path = SampleNames(0, injections, 0).voice_for(1), tmp_path / "file"
    for name, is_another in (("Red Rum", True), ("Our horse", False)):
        path.write_bytes(made(name))
        assert bool(search(path, voice)) is is_another


def test_what_cannot_be_searched_is_withheld(db, tmp_path):
    voice, path = SampleNames(0, [], 0).voice_for(1), tmp_path / "file"
    for data in (gzip.compress(b"Plain"), _zip(_zip(_zip(b"Plain"))), _zip(b"Plain").replace(b"PK\3\4", b"PK??")):
        path.write_bytes(data)
        assert "could not be searched" in why_withheld(path, voice)


def test_a_samples_own_file_does_not_give_another_clients_name_away(db):
    injections = [
        InjectionRecord(1, 1, "Red Rum day-Ours 2.mzML", "Ours 2", "sample"),
        InjectionRecord(2, 2, "b.mzML", "Red Rum", "sample"),
    ]
    voice = SampleNames(0, [*injections, InjectionRecord(3, 3, "c.mzML", "2", "sample")], 0).voice_for(1)
    assert voice.typed(injections[0].file) == "[another sample] day-Ours 2.mzML"
