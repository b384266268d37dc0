"""Says what a data file holds."""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from msgspec import json

from confirm_app.management.offline import OfflineCommand
from confirm_app.operations.printing import printable
from confirm_app.readers.data import Summary, summarize


class Command(OfflineCommand):
    help = "Reads a whole data file (mzML, mzXML or ANDI netCDF) and says what it contains."

    def add_options(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def run(self, **options: Any) -> None:
        summary = summarize(Path(options["file"]), name=str(options["file"]))
        if options["format"] == "json":
            self.stdout.write(json.format(json.encode(summary).decode()))
            return
        for label, value in _rows(summary):
            if value:
                self.stdout.write(f"{label:<28}{printable(value)}")


def _rows(summary: Summary) -> list[tuple[str, str]]:
    levels = ", ".join(f"MS{level}: {count:,}" for level, count in summary.ms_levels.items())
    timed = summary.rt_min_first is not None
    ends = summary.chromatogram_rt_min_last
    return [
        ("Format", summary.format),
        ("Instrument", summary.instrument),
        ("Started", summary.started_at),
        ("Separation", (summary.separation or "").upper()),
        ("Ionization", (summary.ionization or "").upper()),
        ("Mass spectra", f"{summary.ms_spectra:,} ({levels})" if levels else "0"),
        ("  Points", f"{summary.points:,}" if levels else ""),
        ("  Sum of intensities", f"{summary.intensity_sum:.7g}" if levels else ""),
        ("  First and last (min)", f"{summary.rt_min_first:.3f}, {summary.rt_min_last:.3f}" if timed else ""),
        ("Ion chromatograms", f"{summary.ion_chromatograms:,}"),
        ("  Sum of intensities", "" if ends is None else f"{summary.chromatogram_intensity_sum:.7g}"),
        ("  Last point (min)", "" if ends is None else f"{ends:.3f}"),
        *(("" if index else "Holds", part) for index, part in enumerate(summary.holds.split("; "))),
    ]
