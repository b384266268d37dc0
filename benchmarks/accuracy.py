"""False and missed identifications on simulated pairs, and how weak a peak may be."""

import csv
import json
import runpy
import shutil
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.bench import WADA, Bench
from benchmarks.report import Figure
from confirm_app.engine.method import Analyte, Ion
from confirm_app.readers.methods import write_method_csv
from confirm_app.simulation import Chromatogram, write_mzml

STANDARDS = (WADA, "aorc-2016", "iso-21253-1")
SEEDS = (1, 2, 3)
SIGNAL_TO_NOISE = (0, 2, 3, 4, 5, 7, 10, 20)
WEAK_PAIRS = 1000
_SHARES = (1, 0.7, 0.5)
_NOISE_SD, _SIGMA_MIN, _RT_MIN = 100.0, 0.03, 5.0
_RANGE_IN_SD = 4.0  # the mean range of some 30 normal values


def simulated_pairs(bench: Bench) -> Iterator[Figure]:
    counts: dict[str, Counter[tuple[bool, bool]]] = {standard: Counter() for standard in STANDARDS}
    for seed in SEEDS:
        folder = bench.batch("srm", 96, 200, seed=seed)
        with (folder / "truth.csv").open(encoding="utf-8", newline="") as file:
            truth = {(row["file"], row["analyte"]): row["identified"] == "yes" for row in csv.DictReader(file)}
        for standard in STANDARDS:
            verdicts = {(row["file"], row["analyte"]): row["verdict"] for row in results(bench, folder, standard)}
            counts[standard].update((true, verdicts[pair] == "identified") for pair, true in truth.items())
        shutil.rmtree(folder)
    for standard, count in counts.items():
        false, missed = count[False, True], count[True, False]
        negatives, positives = false + count[False, False], missed + count[True, True]
        yield Figure(f"False identifications, {standard}", f"{false} of {negatives:,}", "0", false == 0)
        work = f"Missed identifications, {standard}"
        yield Figure(work, f"{missed} of {positives:,}", "≤ 1 %", missed <= 0.01 * positives)


def weak_peaks(bench: Bench) -> Iterator[Figure]:
    pairs = bench.scaled(WEAK_PAIRS)
    rows = results(bench, _write_weak_batch(bench.scratch / "weak", pairs), WADA)
    for snr in SIGNAL_TO_NOISE:
        own = [row for row in rows if row["name"] == f"S/N {snr}"]
        found = sum(abs((row["ions"][0]["rt_min"] or 0) - _RT_MIN) < 2 * _SIGMA_MIN for row in own)
        identified = sum(row["verdict"] == "identified" for row in own)
        work = f"Weakest of three ions at a true S/N of {snr}" if snr else "Noise alone"
        yield Figure(work, f"peak found in {found / pairs:.1%}, identified in {identified / pairs:.1%} of {pairs:,}")


def real_batches(bench: Bench) -> Iterator[Figure]:
    """Scored by the program that comes with the batches."""
    rows = agreeing = 0
    for folder in bench.real_batches:
        scorer = folder.parents[2] / "tools" / "score_batch.py"
        if not scorer.exists():
            continue
        total, wrong, invented = runpy.run_path(str(scorer))["score"](folder, results(bench, folder, WADA))
        good = total - len(wrong) - len(invented)
        rows, agreeing = rows + total, agreeing + good
        yield Figure(folder.name, f"{good} of {total} ions agree; {len(invented)} peaks where none is expected")
    if rows:
        yield Figure(
            "All real batches", f"{agreeing} of {rows}, {agreeing / rows:.1%}", "≥ 99 %", agreeing >= 0.99 * rows
        )


def results(bench: Bench, folder: Path, standard: str) -> list[dict[str, Any]]:
    bench.evaluate(folder, 2, standard)
    return list(json.loads(bench.output.read_bytes())["results"])


def _write_weak_batch(folder: Path, pairs: int) -> Path:
    """Gaussian peaks on white noise. S/N is twice the height over the noise's range, as in docs/peaks.md."""
    folder.mkdir(exist_ok=True)
    rng, times_min = np.random.default_rng(0), _RT_MIN + np.linspace(-0.75, 0.75, 150)
    shape = np.exp(-0.5 * ((times_min - _RT_MIN) / _SIGMA_MIN) ** 2)
    analytes = [
        Analyte(f"Simulated {number}", [Ion(60.0 + 20 * i, 200.0 + 1.5 * number) for i in range(3)], _RT_MIN)
        for number in range(pairs)
    ]
    lines = ["order,file,name,role"]
    for order, snr in enumerate([*SIGNAL_TO_NOISE, 500], 1):
        height = snr * _RANGE_IN_SD * _NOISE_SD / 2 / min(_SHARES)
        traces = [
            Chromatogram(ion, times_min, rng.normal(10 * _NOISE_SD + height * share * shape, _NOISE_SD))
            for analyte in analytes
            for ion, share in zip(analyte.ions, _SHARES, strict=True)
        ]
        write_mzml(folder / f"{order}.mzML", chromatograms=traces)
        lines.append(f"{order},{order}.mzML,S/N {snr},{'sample' if snr in SIGNAL_TO_NOISE else 'reference'}")
    (folder / "method.csv").write_bytes(write_method_csv(analytes).encode())
    (folder / "sequence.csv").write_text("\n".join(lines), "utf-8")
    return folder
