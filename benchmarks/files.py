"""`evaluate` against the peers, and against itself with more work."""

import csv
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks import peers
from benchmarks.bench import Bench, data_files
from benchmarks.report import Figure, in_turns, ratios, spread

LOADING = "pyOpenMS loading"
REAL_INJECTIONS = 96


def against_peers(bench: Bench) -> Iterator[Figure]:
    for name, folder in _batches(bench).items():
        contenders = {peer: partial(peers.seconds, peer, folder) for peer in peers.PEERS}
        times = in_turns(bench.rounds, {"ours": partial(bench.evaluate, folder), **contenders})
        megabytes = data_files(folder)[-1].stat().st_size / 1e6
        yield spread(f"`evaluate --jobs 1`, {name}, {megabytes:.3g} MB each", times["ours"], "s")
        for peer in peers.PEERS:
            limit = (0.8 if folder == bench.hrms else 1.0) if peer == LOADING else None
            yield spread(f"… against {peer}", ratios(times["ours"], times[peer]), "×", at_most=limit)
    work = f"The SRM batch with a peak for 45 % of the analytes, against {LOADING}"
    yield spread(work, _against_loading(bench, bench.sparse_srm), "×", at_most=1.0)


def two_cores(bench: Bench) -> Iterator[Figure]:
    for name, folder in _batches(bench).items():
        contenders = {str(jobs): partial(bench.evaluate, folder, jobs) for jobs in (1, 2)}
        times = in_turns(bench.rounds, contenders | {"apart": partial(_each_of_two_at_once, bench, folder)})
        yield spread(
            f"Speed of `--jobs 2` against `--jobs 1`, {name}", ratios(times["1"], times["2"]), "×", at_least=1.7
        )
        yield spread("… and of two separate runs at once", ratios(times["1"], times["apart"]), "×")


def _batches(bench: Bench) -> dict[str, Path]:
    return {"96 SRM injections × 200 analytes": bench.srm, "12 full-scan files": bench.hrms}


def _against_loading(bench: Bench, folder: Path) -> list[float]:
    contenders = {"ours": partial(bench.evaluate, folder), "peer": partial(peers.seconds, LOADING, folder)}
    times = in_turns(bench.rounds, contenders)
    return ratios(times["ours"], times["peer"])


def _each_of_two_at_once(bench: Bench, folder: Path) -> float:
    """They share nothing, so this shows how much the machine's second core can give."""
    other = replace(bench, scratch=bench.scratch / "second-run")
    other.scratch.mkdir(exist_ok=True)
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(lambda one: one.evaluate(folder), (bench, other))) / 2


def real_files(bench: Bench) -> Iterator[Figure]:
    """The real batches are so small that start-up would be all that is measured, so their samples are repeated."""
    for source in bench.real_batches:
        if any(path.suffix.lower() != ".mzml" for path in data_files(source)):
            continue  # pyOpenMS cannot read ANDI files
        folder = _repeated(source, bench.scratch / source.name, bench.scaled(REAL_INJECTIONS))
        work = f"Real files of {source.name}, repeated to {REAL_INJECTIONS} injections, against {LOADING}"
        yield spread(work, _against_loading(bench, folder), "×")
        shutil.rmtree(folder)


def growth(bench: Bench) -> Iterator[Figure]:
    pairs = {
        "injections (10 to 100)": [bench.batch("srm", injections, 200) for injections in (10, 100)],
        "analytes (100 to 1,000)": [bench.batch("srm", 20, analytes) for analytes in (100, 1000)],
        "scans (3,000 to 30,000)": [bench.batch("hrms", 5, 200, scans=scans) for scans in (3000, 30000)],
    }
    for what, (small, large) in pairs.items():
        contenders = {"small": partial(bench.evaluate, small), "large": partial(bench.evaluate, large)}
        times = in_turns(bench.rounds, contenders)
        yield spread(f"Ten times the {what}", ratios(times["large"], times["small"]), "×", at_most=11)


def _repeated(source: Path, folder: Path, injections: int) -> Path:
    with (source / "sequence.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    samples = [row for row in rows if row["role"] == "sample"]
    rows += [samples[number % len(samples)] for number in range(injections - len(rows))]
    folder.mkdir(exist_ok=True)
    shutil.copy(source / "method.csv", folder)
    lines = ["order,file,name,role"]
    for order, row in enumerate(rows, 1):
        shutil.copy(source / row["file"], folder / f"{order}.mzML")
        lines.append(f"{order},{order}.mzML,Injection {order},{row['role']}")
    (folder / "sequence.csv").write_text("\n".join(lines), "utf-8")
    return folder
