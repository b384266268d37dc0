"""mzXML, versions 2 and 3."""

import re
from collections.abc import Generator, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Acquisition, Polarity
from confirm_app.engine.run import Scan, ScanEvent, Values
from confirm_app.engine.traces import RunInfo
from confirm_app.readers.data.binary import Encoding, check_lengths, decode, number
from confirm_app.readers.data.filter_line import read_filter_line
from confirm_app.readers.data.header import ionization_in, separation_in
from confirm_app.readers.data.source import Source
from confirm_app.readers.data.xml_guard import XmlGuard, text_blocks

_DURATION = re.compile(r"(-?)P(?:0+Y)?(?:0+M)?(?:([\d.]+)D)?T?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.eE+-]+)S)?")
_SCAN_TYPES: dict[str, Acquisition] = {
    "srm": "srm",
    "mrm": "srm",
    "sim": "sim",
    "selectedion": "sim",
    "precursorion": "precursor_scan",
    "neutralloss": "neutral_loss",
}
_POLARITIES: dict[str, Polarity] = {"+": "positive", "-": "negative"}


def read_mzxml(path: Path) -> Generator[Scan, None, RunInfo]:
    header: dict[str, str] = {}
    for element in _elements(path):
        if element.tag == "scan":
            for scan in element.iter("scan"):  # version 2 nests product scans in their survey scan
                try:
                    record = _scan(scan, header.get("centroided"))
                except InputError as error:
                    raise InputError(error.faults[0].cause, place=_place(scan)) from None
                yield record
        elif element.tag == "dataProcessing":
            if element.get("centroided") in ("1", "true"):
                header["centroided"] = "1"
        else:
            header.setdefault(element.tag, element.get("value", "")[:200])
    ionization = ionization_in(header.get("msIonisation", ""))
    model = header.get("msModel", "")
    return RunInfo(format="mzXML", instrument=model, separation=separation_in(model, ionization), ionization=ionization)


def _elements(path: Path) -> Iterator[Element]:
    guard = XmlGuard(keep=("scan", "dataProcessing", "msModel", "msIonisation"))
    with Source(path) as source:
        for block in chain(filter(None, text_blocks(source)), [""]):
            guard.feed(block, last=not block)
            yield from guard.elements
            guard.elements.clear()


def _scan(scan: Element, all_centroided: str | None) -> Scan:
    line = read_filter_line(scan.get("filterLine", ""))
    ms_level = int(_attribute(scan, "msLevel") or 1)
    acquisition = _SCAN_TYPES.get(scan.get("scanType", "").lower()) or line.acquisition
    if acquisition is None or (acquisition == "sim" and ms_level == 2):
        acquisition = "product_scan" if ms_level == 2 else "full_scan"

    fixed_mz = isolation = None
    precursors = [element for element in scan.findall("precursorMz") if (element.text or "").strip()]
    masses = [number(element.text or "", "precursorMz") for element in precursors]
    if acquisition not in ("full_scan", "sim"):
        fixed_mz = (masses[0] if masses else None) or line.fixed_mz
        if fixed_mz and precursors and (width := _attribute(precursors[0], "windowWideness")):
            isolation = (fixed_mz - width / 2, fixed_mz + width / 2)
    multiplexed = acquisition == "product_scan" and (line.multiplexed or (masses and max(masses) - min(masses) > 1))
    usable = ms_level <= 2 and not multiplexed

    low, high = _attribute(scan, "startMz"), _attribute(scan, "endMz")  # lowMz and highMz are only what was seen
    centroided = scan.get("centroided", all_centroided)
    event = ScanEvent(
        acquisition=acquisition if usable else None,
        ms_level=ms_level,
        polarity=_POLARITIES.get(scan.get("polarity", "")) or line.polarity,
        fixed_mz=fixed_mz,
        isolation=isolation,
        collision_energy=_attribute(scan, "collisionEnergy") or None,
        mz_ranges=line.mz_ranges or (((low, high),) if low is not None and high and low <= high else ()),
        profile=None if centroided is None else centroided not in ("1", "true"),
        data_dependent=line.data_dependent,
        experiment=line.experiment,
    )
    scan_number = int(scan.attrib["num"]) if re.fullmatch(r"\d{1,15}", scan.get("num", "")) else 0
    return Scan(event, scan_number, _minutes(scan.get("retentionTime", "").strip()), partial(_read_peaks, scan))


def _minutes(duration: str) -> float | None:
    if not duration:
        return None
    parts = _DURATION.fullmatch(duration)
    if parts is None or not any(parts.groups()[1:]):
        raise InputError(f"The retention time {duration[:40]!r} is not a duration such as PT12.5S")
    days, hours, minutes, seconds = (number(part or "0", "retention time") for part in parts.groups()[1:])
    return (-1 if parts[1] else 1) * (days * 1440 + hours * 60 + minutes + seconds / 60)


def _read_peaks(scan: Element) -> tuple[Values, Values]:
    try:
        points = int(_attribute(scan, "peaksCount") or 0)
        if scan.get("peaksCount") == "0":
            return np.empty(0), np.empty(0)  # some converters write one pair of zeros
        arrays = {peaks.get("contentType", peaks.get("pairOrder", "m/z-int")): peaks for peaks in scan.findall("peaks")}
        if "m/z-int" in arrays:
            pairs = _decode(arrays["m/z-int"], 2 * points)
            mz, intensity = pairs[::2], pairs[1::2]
        elif "m/z" in arrays and "intensity" in arrays:
            mz, intensity = _decode(arrays["m/z"], points), _decode(arrays["intensity"], points)
        else:
            raise InputError("The scan has no m/z and intensity values")
        check_lengths("m/z", len(mz), len(intensity), declared=points)
    except InputError as error:
        raise InputError(error.faults[0].cause, place=_place(scan)) from None
    return mz, intensity


def _decode(peaks: Element, values: int) -> Values:
    precision, compression = peaks.get("precision", "32"), peaks.get("compressionType", "none")
    if precision not in ("32", "64") or compression not in ("none", "zlib"):
        raise InputError(f"Peaks of precision {precision[:20]} and compression {compression[:20]} cannot be read")
    byte_order = "<" if peaks.get("byteOrder") == "little" else ">"
    dtype = np.dtype(f"{byte_order}f{int(precision) // 8}")
    return decode(peaks.text or "", Encoding(dtype, "zlib" if compression == "zlib" else None), values)


def _attribute(element: Element, name: str) -> float | None:
    text = element.get(name)
    return number(text, name) if text else None


def _place(scan: Element) -> str:
    return f"scan {scan.get('num', '')[:20]}".strip()
