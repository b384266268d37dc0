"""Batches through the site's Celery workers."""

import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import psutil

from benchmarks.bench import Bench, data_files
from benchmarks.laboratory import answered, laboratory
from benchmarks.report import Figure, in_turns, ratios, spread


def processing(bench: Bench) -> Iterator[Figure]:
    def in_site(jobs: int) -> float:
        with laboratory(bench, jobs) as lab:
            return lab.process(lab.upload(bench.srm))

    contenders: dict[str, Callable[[], float]] = {}
    for jobs in (1, 2):  # each straight after the run that it is compared with
        contenders[f"site {jobs}"] = partial(in_site, jobs)
        contenders[f"evaluate {jobs}"] = partial(bench.evaluate, bench.srm, jobs)
    times = in_turns(bench.rounds, contenders)
    for jobs, workers in ((1, "one worker"), (2, "two workers")):
        yield spread(f"The SRM batch in the site, from upload to reviewable, {workers}", times[f"site {jobs}"], "s")
        against = ratios(times[f"site {jobs}"], times[f"evaluate {jobs}"])
        yield spread(f"… against `evaluate --jobs {jobs}`", against, "×", at_most=1.5)
    yield spread("Speed of two workers against one", ratios(times["site 1"], times["site 2"]), "×", at_least=1.7)


def judging_again(bench: Bench) -> Iterator[Figure]:
    with laboratory(bench) as lab:
        batch_id, analyst, seconds = lab.upload(bench.srm), lab.site.session(), []
        lab.process(batch_id)
        for turn in range(bench.rounds):
            method_id = lab.method(bench.srm, ("aorc-2016", "iso-21253-1")[turn % 2])["id"]
            ((version_id,),) = lab.rows("SELECT id FROM confirm_app_methodversion WHERE method_id = ?", method_id)
            start = time.perf_counter()
            form = {"method_version": version_id, "reason": "To measure."}
            answered(analyst.post(f"/batches/{batch_id}/reprocess/", form, allow_redirects=False))
            lab.await_review(batch_id)
            seconds.append(time.perf_counter() - start)
        if lab.rows("SELECT MIN(revision) FROM confirm_app_result WHERE batch_id = ?", batch_id)[0][0] <= bench.rounds:
            raise RuntimeError("The batch was not judged again.")
    yield spread("Judging it again under another standard, until stored and reviewable", seconds, "s", at_most=5)


def verifying(bench: Bench) -> Iterator[Figure]:
    with laboratory(bench) as lab:
        batch_id, package = lab.upload(bench.srm), bench.scratch / "package.zip"
        lab.process(batch_id)
        package.write_bytes(answered(lab.api.get(f"/api/v1/batches/{batch_id}/package/")))

        def seconds(*command: object) -> float:
            start = time.perf_counter()
            lab.site.manage(*command)
            return time.perf_counter() - start

        commands = {"verify_package": [package], "verify_audit": []}
        times = in_turns(bench.rounds, {name: partial(seconds, name, *rest) for name, rest in commands.items()})
    yield spread("`verify_package` on its evidence package", times["verify_package"], "s")
    yield spread("`verify_audit` on a site with that batch", times["verify_audit"], "s")


def memory(bench: Bench) -> Iterator[Figure]:
    for scans in (3000, 30000):
        source = bench.batch("hrms", 5, 200, scans=scans)
        folder = bench.scratch / f"one-file-{scans}"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        for name in ("method.csv", "reference.mzML"):
            (folder / name).hardlink_to(source / name)
        (folder / "sequence.csv").write_text("order,file,name,role\n1,reference.mzML,Reference,reference\n")
        with laboratory(bench, jobs=1) as lab:
            sizes: list[int] = []
            below_site = lab.site.server.family()[1:]
            lab.process(lab.upload(folder), partial(note_sizes, below_site, sizes))
        work = f"A worker's peak resident memory on a file of {data_files(folder)[0].stat().st_size / 1e6:,.0f} MB"
        yield spread(work, [max(sizes) / 1e6], "MB", at_most=400)


def note_sizes(processes: list[psutil.Process], sizes: list[int]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            sizes.append(process.memory_info().rss)
