"""Importing, editing and building methods in Chromium."""

import pytest
from django.conf import settings
from django.urls import reverse
from msgspec.structs import replace
from playwright.sync_api import expect

from confirm_app import jobs
from confirm_app.actions.marker_sets import create_marker_set
from confirm_app.actions.methods import add_method_version
from confirm_app.engine.markers import MarkerPreset
from confirm_app.engine.method import Analyte, Ion, Settings
from confirm_app.models import Method
from confirm_app.models.library import Library
from confirm_app.models.profile import Profile
from confirm_app.readers.methods import read_analytes
from confirm_app.simulation import write_batch
from tests.support.browser import assert_accessible
from tests.views.methods.builders import EVERYTHING, UNKNOWN_HEADERS, WADA, plain_method, saved

pytestmark = pytest.mark.django_db(transaction=True)
HOSTILE = "<img src=x onerror=alert(1)>"


@pytest.fixture
def visit(page, live_server, client, analyst):
    client.force_login(analyst)
    name = settings.SESSION_COOKIE_NAME
    page.context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": live_server.url}])
    return lambda route, *args: page.goto(live_server.url + reverse(route, args=args))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def edit(page, visit, version):
    visit("method_version", version.pk)
    press(page, "Edit")
    expect(page.locator("#analyte")).to_be_visible()


def save(page, number):
    press(page, "Save…")
    press(page, f"Save as version {number}")
    page.wait_for_url("**/methods/versions/*/")
    return Method.objects.get().latest.definition


