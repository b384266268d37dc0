"""WADA 3.2: transitions that were acquired, but that the method does not list. The data are simulated."""

import json

import numpy as np
import pytest
from django.core.management import call_command
from msgspec.structs import replace

from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.methods import add_method_version
from confirm_app.engine.matching.targets import targets_of
from confirm_app.engine.matching.transitions import Transition, match_transitions
from confirm_app.engine.matching.unlisted import unlisted_transitions
from confirm_app.engine.method import Analyte, Ion, Method
from confirm_app.evaluation.measuring import measure_file
from confirm_app.readers.methods import read_analytes
from confirm_app.readers.worklists import read_worklist
from confirm_app.simulation import write_batch
from tests.evaluation.test_standards_from_files import judged, result, target
from tests.support.batches import approved, corrected, processed
from tests.support.peak_tables import AORC, WADA
from tests.support.recordings import Eluting, uploaded
from tests.support.reports import differences, report_text, unpacked
from tests.support.shared import shared_path

LISTED = {(300, 240): 100, (300, 180): 60}


def warned(batch):
    return {check.mz: check.value for check in judged(batch).checks if check.kind == "unlisted_transition"}


def test_taking_a_failing_ion_out_of_the_method_does_not_hide_it(analyst, supervisor, tmp_path):
    injections = {
        "Reference": [Eluting(6.0, LISTED | {(300, 120): 30})],
        "Sample": [Eluting(6.0, LISTED | {(300, 120): 70})],
    }
    batch = uploaded(analyst, WADA, [target([*LISTED, (300, 120)])], "srm", injections)
    assert (judged(batch).verdict, warned(batch)) == ("not_identified", {})
    old = batch.method_version
    shorter = replace(old.definition, analytes=[target(LISTED)])
    version = add_method_version(actor=analyst, method=old.method, definition=shorter)
    processed(reprocess_batch(actor=analyst, batch=batch, why="One ion less.", method_version=version))
    assert (judged(batch).verdict, warned(batch)) == ("identified", {120: pytest.approx(30, abs=1)})

    corrected(analyst, result(batch, "Reference"), bounds_min=(5.9, 6.1))
    assert warned(batch) == {120: pytest.approx(30, abs=1)}
    approved(analyst, supervisor, batch)
    assert "does not list m/z 300 > 120" in report_text(analyst, batch, "Sample")
    assert differences(unpacked(analyst, batch), tmp_path) == []


@pytest.mark.parametrize(("standard", "abundance"), [(WADA, "area"), (WADA, "height"), (AORC, "area")])
def test_only_an_unlisted_peak_of_the_same_precursor_and_time_in_the_reference_warns(analyst, standard, abundance):
    together, stronger, beside, flat, in_sample_only, of_neighbour = ((300, mz) for mz in (120, 110, 100, 90, 80, 70))
    other_precursor = (301, 60)
    reference = [
        Eluting(6.0, LISTED | {together: 8, stronger: 150, of_neighbour: 40, other_precursor: 40}),
        Eluting(6.08, {beside: 50}),
    ]
    injections = {"Reference": reference, "Sample": [Eluting(6.0, LISTED | {in_sample_only: 50})]}
    analytes = [target(LISTED), target([of_neighbour], 6.3, "Neighbour")]
    acquired = [*analytes, target([together, stronger, beside, flat, in_sample_only, other_precursor])]
    batch = uploaded(analyst, standard, analytes, "srm", injections, acquired=acquired, abundance=abundance)
    expected = {120: pytest.approx(8, abs=0.5), 110: pytest.approx(150, abs=3)}
    assert warned(batch) == (expected if standard == WADA else {})


def test_another_polarity_time_or_collision_energy_is_no_further_transition():
    def stored(mz, polarity="positive", energy=20.0, start_min=5.0):
        times = np.linspace(start_min, start_min + 2, 50)
        return Transition("", (300.1, mz), polarity, energy, None, (times[0], times[-1]), times, np.ones(50))

    further = stored(91.0)
    held = [stored(240.1), stored(240.1, energy=40.0), stored(77.0, "negative"), stored(65.0, start_min=9.0), further]
    targets = targets_of(Method(WADA, [Analyte("A", [Ion(240, 300, collision_energy=20)], 6.0)]))
    assert unlisted_transitions(targets, held, match_transitions(targets, held)) == {0: [further]}


def test_evaluate_gives_the_ratio_that_the_ion_has_when_it_is_listed(tmp_path, capsys):
    def results():
        call_command("evaluate", tmp_path, standard=WADA, format="json", jobs=1)
        return json.loads(capsys.readouterr().out)["results"]

    write_batch(tmp_path, samples=3, analytes=1)
    reference = next(row for row in results() if row["role"] == "reference")
    *_, last = reference["ions"]
    rows = (tmp_path / "method.csv").read_text().splitlines()
    (tmp_path / "method.csv").write_text("\n".join(rows[:-1]))
    found = [check for row in results() for check in row["checks"] if check["kind"] == "unlisted_transition"]
    ratio = 100 * last["area"] / max(ion["area"] for ion in reference["ions"][:-1])
    assert found and all((c["mz"], c["value"]) == (last["mz"], pytest.approx(ratio, rel=0.05)) for c in found)


@pytest.mark.parametrize("name", ["thermo-standards", "sciex-yeast"])
def test_on_real_data_every_ion_that_is_taken_out_is_found_with_its_ratio(name):
    folder = shared_path(f"data/batches/{name}")
    analytes = read_analytes(folder / "method.csv")
    file = next(entry.file for entry in read_worklist(folder / "sequence.csv") if entry.role == "reference")
    full, short = (
        measure_file(folder / file, Method(WADA, listed), None, name=file).detections
        for listed in (analytes, [replace(one, ions=one.ions[:-1] or one.ions) for one in analytes])
    )
    compared = 0
    for analyte, listed, unlisted in zip(analytes, full, short, strict=True):
        for peak in listed.candidates:
            first, last = peak.ions[0], peak.ions[-1]
            if first and last and first is not last and abs(peak.rt_min - analyte.rt_min) < 0.1:
                ratios = [one.abundance / one.listed[0] for one in unlisted.unlisted if one.listed[0]]
                assert pytest.approx(last.area / first.area, rel=0.03) in ratios, analyte.name
                compared += 1
    assert compared >= 5
