"""Simulated traces and scans whose true figures are known."""

from contextlib import nullcontext
from dataclasses import dataclass, field

import numpy as np

from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.records import BatchInputs, InjectionRecord
from confirm_app.engine.measurement import Guide
from confirm_app.engine.method import Analyte, Ion, Method, Settings
from confirm_app.engine.peaks import choose, detect
from confirm_app.engine.traces import IonSource, RunInfo, Trace

RT_MIN = 5.0
SIGMA_MIN = 0.025
FWHM_IN_SIGMAS = 2 * np.sqrt(2 * np.log(2))
TIMES = np.arange(4.0, 6.0, 0.005)
RATIOS = (1.0, 0.6, 0.3)
SRM = IonSource("srm")


def bell(height, rt_min=RT_MIN, sigma_min=SIGMA_MIN, times=TIMES, skew=1.0):
    """A normal peak whose second half is `skew` times as wide as its first."""
    return height * np.exp(-0.5 * ((times - rt_min) / np.where(times > rt_min, skew * sigma_min, sigma_min)) ** 2)


def bell_area(height, sigma_min=SIGMA_MIN, skew=1.0):
    return height * sigma_min * 60 * np.sqrt(2 * np.pi) * (1 + skew) / 2


def ions_of(signal, ratios=RATIOS, noise=10.0, level=100.0, seed=0):
    rng = np.random.default_rng(seed)
    return [share * signal + level + rng.normal(0, noise, len(signal)) for share in ratios]


@dataclass
class Scans:
    rt_min: np.ndarray
    spectra: list[dict[float, float]]
    scan_range: tuple[float, float] | None = (50.0, 500.0)

    @property
    def scan_numbers(self):
        return np.arange(len(self.rt_min)) + 1

    def read(self, position):
        peaks = sorted((mz, height) for mz, height in self.spectra[position].items() if height > 0)
        return np.array([mz for mz, _ in peaks]), np.array([height for _, height in peaks])

    def trace(self, mz, source, reach_da=0.5):
        near = [{m: h for m, h in scan.items() if abs(m - mz) <= reach_da and h > 0} for scan in self.spectra]
        measured = [np.average(list(own), weights=list(own.values())) if own else np.nan for own in near]
        return Trace(self.rt_min, np.array([float(sum(own.values())) for own in near]), source, np.array(measured))


def scans_of(signals, times=TIMES):
    """From the trace of each m/z."""
    return Scans(times, [{mz: float(signal[i]) for mz, signal in signals.items()} for i in range(len(times))])


@dataclass
class Injection:
    by_analyte: list[list[Trace]]
    series: dict[tuple[int, int], Scans] = field(default_factory=dict)
    info: RunInfo = field(default_factory=RunInfo)

    def traces(self, analyte):
        return self.by_analyte[analyte]

    def scans(self, analyte, ion):
        return self.series.get((analyte, ion))


def traces_of(signals, times=TIMES):
    return [signal if isinstance(signal, Trace) else Trace(times, signal, SRM) for signal in signals]


def analyte_of(ions=3, name="Analyte", rt_min=RT_MIN, **fields):
    listed = [Ion(100.0 + 10 * i, 300.0) for i in range(ions)] if isinstance(ions, int) else ions
    return Analyte(name, listed, rt_min, **fields)


def method_of(*analytes, **settings):
    return Method("wada-td2023idcr", list(analytes), Settings(**settings))


def srm(signals, times=TIMES, **settings):
    return Injection([traces_of(signals, times)]), method_of(analyte_of(len(signals)), **settings)


def detection_of(signals, times=TIMES, **settings):
    return detect(*srm(signals, times, **settings))[0]


def only_peak(signals, times=TIMES, **settings):
    [peak] = detection_of(signals, times, **settings).candidates
    return peak


def chosen(signals, guide=None, **fields):
    """The chosen peak, and the kinds of doubt about the choice."""
    analyte = analyte_of(len(signals), **fields)
    [detection] = detect(Injection([traces_of(signals)]), method_of(analyte))
    choice = choose(detection, analyte, guide or Guide(RT_MIN, False, FWHM_IN_SIGMAS * SIGMA_MIN))
    return None if choice.candidate is None else detection.candidates[choice.candidate], kinds(choice)


def kinds(doubted):
    return {doubt.kind for doubt in doubted.doubts}


def outcomes_of(*injections, analytes=None, roles=(), decision=None, standard="wada-td2023idcr", **settings):
    """The last injection's, by analyte. An injection lists each analyte's signals; the first is the reference."""
    runs = [Injection([traces_of(signals) for signals in injection]) for injection in injections]
    method = Method(standard, analytes or [analyte_of(len(injections[0][0]))], Settings(**settings))
    roles = roles or ["reference", *["sample"] * (len(runs) - 1)]
    records = [
        InjectionRecord(number, number, f"{number}.mzML", f"{role} {number}", role) for number, role in enumerate(roles)
    ]
    found = [detect(run, method) for run in runs]
    decisions = {(records[-1].number, method.analytes[0].name): decision} if decision else {}
    inputs = BatchInputs(method, records, lambda n, p: found[n][p], decisions, lambda n: nullcontext(runs[n]))
    return BatchJudge(inputs).outcomes(records[-1])


def outcome_of(signals, reference=None, **options):
    """Of one sample against a tidy reference."""
    return outcomes_of([reference or ions_of(bell(1e5), RATIOS[: len(signals)])], [signals], **options)[0]


def cut_to(signals, kept, times=TIMES):
    return [Trace(times[kept], signal[kept], SRM) for signal in signals]
