import plotly.graph_objects as go

from confirm_app.engine.batch.records import Decision, Outcome
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.method import Analyte, Ion
from confirm_app.engine.table import Check, Judgement, SetAside
from confirm_app.plots.spectra import StageSpectra, spectra_figure


def marked(analyte, sample, reference, checks=(), decision=None):
    judgement = Judgement("not_identified", list(checks), "", "", "")
    outcome = Outcome(1, analyte.name, 5.0, judgement=judgement, decision=decision)
    figure = spectra_figure(analyte, outcome, [StageSpectra(None, Spectrum(sample), Spectrum(reference))])
    go.Figure(figure)
    tips = [trace for trace in figure["data"] if "name" in trace]
    return {trace["name"]: list(zip(trace["x"], trace["y"], trace["text"], strict=True)) for trace in tips}


def test_diagnostic_missing_extraneous_and_set_aside_ions_are_told_apart():
    checks = [Check("extraneous_ions", "17", "fail", "", 150), Check("reference_ions_present", "13", "fail", "", 250)]
    kinds = marked(
        Analyte("A", [Ion(100), Ion(300)]),
        [(100, 40), (150, 20), (207, 10)],
        [(100, 8), (250, 4), (300, 2)],
        checks,
        Decision(set_aside=[SetAside(207, "Bleed")]),
    )
    assert {kind: [tip[:2] for tip in tips] for kind, tips in kinds.items()} == {
        "diagnostic": [(100, 100), (100, -100), (300, -25)],
        "extraneous": [(150, 50)],
        "set aside": [(207, 25)],
        "missing": [(300, 0), (250, -50)],
    }


def test_an_accurate_mass_carries_its_error():
    kinds = marked(Analyte("A", [Ion(250.0, tolerance_ppm=10)]), [(250.0005, 1)], [(249.999, 1)])
    assert [text for _, _, text in kinds["diagnostic"]] == ["250.0005 +2.0 ppm", "249.9990 -4.0 ppm"]
