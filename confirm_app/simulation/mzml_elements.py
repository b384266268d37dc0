"""The spectrum and chromatogram elements of mzML 1.1, ordered as msconvert orders them."""

import base64
import zlib
from xml.sax.saxutils import quoteattr

import numpy as np

from confirm_app.engine.method import Polarity
from confirm_app.simulation.records import Array, Chromatogram, Spectrum

_MZ = ("MS:1000040", "m/z")
_MINUTE = ("UO:0000031", "minute")
_COUNTS = ("MS:1000131", "number of detector counts")
_ELECTRONVOLT = ("UO:0000266", "electronvolt")
_POLARITY: dict[Polarity | None, tuple[str, str]] = {
    "positive": ("MS:1000130", "positive scan"),
    "negative": ("MS:1000129", "negative scan"),
}
_HALF_ISOLATION_WIDTH = 0.35


def term(accession: str, name: str, value: object = "", unit: tuple[str, str] | None = None) -> str:
    units = f' unitCvRef="{unit[0][:2]}" unitAccession="{unit[0]}" unitName="{unit[1]}"' if unit else ""
    return f'<cvParam cvRef="MS" accession="{accession}" name="{name}" value={quoteattr(str(value))}{units}/>\n'


def element(tag: str, *children: str, **attributes: object) -> str:
    return f"{start_tag(tag, **attributes)}{''.join(children)}</{tag}>\n"


def start_tag(tag: str, **attributes: object) -> str:
    return f"<{tag}{''.join(f' {name}={quoteattr(str(value))}' for name, value in attributes.items())}>\n"


def spectrum_element(index: int, spectrum: Spectrum) -> tuple[str, str]:
    """Its id and its XML."""
    identifier, precursor_mz, energy = f"scan={index + 1}", spectrum.precursor_mz, spectrum.collision_energy
    scan = [term("MS:1000016", "scan start time", spectrum.rt_min, _MINUTE)]
    if spectrum.scan_range:
        low = term("MS:1000501", "scan window lower limit", spectrum.scan_range[0], _MZ)
        high = term("MS:1000500", "scan window upper limit", spectrum.scan_range[1], _MZ)
        scan.append(element("scanWindowList", element("scanWindow", low, high), count=1))
    return identifier, element(
        "spectrum",
        term("MS:1000580", "MSn spectrum") if precursor_mz else term("MS:1000579", "MS1 spectrum"),
        term("MS:1000511", "ms level", 2 if precursor_mz else 1),
        term(*_POLARITY[spectrum.polarity]),
        term("MS:1000127", "centroid spectrum"),
        term("MS:1000285", "total ion current", float(np.sum(spectrum.intensities))),
        element("scanList", term("MS:1000795", "no combination"), element("scan", *scan), count=1),
        element("precursorList", _precursor(precursor_mz, energy, selected=True), count=1) if precursor_mz else "",
        _arrays(term("MS:1000514", "m/z array", unit=_MZ), spectrum.mz, spectrum.intensities),
        index=index,
        id=identifier,
        defaultArrayLength=len(spectrum.mz),
    )


def chromatogram_element(index: int, chromatogram: Chromatogram) -> tuple[str, str]:
    """Its id and its XML."""
    ion, times_min, intensities = chromatogram
    if ion.precursor_mz is None:
        identifier = f"SIM SIC {ion.mz:.10g}"
        kind = term("MS:1001472", "selected ion monitoring chromatogram")
        selection = element("precursor", _isolation(ion.mz), element("activation"))
    else:
        identifier = f"SRM SIC Q1={ion.precursor_mz:.10g} Q3={ion.mz:.10g}"
        kind = term("MS:1001473", "selected reaction monitoring chromatogram")
        selection = _precursor(ion.precursor_mz, ion.collision_energy) + element("product", _isolation(ion.mz))
    identifier = f"{'- ' * (ion.polarity == 'negative')}{identifier} transition={index}"
    return identifier, element(
        "chromatogram",
        kind,
        term(*_POLARITY[ion.polarity]) if ion.polarity else "",
        selection,
        _arrays(term("MS:1000595", "time array", unit=_MINUTE), times_min, intensities),
        index=index,
        id=identifier,
        defaultArrayLength=len(times_min),
    )


def _isolation(mz: float) -> str:
    return element(
        "isolationWindow",
        term("MS:1000827", "isolation window target m/z", mz, _MZ),
        term("MS:1000828", "isolation window lower offset", _HALF_ISOLATION_WIDTH, _MZ),
        term("MS:1000829", "isolation window upper offset", _HALF_ISOLATION_WIDTH, _MZ),
    )


def _precursor(mz: float, collision_energy: float | None, *, selected: bool = False) -> str:
    ion = element("selectedIon", term("MS:1000744", "selected ion m/z", mz, _MZ))
    energy = "" if collision_energy is None else term("MS:1000045", "collision energy", collision_energy, _ELECTRONVOLT)
    return element(
        "precursor",
        _isolation(mz),
        element("selectedIonList", ion, count=1) if selected else "",
        element("activation", term("MS:1000133", "collision-induced dissociation"), energy),
    )


def _arrays(axis_term: str, axis: Array, intensities: Array) -> str:
    intensity_term = term("MS:1000515", "intensity array", unit=_COUNTS)
    return element(
        "binaryDataArrayList",
        _array(np.asarray(axis, "<f8").tobytes(), term("MS:1000523", "64-bit float"), axis_term),
        _array(np.asarray(intensities, "<f4").tobytes(), term("MS:1000521", "32-bit float"), intensity_term),
        count=2,
    )


def _array(data: bytes, precision_term: str, kind_term: str) -> str:
    text = base64.b64encode(zlib.compress(data, 1)).decode()
    terms = precision_term, term("MS:1000574", "zlib compression"), kind_term
    return element("binaryDataArray", *terms, f"<binary>{text}</binary>\n", encodedLength=len(text))
