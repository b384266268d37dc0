"""What a report says."""

import io
import re

import numpy as np
import pytest
from msgspec.structs import replace
from pypdf import PdfReader
from pypdfium2 import PdfDocument

from confirm_app.actions.batches import describe_batch, reprocess_batch
from confirm_app.actions.files import replace_file
from confirm_app.actions.injections import update_injections
from confirm_app.actions.methods import create_method
from confirm_app.actions.reports import export_pdf
from confirm_app.engine.method import Profile
from confirm_app.engine.table import LeftOut
from confirm_app.errors import Conflict, Refused
from confirm_app.reports.pdf import findings
from tests.support.batches import approved, corrected, processed, result_of, simulated_batch, submitted
from tests.support.reports import content, pages, reopen, report_text


def test_a_sample_report_has_all_that_a_hearing_asks_for(analyst, supervisor, demo, settings):
    settings.LAB_NAME = "Northern Laboratory"
    material = {"material_kind": "spiked_matrix", "material_source": "In house", "material_lot": "L-77"}
    describe_batch(actor=analyst, batch=demo, **material)
    result = corrected(analyst, result_of(processed(demo), "SIM-1001", "Clenbuterol"), left_out=[LeftOut(2, "Noisy")])
    submission = approved(analyst, supervisor, demo)
    data = content(export_pdf(actor=analyst, batch=demo, injection=result.injection))
    found, report = pages(data), result.injection.reports.get()
    for number, page in enumerate(found, 1):
        assert f"Page {number} of {len(found)}" in page
        assert all(mark in page for mark in (str(report), "Northern Laboratory", "SIMULATED DATA"))
        assert "DRAFT" not in page
    text, base = " ".join(found), result.current.outcome.peak.ions[0]
    expected = [
        *("Method 1, version 1", "WADA TD2023IDCR", "TD2023IDCR version 1.0", "S/N = 2H/h", "In house", "L-77"),
        *("Negative control (injection 1)", "Reference (injection 11)", "Table 1", "clause 3.2", f"{base.rt_min:.3f}"),
        *("277.1 > 168 left out: Noisy", "Other: To test.", "Before: Identified", "Reviewed and submitted", "Approved"),
        *(submission.digest, report.issuance.chain_head, result.injection.sha256),
        *demo.injections.exclude(role="sample").values_list("sha256", flat=True),
    ]
    assert [item for item in expected if item not in text] == []
    assert not any(page.images for page in PdfReader(io.BytesIO(data)).pages)  # the figures are vectors


def is_crossed_by_a_line(page, start, length, scale=6):
    boxes = np.array([page.get_textpage().get_charbox(at) for at in (start, start + length - 1)])
    (left, bottom), (right, top) = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
    margins = (left, bottom, page.get_width() - right, page.get_height() - top)
    inked = page.render(scale=scale, crop=margins, grayscale=True).to_numpy() < 128
    return bool(inked.all(axis=1).any())


def test_an_ion_that_was_left_out_is_struck_through_in_the_table_of_ions(analyst, demo):
    result = corrected(analyst, result_of(demo, "SIM-1001", "Clenbuterol"), left_out=[LeftOut(2, "Noisy")])
    document = PdfDocument(content(export_pdf(actor=analyst, batch=demo, injection=result.injection)))
    crossed = {
        row[1]: is_crossed_by_a_line(page, row.start(), len(row[0]))
        for page in document
        for row in re.finditer(r"^277\.1 > ([\d.]+)(?=\r?$| \d+\.\d{3})", page.get_textpage().get_text_range(), re.M)
    }
    assert len(crossed) > 2 and [ion for ion in crossed if crossed[ion]] == ["168"]


def test_the_window_printed_is_the_standards(analyst, demo):
    ions = result_of(demo, "Reference mix", "Clenbuterol").current.outcome.peak.ions
    ratio = ions[1].area / ions[0].area * 100
    assert 25 < ratio < 50  # where WADA's Table 1 allows 20 % of the ratio
    assert f"{ratio * 0.8:.1f}–{ratio * 1.2:.1f}" in report_text(analyst, demo, "SIM-1001")


def test_every_page_of_a_draft_is_marked_also_once_it_is_submitted(analyst, demo):
    submitted(analyst, demo)
    download = export_pdf(actor=analyst, batch=demo)
    found = pages(content(download))
    assert "DRAFT" in download.name and len(found) > 2
    assert all("DRAFT, NOT APPROVED" in page for page in found)
    assert not demo.reports.exists()


