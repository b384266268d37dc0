"""The stable arithmetic follows whatever the engine records, and nothing that was made up."""

import msgspec
import numpy as np
import pytest
from msgspec.structs import replace

from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.records import BatchInputs, Decision, InjectionRecord, Outcome
from confirm_app.engine.measurement import IonPeak, Peak
from confirm_app.engine.method import NEW_SETTINGS, Method
from confirm_app.engine.table import LeftOut
from confirm_app.evaluation.measuring import measure_file
from confirm_app.evidence.arithmetic import Arithmetic
from confirm_app.evidence.integrals import Signal, area_fault
from confirm_app.evidence.raw_data import RawData
from confirm_app.readers.extraction import open_extraction
from confirm_app.readers.methods import read_analytes
from confirm_app.readers.worklists import read_worklist
from confirm_app.simulation import write_batch, write_demo
from tests.support.shared import shared_path

WADA = "wada-td2023idcr"
STANDARDS = [WADA, "aorc-2016", "fbi-tox104", "iso-21253-1", "eu-2021-808", "rti-screening"]


class Judged:
    """A folder's files, measured once."""

    def __init__(self, folder, scratch, **settings):
        self.folder, self.scratch, self.shots, self.detections = folder, scratch, [], {}
        self.method = Method(WADA, read_analytes(folder / "method.csv"), replace(NEW_SETTINGS, **settings))
        for number, row in enumerate(read_worklist(folder / "sequence.csv"), 1):
            reading = measure_file(folder / row.file, self.method, scratch / str(number), name=row.file)
            self.shots.append(InjectionRecord(number, row.order, row.file, row.name, row.role, info=reading.info))
            self.detections[number] = reading.detections

    def extraction(self, number):
        return open_extraction(self.scratch / str(number))

    def outcomes(self, standard=WADA, decisions=None):
        self.method = replace(self.method, standard=standard)
        inputs = BatchInputs(
            self.method, self.shots, lambda n, p: self.detections[n][p], decisions or {}, self.extraction
        )
        judge = BatchJudge(inputs)
        return {
            (injection.number, each.analyte): each for injection in self.shots for each in judge.outcomes(injection)
        }

    def faults(self, outcomes):
        arithmetic, found = Arithmetic(self.method, self.shots, lambda *key: outcomes[key]), []
        for injection in self.shots:
            with self.extraction(injection.number) as extraction:
                raw = RawData(self.method, extraction, lambda file=injection.file: self.folder / file)
                for position, analyte in enumerate(self.method.analytes):
                    faults = arithmetic.faults(outcomes[injection.number, analyte.name], position, raw)
                    found += [f"{analyte.name} in {injection.name}: {fault}" for fault in faults]
        return found

    def key(self, name, analyte):
        return next(injection.number for injection in self.shots if injection.name == name), analyte


def test_an_area_is_that_of_a_triangle_over_a_sloping_line():
    rt_min = np.arange(7.0)
    signal = Signal(rt_min, 10 * rt_min + np.array([0, 0, 0, 100, 0, 0, 0]))
    bounds, baseline = (1.5, 4.25), (15.0, 42.5)

    def fault(area):
        return area_fault(Peak(3, bounds, None, [IonPeak(3, area, 100, None, bounds, baseline, 1)]), 0, signal)

    assert fault(100 * 2 / 2 * 60.0) == ""
    assert "the data file gives 6000.0" in fault(6000.1)


@pytest.mark.parametrize("settings", [{}, {"abundance": "height", "noise": "rms"}, {"abundance": "spectrum"}], ids=str)
@pytest.mark.parametrize("kind", ["srm", "gc_full_scan", "hrms"])
def test_simulated_results_follow_under_every_standard(tmp_path, kind, settings):
    write_batch(tmp_path / "batch", kind, samples=3, analytes=6, centroids=100)
    judged = Judged(tmp_path / "batch", tmp_path, **settings)
    for standard in STANDARDS:
        assert judged.faults(judged.outcomes(standard)) == [], standard


@pytest.mark.parametrize(
    "name", ["thermo-standards", "sciex-yeast", "gc-phenol-standards", "hrms-dda-qexactive", "hrms-dia-plasma"]
)
def test_real_results_follow_under_every_standard(tmp_path, name):
    judged = Judged(shared_path(f"data/batches/{name}"), tmp_path)
    for standard in STANDARDS:
        assert judged.faults(judged.outcomes(standard)) == [], standard


