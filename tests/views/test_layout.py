"""Every page on a small laptop, on a phone and with the text doubled."""

import pytest

from confirm_app.actions.batches import describe_batch
from confirm_app.actions.injections import update_injections
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.method import Analyte, Ion
from confirm_app.plots.spectra import StageSpectra, spectra_figure
from tests.routes.pages import pages
from tests.routes.world import World
from tests.support.batches import processed, result_of, submitted
from tests.support.browser import log_in_as
from tests.support.layout import layout_faults

pytestmark = pytest.mark.django_db(transaction=True)
NAME = "20240611_URINE_CONFIRMATION_Hydrochlorothiazide_A4471902 reinjection"


@pytest.mark.slow
def test_no_page_is_too_wide_cuts_text_off_or_breaks_a_word(page, live_server):
    world, faults = World("in_review"), {}
    analyst = world.users["analyst"]
    describe_batch(actor=analyst, batch=world.batch, name=NAME)
    update_injections(actor=analyst, batch=world.batch, changes={world.sample.pk: {"name": NAME}}, why=NAME)
    submitted(analyst, processed(world.batch))
    for role in ("supervisor", "admin"):
        log_in_as(page, live_server.url, world.users[role])
        for name, address, _ in pages(world, role):
            if name not in faults:
                page.goto(live_server.url + address)
                faults[name] = layout_faults(page)
    assert {"home", "batch_reports", "batch_signoff", "result_detail", "user_list"} <= faults.keys()
    assert {name: found for name, found in faults.items() if found} == {}


def test_the_labels_of_a_crowded_spectrum_do_not_cover_one_another(page, live_server, analyst, demo):
    peaks = [(77, 30), (105, 100), (107, 40), (155, 40), (157, 90), (300, 20)]  # 107 and 155 turn to each other
    analyte = Analyte("A", [Ion(mz, tolerance_ppm=10) for mz in (105, 107, 155, 157, 300)])
    figure = spectra_figure(analyte, Outcome(1, "A", 5.0), [StageSpectra(None, Spectrum(peaks), Spectrum(peaks))])
    log_in_as(page, live_server.url, analyst)
    page.goto(f"{live_server.url}/results/{result_of(demo, 'SIM-1004', 'Salbutamol').pk}/")
    page.wait_for_selector("#result[data-drawn]")
    page.evaluate(
        """async (spectra) => {
            const { drawFigures, page } = await import("/static/js/results/page.js");
            await drawFigures({ ...page.content.figures, spectra });
        }""",
        figure,
    )
    for screen in ("laptop", "phone"):
        assert layout_faults(page, [screen]) == []
        assert page.locator("#spectra .textpoint text:visible", has_text="105.0000").count() == 2