def test_import_edit_and_compare(page, visit, page_problems):
    visit("method_list")
    page.get_by_role("link", name="New method").click()
    assert_accessible(page)
    page.set_input_files(
        "#file", {"name": "Stimulants.csv", "mimeType": "text/csv", "buffer": UNKNOWN_HEADERS.encode()}
    )
    expect(page.get_by_role("region", name="Faults")).to_contain_text("no column gives the analyte's name")
    assert_accessible(page)
    for header, field in {"Stoff": "analyte", "Zeit": "rt_min", "Mutter": "precursor_mz", "Tochter": "mz"}.items():
        with page.expect_response("**/methods/new/"):
            page.get_by_label(header).select_option(field)
        expect(page.locator("#preview")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#preview")).to_contain_text("1 analyte with 2 ions")
    press(page, "Import")
    expect(page.get_by_text("Choose the standard for this method")).to_be_visible()
    assert "400" in page_problems.pop()
    page.get_by_label("Standard", exact=True).select_option(WADA)
    press(page, "Import")
    expect(page.get_by_role("heading", level=1)).to_have_text("Stimulants")
    assert_accessible(page)

    press(page, "Edit")
    expect(page.locator("#standing")).to_contain_text("Can meet the standard")
    expect(page.locator("#standard-name")).to_have_text("WADA TD2023IDCR")
    press(page, "Remove ion 2")
    expect(page.locator("#standing")).to_contain_text("1 analyte cannot meet the standard")
    expect(page.locator("#analyte-findings")).to_contain_text("Too few diagnostic ions: 1, of 2 needed")
    press(page, "Undo: remove the ion")
    page.get_by_label("Ion 2: m/z").press("Enter")
    page.keyboard.type("15o")
    expect(page.get_by_label("Ion 3: m/z")).to_have_attribute("aria-invalid", "true")
    for part in page.locator("#analyte summary").all():
        part.click()
    assert_accessible(page)
    page.reload()
    expect(page.get_by_label("Ion 3: m/z")).to_have_value("15o")
    page.get_by_label("Ion 3: m/z").fill("150,1")
    page.get_by_label("Name", exact=True).fill(HOSTILE)
    press(page, "Save…")
    expect(page.locator("#saving")).to_contain_text("304.2 > 150.1")
    assert_accessible(page)
    page.get_by_label("Note").fill("A third transition")
    press(page, "Save as version 2")
    page.get_by_role("link", name="Differences").click()
    expect(page.locator(".differences")).to_contain_text(HOSTILE)
    assert_accessible(page)
    ions = [Ion(mz, 304.2) for mz in (182.1, 82.1, 150.1)]
    assert Method.objects.get().latest.definition.analytes == [Analyte(HOSTILE, ions, 5.2)]


def test_a_corrected_file_is_chosen_again(page, visit, tmp_path):
    visit("method_new")
    page.get_by_label("Standard", exact=True).select_option(WADA)
    for time, shown in (("x", "Row 2, rt_min"), ("2", "ready to import")):
        (tmp_path / "method.csv").write_text(f"analyte,rt_min,mz\nA,{time},100\n")
        page.set_input_files("#file", tmp_path / "method.csv")
        expect(page.locator("#preview")).to_contain_text(shown)
    (tmp_path / "method.csv").unlink()
    press(page, "Import")
    expect(page.get_by_role("heading", level=1)).to_have_text("method")


def test_what_is_not_touched_stays_and_references_follow_a_new_name(page, visit, analyst):
    edit(page, visit, saved(analyst, EVERYTHING))
    press(page, "Morphine")
    page.keyboard.press("ArrowDown")
    page.get_by_label("Name", exact=True).fill("Morphine")  # on the way to its new name, it has another's
    page.get_by_label("Name", exact=True).press_sequentially("-d6")
    target, standard = EVERYTHING.analytes
    renamed = [replace(target, internal_standard="Morphine-d6"), replace(standard, name="Morphine-d6")]
    assert save(page, 2) == replace(EVERYTHING, analytes=renamed)


def test_overrides_spectrum_markers_profile_and_settings(page, visit, analyst):
    entry = Library.objects.create(name="Own", origin="own").entries.create(name="Analyte 1", peaks=[[100, 9]])
    profile = Profile.objects.create(name="Strict").versions.create(
        number=1, standard=WADA, changes={"min_snr": 5}, created_by=analyst
    )
    edit(page, visit, saved(analyst))
    for part in page.locator("#analyte summary").all():
        part.click()
    press(page, "Choose a spectrum…")
    page.locator("#spectra").get_by_role("button", name="Analyte 1").click()
    for parameter in ("rt_percent", "ratio_bands"):
        page.get_by_label("Limit to override").select_option(parameter)
        press(page, "Override it")
    page.get_by_label("Retention time, relative", exact=True).fill("2,5")
    page.get_by_label("band 1: ± absolute").fill("8")
    expect(page.locator("#analyte-findings")).to_contain_text("2.5 % instead of 1 %, which loosens the standard")
    press(page, "Change all shown…")
    page.get_by_label("New value").fill("0.2")
    press(page, "Change 2 analytes")
    press(page, "Markers…")
    page.get_by_label("Marker set").select_option("RTi-N")
    press(page, "Add the markers")
    page.get_by_label("Show", exact=True).select_option("markers")
    expect(page.locator("#analyte-rows tr")).to_have_count(6)
    expect(page.get_by_label("Index as a marker")).to_have_value("0")
    press(page, "Change all shown…")
    press(page, "Remove 6 analytes")
    press(page, "Standard and processing")
    page.get_by_label("Profile").select_option(label="Strict, version 1")
    page.get_by_label("Approvers").fill("2")
    page.get_by_label("Separation").select_option("gc")
    assert_accessible(page)
    method = save(page, 2)
    first = method.analytes[0]
    assert (method.profile, method.settings) == (profile.definition, Settings("gc", approvers=2))
    assert [analyte.rt_window_min for analyte in method.analytes] == [0.2, 0.2]
    assert first.library_spectrum == entry.spectrum
    assert (first.overrides["rt_percent"], first.overrides["ratio_bands"][0]["absolute"]) == (2.5, 8)


def test_a_marker_set_brings_its_ions_but_leaves_an_analytes_own(page, visit, analyst):
    version = saved(analyst)
    own, ions = version.definition.analytes[0], [Ion(57, quantifier=True), Ion(71)]
    markers = [MarkerPreset(own.name, 100, None), MarkerPreset("n-C12", 1200, 20)]
    create_marker_set(actor=analyst, name="Ours", markers=markers, ions={own.name: ions, "n-C12": ions})
    edit(page, visit, version)
    press(page, "Markers…")
    page.get_by_label("Marker set").select_option("Ours")
    page.get_by_label("Use the set's retention times").check()
    press(page, "Add the markers")
    first, *_, added = save(page, 2).analytes
    assert (first.ions, first.marker_index) == (own.ions, 100)
    assert (added.name, added.ions, added.rt_min) == ("n-C12", ions, 20)


def test_a_stale_save_loses_nothing(page, page_problems, visit, analyst, supervisor):
    version = saved(analyst)
    edit(page, visit, version)
    page.get_by_label("Retention time (min)").fill("7.5")
    press(page, "Save…")
    page.get_by_label("Note").fill("New column")
    expect(page.locator("#saving")).to_be_visible()
    add_method_version(actor=supervisor, method=version.method, definition=plain_method(3))
    press(page, "Save as version 2")
    expect(page.locator("#saving")).to_contain_text("Analyte removed")
    assert ["409" in problem for problem in page_problems] == [True]
    page_problems.clear()
    press(page, "Save as version 3")
    page.wait_for_url("**/methods/versions/*/")
    assert (version.method.latest.note, version.method.latest.definition.analytes[0].rt_min) == ("New column", 7.5)


def test_building_from_a_reference_injection(page, visit, tmp_path):
    write_batch(tmp_path, samples=1, analytes=3)
    true = sorted((one for one in read_analytes(tmp_path / "method.csv") if one.is_target), key=lambda a: a.rt_min)[0]
    visit("method_new")
    page.get_by_label("Name").fill("Built")
    page.get_by_label("Standard", exact=True).select_option(WADA)
    press(page, "Build from a reference injection")
    page.get_by_label("Data file").set_input_files(next(tmp_path.glob("ref*.mzML")))
    press(page, "Read the file")
    expect(page.locator("#proposal-wait")).to_contain_text("Reading ref")
    jobs.run_pending()
    expect(page.get_by_label("Take all")).to_be_checked()
    page.get_by_label("Take all").uncheck()
    assert_accessible(page)
    row = page.locator("#proposal-found tr", has_text=true.ions[0].label)
    row.get_by_role("checkbox").check()
    row.get_by_role("textbox").fill("Known")
    page.reload()
    press(page, "Take 1 analyte")
    (built,) = save(page, 1).analytes
    assert (built.name, built.rt_min) == ("Known", pytest.approx(true.rt_min, abs=0.05))
    assert {ion.label for ion in built.ions} == {ion.label for ion in true.ions}
