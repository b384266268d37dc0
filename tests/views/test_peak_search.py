"""An injection's scans, and the search of a peak in them."""

import json
from urllib.parse import urlencode

import numpy as np
import pytest
from django.urls import reverse
from playwright.sync_api import expect

from confirm_app import jobs
from confirm_app.actions.method_drafts import save_draft
from confirm_app.engine.method import Settings
from confirm_app.engine.scan_series import pick_peak
from confirm_app.models import MethodDraft
from confirm_app.readers.extraction.whole_run import open_series, store_whole_run
from confirm_app.simulation.mzml import write_mzml
from confirm_app.simulation.records import Spectrum
from tests.support.batch_pages import JSON
from tests.support.batches import batch_from, simulated_batch
from tests.support.browser import assert_accessible, log_in_as
from tests.support.libraries import imported
from tests.support.shared import shared_path

MASSES = np.array([58.0, 73, 91, 134, 182, 207, 303])
BLEED = np.array([0, 4000, 0, 0, 0, 9000, 0])
# The method knows only the first. The last is too small to show in the total.
PEAKS = {3.0: [0, 0, 0, 0, 9000, 0, 3000], 5.0: [9000, 0, 3000, 1000, 0, 0, 0], 5.06: [0, 0, 0, 0, 200, 0, 100]}
LIBRARY = b"""Name: Stranger <i>
Formula: C10H15N
Num Peaks: 3
58 900; 91 300; 134 100

Name: Bleed
Num Peaks: 3
73 400; 207 900; 91 10
"""


@pytest.fixture
def injection(analyst, tmp_path):
    times = np.arange(2, 6, 0.005)
    signal = BLEED + sum(np.outer(np.exp(-0.5 * ((times - rt) / 0.02) ** 2), ions) for rt, ions in PEAKS.items())
    for name, factor in (("reference", 1), ("sample", 2)):
        spectra = [
            Spectrum(rt, MASSES, factor * row, scan_range=(40, 400)) for rt, row in zip(times, signal, strict=True)
        ]
        write_mzml(tmp_path / f"{name}.mzML", spectra=spectra, spectrum_count=len(spectra), ionization="ei")
    (tmp_path / "method.csv").write_text("analyte,rt_min,mz\nKnown,3,182\nKnown,3,303\n")
    (tmp_path / "sequence.csv").write_text(
        "order,file,name,role\n1,reference.mzML,R,reference\n2,sample.mzML,S,sample\n"
    )
    imported(analyst, LIBRARY)
    return batch_from(analyst, tmp_path).injections.get(name="S")


def test_a_peak_outside_the_method_is_searched_and_added_to_a_draft(client, analyst, injection):
    client.force_login(analyst)
    address = reverse("injection_scans", args=[injection.pk])
    assert address in client.get(reverse("injection_grid", args=[injection.pk])).text
    assert "Reading the scans" in client.get(address).text
    jobs.run_pending()
    answer = client.get(address, {"rt": "4,98", "mz": "58, 207"}, headers=JSON)
    content, [best, *_] = answer.json(), answer.context["hits"]
    assert (content["rt"], best.entry.name, round(best.forward)) == (5.0, "Stranger <i>", 100)
    assert [max(line["y"]) for line in content["chromatogram"]["data"]] == pytest.approx([52007, 18000, 18000], abs=5)
    assert client.get(address, {"rt": 5.05, "mz": 182, "on": 182}, headers=JSON).json()["rt"] == 5.06
    for asked, words in (({"rt": 9}, "run from 2.00"), ({"mz": "58,91,134"}, "with spaces"), ({"rt": "nan"}, "number")):
        assert words in client.get(address, asked, headers=JSON).json()["error"]

    form = {"file": injection.sha256, "entry": best.entry_id, "look": urlencode({"rt": 5}), "draft": "next"}
    for words in ("Added Stranger &lt;i&gt;", "already has an analyte named"):
        posted = client.post(reverse("injection_add_hit", args=[injection.pk]), form, follow=True, HTTP_REFERER=address)
        assert words in posted.text
    draft = MethodDraft.objects.get()
    known, added = save_draft(actor=analyst, draft=draft, revision=draft.revision).definition.analytes
    assert (known.name, added.rt_min, added.formula, added.library_spectrum) == ("Known", 5, "C10H15N", best.entry)
    assert [ion.mz for ion in added.ions] == [58, 91, 134]


def test_a_file_without_scans_says_what_it_holds(client, analyst):
    batch, _ = simulated_batch(analyst, samples=1, analytes=1)
    client.force_login(analyst)
    address = reverse("injection_scans", args=[batch.injections.first().pk])
    client.get(address)
    jobs.run_pending()
    assert "SRM chromatograms" in client.get(address).text
    assert "Reading the scans" in client.get(address, {"again": ""}, follow=True).text


def test_a_triggered_scan_of_real_data_is_shown_alone(tmp_path):
    path = min(shared_path("data/batches/hrms-dda-qexactive").glob("*.mzML"))
    infos = store_whole_run(path, tmp_path / "store", name="")
    assert [(info.products, info.accurate) for info in infos] == [(False, True), (True, True)]
    with open_series(tmp_path / "store", infos) as (_, products):
        rt_min, precursor_mz = products.scans.rt_min[50], products.precursors[50]
        picked = pick_peak(products, products.total, rt_min, Settings(), precursor_mz=precursor_mz)
    assert (picked.spectrum.scans, picked.background_min) == ([products.scans.scan_numbers[50]], [])


@pytest.mark.django_db(transaction=True)
def test_clicking_through_the_page(page, live_server, analyst, injection):
    def click(plot, x, y, axis="yaxis"):
        place = """([plot, x, y, axis]) => { const element = document.getElementById(plot), all = element._fullLayout;
          const box = element.getBoundingClientRect();
          return [box.x + all.xaxis._offset + all.xaxis.l2p(x), box.y + all[axis]._offset + all[axis].l2p(y)]; }"""
        expect(page.locator("body")).to_have_attribute("aria-busy", "false")
        page.mouse.click(*page.evaluate(place, [plot, x, y, axis]))

    log_in_as(page, live_server.url, analyst)
    page.goto(live_server.url + reverse("injection_scans", args=[injection.pk]))
    jobs.run_pending()
    click("chromatogram", 5, 50_000)
    expect(page.locator(".hits .chosen")).to_contain_text("Stranger <i>")
    click("spectrum", 58, 100)
    expect(page.get_by_label("Extract m/z")).to_have_value("58.0")
    assert_accessible(page)
    page.get_by_role("button", name="Bleed").click()
    expect(page.locator("#spectrum")).to_contain_text("Bleed below")
    page.go_back()
    expect(page.locator("#spectrum")).to_contain_text("Stranger <i> below")
    page.get_by_label("Add hit 1 to").select_option("new")
    page.get_by_role("button", name="Add", exact=True).click()
    expect(page.get_by_role("heading", name="Spectrum at 5.000 min")).to_be_visible()
    assert [analyte["name"] for analyte in json.loads(MethodDraft.objects.get().text)["analytes"]] == ["Stranger <i>"]