@pytest.fixture(scope="module")
def demo_folder(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("demo")
    write_demo(scratch / "batch")
    return Judged(scratch / "batch", scratch)


@pytest.mark.parametrize("standard", STANDARDS)
def test_corrected_results_follow(demo_folder, standard):
    decisions = {
        ("Reference mix", "Clenbuterol"): Decision(bounds_min=(4.02, 4.23)),
        ("SIM-1001", "Clenbuterol"): Decision(ion_bounds_min={1: (4.05, 4.2)}, base_ion=1),
        ("SIM-1004", "Salbutamol"): Decision(left_out=[LeftOut(0, "Interference")]),
        ("Reagent blank 2", "Furosemide"): Decision(no_peak=True),
        ("SIM-1002", "Trimetazidine"): Decision(hold="withheld"),
    }
    outcomes = demo_folder.outcomes(standard, {demo_folder.key(*where): each for where, each in decisions.items()})
    assert demo_folder.faults(outcomes) == []


def failed(result):
    return next(check for check in result["judgement"]["checks"] if check["status"] == "fail")


def forge_verdict(result):
    result["judgement"] |= {"verdict": "identified", "deciding_check": None}


def forge_state(result):
    failed(result)["status"] = "pass"


def forge_warning(result):
    failed(result)["status"] = "warning"


def forge_value(result):
    check = failed(result)
    check |= {"status": "pass", "value": check["reference"]}


def forge_absence(result):
    result["judgement"]["checks"].remove(failed(result))


def forge_table(result):
    result["table"]["sample"]["ions"][failed(result)["ion"]]["abundance"] *= 2


def forge_reference(result):
    result["table"]["reference"]["ions"][failed(result)["ion"]]["abundance"] *= 2


def forge_area(result):
    result["peak"]["ions"][failed(result)["ion"]]["area"] *= 1.0001


def forge_noise(result):
    result["peak"]["ions"][0]["noise"] *= 2


@pytest.mark.parametrize(
    ("forge", "named"),
    [
        (lambda result: None, "verdict is recorded as 'identified', but the recorded checks give 'not_identified'"),
        (forge_state, "is recorded as 'pass', with the value"),
        (forge_warning, "is recorded as 'warning', with the value"),
        (forge_value, "but the recorded figures give"),
        (forge_absence, "has no check of its ratio"),
        (forge_table, "table.sample.ions"),
        (forge_reference, "table.reference.ions"),
        (forge_area, "but the data file gives"),
        (forge_noise, "but its height and noise give"),
    ],
)
def test_a_failed_ratio_cannot_be_forged_into_an_identification(demo_folder, forge, named):
    outcomes = demo_folder.outcomes()
    key = next(
        key
        for key, each in outcomes.items()
        if each.judgement and [c.kind for c in each.judgement.checks if c.status == "fail"] == ["ion_ratio"]
        if each.peak.fit is None
    )
    result = msgspec.to_builtins(outcomes[key])
    forge(result)
    forge_verdict(result)
    assert named in demo_folder.faults({**outcomes, key: msgspec.convert(result, Outcome)})[0]


def test_a_blank_cannot_be_taken_out_of_a_result(demo_folder):
    outcomes = demo_folder.outcomes()
    key, outcome = next((key, each) for key, each in outcomes.items() if each.table and blank_peaks(each))
    table = replace(outcome.table, batch=replace(outcome.table.batch, blanks=[]))
    assert "lacks the peak" in demo_folder.faults({**outcomes, key: replace(outcome, table=table)})[0]


def blank_peaks(outcome):
    return [ion for blank in outcome.table.batch.blanks or () for ion in blank.peak.ions if ion.area]


def test_another_engines_area_may_come_from_a_chromatogram_that_this_one_passes_over(demo_folder):
    class NoMatch:
        def traces(self, position):
            return [Signal(np.zeros(0), np.zeros(0))] * len(demo_folder.method.analytes[position].ions)

    number, analyte = demo_folder.key("Reference mix", demo_folder.method.analytes[0].name)
    peak = demo_folder.outcomes()[number, analyte].peak
    raw = RawData(demo_folder.method, NoMatch(), lambda: demo_folder.folder / demo_folder.shots[number - 1].file)
    assert list(raw.area_faults(0, peak, other_engine=True)) == []
    assert "has no trace" in next(raw.area_faults(0, peak, other_engine=False))
    doubled = replace(peak, ions=[replace(ion, area=2 * ion.area) for ion in peak.ions])
    assert len(list(raw.area_faults(0, doubled, other_engine=True))) == len(peak.ions)
