"""Running every check, and writing the dated report."""

import platform
from collections.abc import Callable, Iterable
from importlib import metadata
from pathlib import Path

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone

from confirm_app import __version__, storage
from confirm_app.operations.selfcheck.assay import simulated_assay, worked_curve
from confirm_app.operations.selfcheck.calculations import known_peak, worked_examples
from confirm_app.operations.selfcheck.comparison import Comparison
from confirm_app.operations.selfcheck.trial import simulated_batches

# The libraries that take part in reading, calculating, storing or printing a result.
LIBRARIES = [
    "numpy",
    "pymzml",
    "deflate",
    "zstandard",
    "pybase64",
    "molmass",
    "msgspec",
    "Django",
    "celery",
    "typst",
]
PARTS: dict[str, Callable[[Path], Iterable[Comparison]]] = {
    "Worked examples": worked_examples,
    "Integration": known_peak,
    "Calibration": worked_curve,
    "Concentrations and findings": simulated_assay,
    "Simulated batches": simulated_batches,
}


def run_checks(progress: Callable[[str], None]) -> list[Comparison]:
    comparisons: list[Comparison] = []
    for name, part in PARTS.items():
        progress(f"{name} ...")
        try:
            with storage.scratch_dir() as folder:
                comparisons.extend(part(folder))
        except (Exception, SystemExit) as error:  # a broken installation is a finding, and belongs in the report
            comparisons.append(
                Comparison(name, "Runs to its end", "no error", f"{type(error).__name__}: {error}", False)
            )
    return comparisons


def render(comparisons: list[Comparison]) -> str:
    versions = {"MS Confirm": __version__, "Python": platform.python_version(), "System": platform.platform()}
    context = {
        "at": timezone.now(),
        "lab_name": settings.LAB_NAME,
        "machine": platform.node(),
        "versions": versions | {name: _version(name) for name in LIBRARIES},
        "comparisons": comparisons,
        "failures": sum(not comparison.passed for comparison in comparisons),
    }
    return render_to_string("status/selfcheck.html", context)


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "not installed"
