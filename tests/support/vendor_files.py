"""Simulated vendors' files, which only the stand-in converter reads, and the real msconvert."""

import io
import sys
import zipfile
from pathlib import Path

from tests.support.processes import program


def stand_in(behaviour="work"):
    """For MSCONFIRM_CONVERTER. It can also hang, fail, write `nothing`, `cut` its files short, or `skipN`."""
    script = Path(__file__).with_name("stand_in_converter.py")
    return f'"{sys.executable}" -S "{script}" {behaviour} {{input}} {{output}}'


def real_msconvert():
    return program("msconvert", "apt-get install libpwiz-tools")


def as_raw(name, mzml):
    """Each of these returns the content of the original's parts, by their paths."""
    return {name: mzml[::-1]}


def as_folder(name, mzml):
    return {f"{name}/AcqData/MSScan.bin": mzml[::-1], f"{name}/AcqData/Contents.xml": b"<Contents/>"}


def as_wiff(name, samples):
    """`samples` are pairs of a name and an mzML file's content."""
    scans = io.BytesIO(b"SCANS")
    with zipfile.ZipFile(scans, "a") as archive:
        for number, (sample, mzml) in enumerate(samples):
            archive.writestr(zipfile.ZipInfo(f"{number}:{sample}"), mzml)
    return {name: "|".join(["WIFF", *(sample for sample, _ in samples)]).encode(), f"{name}.scan": scans.getvalue()}


def write_parts(folder, parts):
    for path, content in parts.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)
    return {path: folder / path for path in parts}


def from_instruments(simulated_folder):
    """The batch's sequence.csv and files: the first as a raw file, the second as a folder, the rest in a wiff."""
    header, *rows = (line.split(",") for line in (simulated_folder / "sequence.csv").read_text().splitlines())
    file, name = header.index("file"), header.index("name")
    content = [(simulated_folder / row[file]).read_bytes() for row in rows]
    for row, original in zip(rows, ["-50% [1].raw", "QC 1.d", *["Day 1.wiff"] * len(rows)], strict=False):
        row[file] = original
    parts = as_raw(rows[0][file], content[0]) | as_folder(rows[1][file], content[1])
    parts |= as_wiff("Day 1.wiff", [(row[name], mzml) for row, mzml in zip(rows[2:], content[2:], strict=True)])
    return parts | {"sequence.csv": "".join(",".join(row) + "\n" for row in (header, *rows)).encode()}


def true_verdicts(simulated):
    """By the injection's name, which conversion leaves alone."""
    header, *rows = (line.split(",") for line in (simulated.folder / "sequence.csv").read_text().splitlines())
    names = {row[header.index("file")]: row[header.index("name")] for row in rows}
    return sorted([names[file], analyte, verdict] for file, analyte, verdict in simulated.verdicts)
