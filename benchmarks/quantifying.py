"""What concentrations add to `evaluate`, and how long a calibrator's exclusion takes."""

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.laboratory import laboratory
from benchmarks.report import Figure, in_turns, ratios, spread
from confirm_app.simulation.assay import write_assay

OTHER_INJECTIONS = 10  # calibrators, a wash, a negative control and QCs

EXCLUDE = """
    import time
    from confirm_app.actions.corrections import correct_result
    from confirm_app.engine.batch.records import Decision
    from confirm_app.models import Result, User

    actor, result = User.objects.get(username="analyst"), []
    points = Result.objects.filter(batch={batch}, injection__name="Cal 3").exclude(analyte__endswith="-d3")
    for point in points[:{rounds}]:
        start, why = time.perf_counter(), dict(reason="other", comment="To measure.")
        change = correct_result(actor=actor, result=point, revision=1, decision=Decision(excluded=True), **why)
        result.append(time.perf_counter() - start)
        assert change.revisions.count() > {samples}
"""


def quantifying(bench: Bench) -> Iterator[Figure]:
    samples = bench.scaled(96 - OTHER_INJECTIONS)
    assay, plain = _with_and_without_levels(bench, samples)
    times = in_turns(bench.rounds, {str(folder): partial(bench.evaluate, folder) for folder in (assay, plain)})
    work = "`evaluate` with levels against without: 96 injections, 100 drugs and their 100 internal standards"
    yield spread(work, ratios(times[str(assay)], times[str(plain)]), "×", at_most=1.1)
    with laboratory(bench) as lab:
        lab.process(batch_id := lab.upload(assay))
        lab.site.create_user("analyst")
        seconds = lab.site.python(EXCLUDE.format(batch=batch_id, rounds=bench.rounds, samples=samples))
    yield spread("Excluding a calibrator, judged and saved", seconds, "s", at_most=1)


def _with_and_without_levels(bench: Bench, samples: int) -> tuple[Path, Path]:
    assay, plain = bench.scratch / f"assay-{samples}", bench.scratch / f"assay-{samples}-without-levels"
    if not plain.exists():
        write_assay(assay, samples=samples, analytes=bench.scaled(100))
        shutil.copytree(assay, plain, ignore=shutil.ignore_patterns("levels.csv"))
    return assay, plain
