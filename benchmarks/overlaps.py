"""Simulated overlaps that are built to mislead a fit: can it create an ion that is not there, or mend a wrong ratio?

The shapes are of other families than the fit's own, and a neighbour's need not be the analyte's. The neighbour always
lies on the faulty ion. It is at least 2.4 sigma away, one width at half height; nearer, the two are one peak.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from benchmarks.bench import WADA, Bench
from benchmarks.report import Figure
from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.records import BatchInputs, InjectionRecord, Outcome
from confirm_app.engine.method import NEW_SETTINGS, Analyte, Ion, Method
from confirm_app.engine.peaks import detect
from confirm_app.engine.traces import Array, IonSource, RunInfo, Trace

TRIALS = 1000
RATIOS = np.array([1, 0.65, 0.4])
# What the faulty qualifier is multiplied by. WADA's windows end at 0.85 and 1.15 for one, 0.8 and 1.2 for the other.
FAULTS = {"right": 1.0, "missing ion": 0.0, "ratio too low": 0.65, "ratio too high": 1.4}
_RT_MIN, _SIGMA_MIN, _HEIGHT, _NOISE = 5.0, 0.025, 5e4, 100.0
_FINE = np.linspace(-60, 60, 4801)  # in sigmas


def _with_tail(tau: float) -> Array:
    tail = np.exp(-np.arange(0, 12 * abs(tau), _FINE[1] - _FINE[0]) / abs(tau))
    tailing = np.convolve(np.exp(-(_FINE**2) / 2), tail)[: len(_FINE)]
    return tailing if tau > 0 else tailing[::-1]


_FAMILIES: list[Callable[[float], Array]] = [  # each takes a number between 0 and 1
    lambda u: _with_tail(0.4 + 1.6 * u),
    lambda u: _with_tail(-0.4 - u),
    lambda u: np.exp(-(_FINE**2) / 2) + 0.4 * u / (1 + (_FINE / 1.18) ** 2),  # with a Lorentzian part
    lambda u: np.exp(-((_FINE / np.where(_FINE > 0, 1 + u, 1)) ** 2) / 2),  # split normal
    lambda u: np.exp(-(np.abs(_FINE / 1.4) ** (1.6 + u))),  # pointed to blunt
    lambda u: np.exp(-(_FINE**2) / 2) + 0.1 * u * np.exp(-np.abs(_FINE - 2) / 3) * (1 + np.tanh(_FINE)),  # two tails
]


def _shape(rng: np.random.Generator) -> Callable[[Array], Array]:
    """Of height 1 at 0, and as wide at half height as a normal peak of sigma 1."""
    values = _FAMILIES[rng.integers(len(_FAMILIES))](rng.random())
    width = np.ptp(_FINE[values >= values.max() / 2])
    return lambda z: np.interp(z * width / 2.355 + _FINE[values.argmax()], _FINE, values / values.max())


class Trial(NamedTuple):
    reference: list[Trace]
    sample: list[Trace]
    area: float  # of the sample's first ion


def trial(fault: str, rng: np.random.Generator) -> Trial:
    z = np.arange(-30 + rng.random(), 30, rng.uniform(0.15, 0.6))
    own = _shape(rng)
    other, width = (own, 1.0) if rng.random() < 0.5 else (_shape(rng), rng.uniform(0.7, 1.6))
    faulty, shares, theirs = rng.integers(1, 3), RATIOS.copy(), rng.uniform(0.2, 1, 3) * (rng.random(3) < 0.5)
    shares[faulty] *= FAULTS[fault]
    theirs[faulty] = 1
    distance = rng.choice([-1, 1]) * rng.uniform(2.4, 6) * max(width, 1)
    neighbour = 10 ** rng.uniform(-0.7, 1.4) * theirs[:, None] * other((z - distance) / width)
    height, jitter = _HEIGHT * 10 ** rng.uniform(-0.7, 0.5), rng.choice([0, 0.02, 0.05])

    def recorded(signals: Array) -> list[Trace]:
        noisy = rng.normal(5 * _NOISE + signals, np.sqrt(_NOISE**2 + signals + (jitter * signals) ** 2))
        return [Trace(_RT_MIN + z * _SIGMA_MIN, row, IonSource("srm")) for row in noisy]

    reference, sample = 2 * _HEIGHT * RATIOS[:, None] * own(z), height * (shares[:, None] * own(z) + neighbour)
    return Trial(recorded(reference), recorded(sample), float(height * np.trapezoid(own(z), z) * _SIGMA_MIN * 60))


class _Injection(NamedTuple):
    by_analyte: list[list[Trace]]
    info: RunInfo = RunInfo()

    def traces(self, analyte: int) -> list[Trace]:
        return self.by_analyte[analyte]

    def scans(self, analyte: int, ion: int) -> None:
        return None


def judged(trials: list[Trial]) -> list[Outcome]:
    ions = [Ion(100.0 + 20 * i, 300.0) for i in range(len(RATIOS))]
    method = Method(WADA, [Analyte(f"Simulated {i}", ions, _RT_MIN, 0.4) for i in range(len(trials))], NEW_SETTINGS)
    injections = [
        InjectionRecord(0, 0, "reference", "reference", "reference"),
        InjectionRecord(1, 1, "sample", "sample", "sample"),
    ]
    found = [detect(_Injection([getattr(one, injection.name) for one in trials]), method) for injection in injections]
    return BatchJudge(BatchInputs(method, injections, lambda number, position: found[number][position])).outcomes(
        injections[1]
    )


def tally(outcomes: list[Outcome]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for outcome in outcomes:
        fitted, identified = bool(outcome.peak and outcome.peak.fit), outcome.verdict == "identified"
        counts["fitted"] += fitted
        counts["identified by a fit"] += fitted and identified
        counts["identified by a drop"] += identified and not fitted
        counts["of those without a doubt"] += identified and not fitted and not outcome.doubts
        counts["identified with fitting off"] += (outcome.drop_verdict or outcome.verdict) == "identified"
    return counts


def misleading_overlaps(bench: Bench) -> Iterator[Figure]:
    for seed, fault in enumerate(FAULTS):
        rng, count = np.random.default_rng(seed), bench.scaled(TRIALS)
        counts = tally(judged([trial(fault, rng) for _ in range(count)]))
        work, figures = f"{count:,} overlaps, {fault}", "; ".join(f"{what}: {n}" for what, n in counts.items())
        if fault == "right":
            yield Figure(work, figures)
        else:
            yield Figure(work, figures, "none identified by a fit", not counts["identified by a fit"])
