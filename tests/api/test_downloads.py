import hashlib
import io
import zipfile

import pytest
from django.core.management import call_command
from pypdf import PdfReader

from confirm_app.actions import signoff
from tests.support.api import fields_at_fault
from tests.support.batches import approved, simulated_batch
from tests.support.users import PASSWORD


@pytest.fixture
def batch(analyst):
    return simulated_batch(analyst, samples=1, analytes=1)[0]


def download(api, path):
    response = api.get(path, headers={"Accept": "application/pdf"})
    assert response.status_code == 200, response.text
    return response["Content-Disposition"], b"".join(response.streaming_content)


def test_a_draft_then_the_issued_report(api, batch, analyst, supervisor):
    sample = batch.injections.get(role="sample")
    name, content = download(api, f"injections/{sample.pk}/pdf/")
    assert "DRAFT" in name and "Sample 001" in PdfReader(io.BytesIO(content)).pages[0].extract_text()
    assert api.every(f"batches/{batch.pk}/reports/") == []

    approved(analyst, supervisor, batch)
    name, content = download(api, f"batches/{batch.pk}/pdf/")
    reports = {report["injection"]: report for report in api.every(f"batches/{batch.pk}/reports/")}
    assert "DRAFT" not in name and set(reports) == {None, sample.pk}
    assert (reports[None]["state"], reports[None]["sha256"]) == ("current", hashlib.sha256(content).hexdigest())

    signoff.amend(actor=supervisor, batch=batch, reason="Wrong vial", password=PASSWORD)
    assert {report["state"] for report in api.every(f"batches/{batch.pk}/reports/")} == {"under_amendment"}
    assert download(api, f"reports/{reports[None]['id']}/pdf/")[1] == content
    assert [event["token"][:10] for event in api.every("audit-events/", action="report.exported")] == ["Bench LIMS"] * 3


def test_tables_and_the_package(api, batch, tmp_path):
    assert b"Simulated 001" in download(api, f"batches/{batch.pk}/csv/")[1]
    assert "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(download(api, f"batches/{batch.pk}/xlsx/")[1])).namelist()
    (tmp_path / "package.zip").write_bytes(download(api, f"batches/{batch.pk}/package/")[1])
    call_command("verify_package", tmp_path / "package.zip")


def test_nothing_before_the_batch_is_judged(api, method):
    path = api.post_json("batches/", {"name": "Empty", "method": method, "start": False})["Location"]
    assert [fields_at_fault(api.get(f"{path}{kind}/"), 409) for kind in ("pdf", "csv", "xlsx", "package")] == [[]] * 4


def test_a_samples_package_as_a_draft_and_once_approved(api, batch, analyst, supervisor, tmp_path):
    [sample] = api.every(f"samples/?batch={batch.pk}")
    name, content = download(api, f"samples/{sample['id']}/pdf/")
    assert "DRAFT" in name and "Documentation package" in PdfReader(io.BytesIO(content)).pages[0].extract_text()
    approved(analyst, supervisor, batch)
    name, content = download(api, f"samples/{sample['id']}/package/")
    assert "_v1_evidence.zip" in name
    (tmp_path / "sample.zip").write_bytes(content)
    call_command("verify_package", tmp_path / "sample.zip", stdout=(said := io.StringIO()), stderr=io.StringIO())
    assert "Intact." in said.getvalue() and "Conclusions derived again: 1." in said.getvalue()
