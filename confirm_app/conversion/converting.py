"""Converting one original: a copy under a safe name goes in, and what comes out is counted and named."""

import re
import shutil
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from confirm_app.conversion import converters
from confirm_app.conversion.allowance import Allowance
from confirm_app.conversion.process import Ending, Progress, run_converter
from confirm_app.engine.errors import InputError
from confirm_app.readers.data import vendor
from confirm_app.readers.data.arrival import arrival_fault
from confirm_app.readers.data.source import read_head
from confirm_app.readers.file_names import is_named_as_data, is_wiff, without_extensions

_MAX_SAID = 600
_MAX_STEM = 240
_SKIPPED = "Error opening run"  # msconvert then goes on with the wiff file's next sample, and ends with status 0
_ROUTINE = re.compile(r"writing output file:|processing file:|Warning: vendor peakPicking|High-quality peak-picking")
# msconvert begins with them
_ECHOED_SETTINGS = re.compile(r"^format: .*?^filenames:\s*[^\n]*", re.DOTALL | re.MULTILINE)


class Output(NamedTuple):
    name: str  # NAME.mzML, or NAME-SAMPLE.mzML, whatever the converter called it
    path: Path


@dataclass(frozen=True)
class Converted:
    outputs: list[Output]  # in the order of acquisition; never empty
    command: str
    converter: str  # its name and version, as the files state them
    skipped: str  # the converter's words on the samples that it could not open
    said: str  # its last complaints, as a sentence to add to a message


class Unconvertible(InputError):
    """Trying again will not help, until someone installs or sends something."""


def convert(
    parts: Collection[str],
    path_of: Callable[[str], Path],
    work: Path,
    allowed: Allowance,
    progress: Progress = lambda files, size: None,
) -> Converted:
    """`work` is an empty folder, in which the outputs are left. Raises InputError, without the original's name."""
    name, found = vendor.original_name(parts), converters.installed()
    converter, obstacle = converters.converter_for(parts, found), converters.obstacle(parts, found)
    if converter is None or converter.fault or vendor.export_advice(parts):
        raise Unconvertible(obstacle)
    if (lacking := vendor.lacking_part(parts)) == name:
        raise Unconvertible(f"Only {', '.join(sorted(parts))} was found. Add {name} too")
    source, output = _stage(parts, path_of, work / "in"), work / "out"
    output.mkdir()
    # msconvert takes its input for a pattern, and the data folder's own path may look like one.
    given = str(source.relative_to(work) if re.search(r"[\[\]*?]", str(work)) else source)
    ending = run_converter(converter.arguments(given, str(output)), work, output, allowed, progress)
    shutil.rmtree(source.parent, ignore_errors=True)
    paths = [] if ending.fault else _in_order([path for path in output.iterdir() if _is_output(path)])
    lines = [line.replace(source.name, name) for line in _lines(ending, work, has_failed=not paths)]
    said = f". It said: {' '.join(lines)[-_MAX_SAID:].rstrip('.')}" if lines else ""
    if fault := ending.fault or _fault_of(paths):
        hints = [f"{lacking} must be in the same folder, but is missing" if lacking else "", obstacle]
        raise (Unconvertible if lacking or obstacle else InputError)(". ".join(filter(None, [fault + said, *hints])))
    outputs = [Output(_name_for(path, source.stem, name, len(paths)), path) for path in paths]
    if len({each.name.casefold() for each in outputs}) < len(outputs):
        raise Unconvertible("The converter wrote two files for one sample's name")
    skipped = " ".join(line for line in lines if _SKIPPED in line)[:_MAX_SAID]
    return Converted(outputs, converter.command, _stated_converter(paths[0]), skipped, said)


def _stage(parts: Collection[str], path_of: Callable[[str], Path], folder: Path) -> Path:
    """Copies, since vendors' libraries write to what they open. Returns what the converter is given."""
    name = vendor.convertible_name(parts)
    stem = without_extensions(name)
    safe = re.sub(r"^[-. ]|[^\w .+-]", "_", stem)[:100] or "_"
    for part in parts:
        top, _, inside = part.partition("/")
        ending = (name if vendor.is_thermo(parts) else top)[len(stem) :]
        target = folder / (safe + ending) / inside
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path_of(part), target)
    return folder / (safe + name[len(stem) :])


def _lines(ending: Ending, work: Path, *, has_failed: bool) -> list[str]:
    """Its complaints, or if it failed without any, all that it printed. The working folder is left out."""
    complained, printed = (_ECHOED_SETTINGS.sub("", text) for text in (ending.complained, ending.printed))
    text = complained if complained.strip() or not has_failed else printed
    text += "".join(f"\n{line}" for line in printed.splitlines() if _SKIPPED in line and line not in text)
    text = re.sub(rf"{re.escape(str(work))}[\\/](?:in|out)[\\/]?", "", text)
    lines = (" ".join(re.sub(r"[\x00-\x1f]", " ", line).split()) for line in text.splitlines())
    return [line for line in dict.fromkeys(lines) if line and not _ROUTINE.match(line)]


def _is_output(path: Path) -> bool:
    return is_named_as_data(path.name) and path.is_file()


def _fault_of(paths: list[Path]) -> str:
    """One damaged file among sound ones fails later, by its own name."""
    if not paths:
        return "The converter reported no failure, but wrote no mzML file"
    faults = [arrival_fault(path, path.name) for path in paths]
    return f"What the converter wrote cannot be read ({faults[0]})" if all(faults) else ""


def _in_order(paths: list[Path]) -> list[Path]:
    """By the times that the files state. Without those, as they were written, which is the wiff file's order."""
    paths = sorted(paths, key=lambda path: (path.stat().st_mtime_ns, path.name))
    times = {path: re.findall(r'startTimeStamp="([^"]+)"', _head_of(path)) for path in paths}
    return sorted(paths, key=times.__getitem__) if all(times.values()) else paths


def _name_for(path: Path, staged_stem: str, original: str, count: int) -> str:
    """The name that msconvert would have given it, had it been given the original's own name."""
    stem, written = without_extensions(original), without_extensions(path.name)
    extension = path.name[len(written) :]
    if written == staged_stem or (count == 1 and not is_wiff(original)):
        written = stem
    elif written.startswith(f"{staged_stem}-"):
        written = stem + written.removeprefix(staged_stem)
    elif stem not in written:
        written = f"{stem}-{written}"
    return re.sub(r"[\x00-\x1f\ud800-\udfff]", "_", written)[-_MAX_STEM:] + extension


def _stated_converter(path: Path) -> str:
    """mzML names the software of each step, and has a term for the step of converting."""
    head = _head_of(path)
    steps = re.findall(r'<processingMethod\b[^>]*softwareRef="([^"]*)"[^>/]*>(.*?)</processingMethod>', head, re.DOTALL)
    for reference in reversed([reference for reference, terms in steps if "MS:1000544" in terms]):
        for tag in re.findall(r"<software\b[^>]*>", head):
            if f'id="{reference}"' in tag and (version := re.search(r'\bversion="([^"]+)"', tag)):
                return f"{'ProteoWizard' if reference.startswith('pwiz') else reference} {version[1]}"[:200]
    return "a converter that does not state its version"


def _head_of(path: Path) -> str:
    try:
        return read_head(path).decode("utf-8", "replace")
    except InputError:
        return ""
