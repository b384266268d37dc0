"""Writes indexed mzML one element at a time, so that a file's size does not depend on memory."""

import hashlib
from collections.abc import Iterable, Sequence, Sized
from datetime import datetime
from itertools import starmap
from pathlib import Path
from typing import BinaryIO

from confirm_app.engine.method import Ionization
from confirm_app.simulation.mzml_elements import chromatogram_element, element, spectrum_element, start_tag, term
from confirm_app.simulation.records import Chromatogram, Spectrum

SIMULATED_MARK = "simulated data"
_NAMESPACE = "http://psi.hupo.org/ms/mzml"
_SOURCES = {
    "esi": ("MS:1000073", "electrospray ionization"),
    "apci": ("MS:1000070", "atmospheric pressure chemical ionization"),
    "ei": ("MS:1000389", "electron ionization"),
    "ci": ("MS:1000071", "chemical ionization"),
}
_VOCABULARIES = (
    ("MS", "Proteomics Standards Initiative Mass Spectrometry Ontology", "http://purl.obolibrary.org/obo/ms.obo"),
    ("UO", "Unit Ontology", "http://purl.obolibrary.org/obo/uo.obo"),
)


def write_mzml(
    path: Path,
    *,
    chromatograms: Sequence[Chromatogram] = (),
    spectra: Iterable[Spectrum] = (),
    spectrum_count: int | None = None,
    ionization: Ionization = "esi",
    accurate_mass: bool = False,
    started_at: datetime | None = None,
) -> None:
    """`spectrum_count` is needed where `spectra` is a generator: mzML states the count first."""
    if spectrum_count is None:
        if not isinstance(spectra, Sized):
            raise ValueError("spectrum_count is needed for spectra that come from a generator")
        spectrum_count = len(spectra)
    with path.open("wb") as file:
        output = _Output(file)
        output.write('<?xml version="1.0" encoding="utf-8"?>\n' + start_tag("indexedmzML", xmlns=_NAMESPACE))
        output.write(start_tag("mzML", xmlns=_NAMESPACE, id=path.stem, version="1.1.0"))
        output.write(_description(spectrum_count > 0, bool(chromatograms), ionization, accurate_mass))
        stamp = {"startTimeStamp": started_at.isoformat()} if started_at else {}
        output.write(
            start_tag("run", id="simulated", defaultInstrumentConfigurationRef="IC1", sampleRef="sample", **stamp)
        )
        output.write_list("spectrum", spectrum_count, starmap(spectrum_element, enumerate(spectra)))
        output.write_list("chromatogram", len(chromatograms), starmap(chromatogram_element, enumerate(chromatograms)))
        output.write("</run>\n</mzML>\n")
        output.finish()


class _Output:
    """Keeps the offsets and the checksum that the index needs."""

    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        self.checksum = hashlib.sha1(usedforsecurity=False)
        self.indexes: list[str] = []

    def write(self, text: str) -> None:
        data = text.encode()
        self.checksum.update(data)
        self.file.write(data)

    def write_list(self, tag: str, count: int, elements: Iterable[tuple[str, str]]) -> None:
        if not count:
            return
        self.write(start_tag(f"{tag}List", count=count, defaultDataProcessingRef="simulation"))
        offsets = []
        for identifier, xml in elements:
            offsets.append(f'<offset idRef="{identifier}">{self.file.tell()}</offset>\n')
            self.write(xml)
        if len(offsets) != count:
            raise ValueError(f"{count} {tag} elements were announced and {len(offsets)} given")
        self.write(f"</{tag}List>\n")
        self.indexes.append(element("index", *offsets, name=tag))

    def finish(self) -> None:
        offset = self.file.tell()
        self.write(element("indexList", *self.indexes, count=len(self.indexes)))
        self.write(f"<indexListOffset>{offset}</indexListOffset>\n<fileChecksum>")
        self.write(f"{self.checksum.hexdigest()}</fileChecksum>\n</indexedmzML>\n")


def _description(has_spectra: bool, has_chromatograms: bool, ionization: Ionization, accurate_mass: bool) -> str:
    vocabularies = (element("cv", id=key, fullName=name, URI=address) for key, name, address in _VOCABULARIES)
    content = element(
        "fileContent",
        term("MS:1000294", "mass spectrum") * has_spectra,
        term("MS:1000810", "ion current chromatogram") * has_chromatograms,
        f'<userParam name="{SIMULATED_MARK}" value="Calculated by MS Confirm. No instrument measured this."/>\n',
    )
    analyzer = term("MS:1000484", "orbitrap") if accurate_mass else term("MS:1000081", "quadrupole")
    components = element(
        "componentList",
        element("source", term(*_SOURCES[ionization]), order=1),
        element("analyzer", analyzer, order=2),
        element("detector", term("MS:1000253", "electron multiplier"), order=3),
        count=3,
    )
    model = term("MS:1000031", "instrument model", "simulated instrument")
    software = term("MS:1000799", "custom unreleased software tool", "MS Confirm simulation")
    step = element("processingMethod", term("MS:1000544", "Conversion to mzML"), order=0, softwareRef="msconfirm")
    return "".join(
        [
            element("cvList", *vocabularies, count=len(_VOCABULARIES)),
            element("fileDescription", content),
            element("sampleList", element("sample", id="sample", name=SIMULATED_MARK), count=1),
            element("softwareList", element("software", software, id="msconfirm", version="1"), count=1),
            element(
                "instrumentConfigurationList", element("instrumentConfiguration", model, components, id="IC1"), count=1
            ),
            element("dataProcessingList", element("dataProcessing", step, id="simulation"), count=1),
        ]
    )