def test_a_sample_report_shows_no_other_sample(analyst, supervisor, demo):
    others = list(demo.injections.filter(role="sample").exclude(name="SIM-1001"))
    changes = {others[0].pk: {"name": "Renamed horse", "sample_id": "LIMS-42"}}
    update_injections(actor=analyst, batch=demo, changes=changes, why="Mislabelled")
    approved(analyst, supervisor, processed(demo))
    reopen(supervisor, demo, reason="Mixed up with sim-1002, now renamed horse (LIMS-42), says SIM-1001's owner.")
    corrected(analyst, result_of(demo, "SIM-1001", "Clenbuterol"), left_out=[LeftOut(2, "As in SIM-1003.")])
    corrected(analyst, result_of(demo, "SIM-1004", "Salbutamol"), left_out=[LeftOut(1, "A secret of its own")])
    approved(analyst, supervisor, demo)
    text = report_text(analyst, demo, "SIM-1001")
    secrets = ["renamed horse", "lims-42", "secret", *(word for i in others for word in (i.name, i.sha256[:12]))]
    assert [secret for secret in secrets if secret.lower() in text.lower()] == []
    assert all(part in text for part in ("SIM-1001's owner", "As in [another sample]", "4 other samples"))
    assert "A secret of its own" in report_text(analyst, demo)


@pytest.mark.parametrize("profile", [True, False])
def test_a_loosened_standard_is_never_named_alone(analyst, demo, profile):
    method = demo.method_version.definition
    if profile:
        method = replace(method, profile=Profile("House rules", 3, {"min_snr": 2, "min_transitions": 3}))
    else:
        method = replace(method, analytes=[replace(method.analytes[0], overrides={"min_snr": 2}), *method.analytes[1:]])
    version = create_method(actor=analyst, name="Changed", definition=method)
    reprocess_batch(actor=analyst, batch=demo, why="Changed", method_version=version)
    for text in (report_text(analyst, processed(demo), "SIM-1004"), report_text(analyst, demo)):
        assert "Looser criteria." in text and "looser than WADA TD2023IDCR" in text
        assert f"Signal to noise: 2 instead of 3 Looser {'all analytes' if profile else 'Salbutamol'}" in text
        if profile:
            assert "Transitions: 3 ions instead of 2 ions Not looser" in text
            assert not re.search("(?<!looser than )(?<!Derived from )WADA TD2023IDCR", text)


def test_spectra_are_printed_with_their_scans(analyst):
    batch, _ = simulated_batch(analyst, "gc_full_scan", samples=1, analytes=1)
    spectrum = result_of(batch, "Sample 001", "Simulated 001").current.outcome.peak.spectra[0]
    text = report_text(analyst, batch, "Sample 001")
    assert f"Above: sample, scans {', '.join(map(str, spectrum.scans))}" in text and "390.0" in text


def test_a_large_batch_names_every_finding_and_leaves_figures_to_the_samples(analyst, demo, monkeypatch):
    assert "Clenbuterol in SIM-1001" in report_text(analyst, demo)
    monkeypatch.setattr(findings, "MAX_BATCH_EVIDENCE", 2)
    text = report_text(analyst, demo)
    assert "SIM-1001 Identified Clenbuterol" in text and "in each sample's own report" in text
    assert "Clenbuterol in SIM-1001" not in text


def test_an_unreadable_sample_is_reported_as_such(analyst, demo):
    sample = demo.injections.get(name="SIM-1005")
    replace_file(actor=analyst, injection=sample, upload=("cut.mzML", io.BytesIO(b"<mzML><run>")), why="Wrong file")
    text = report_text(analyst, processed(demo), "SIM-1005")
    assert "Not read." in text and "Inconclusive" in text and "Not detected" not in text


def test_only_a_judged_batch_and_its_own_samples_have_reports(analyst, demo):
    with pytest.raises(Refused, match="not a sample"):
        report_text(analyst, demo, "Reference mix")
    waiting, _ = simulated_batch(analyst, samples=1, analytes=1, process=False)
    with pytest.raises(Conflict):
        report_text(analyst, waiting)
    with pytest.raises(Refused, match="another batch"):
        export_pdf(actor=analyst, batch=waiting, injection=demo.injections.get(name="SIM-1001"))
