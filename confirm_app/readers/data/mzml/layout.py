"""Finding what matters in a <spectrum> or <chromatogram> element. Values are only located here, not interpreted."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Polarity

Groups = dict[str, list[Element]]  # the parameters of each referenceable group

ARRAY_KINDS = {"MS:1000514": "mz", "MS:1000515": "intensity", "MS:1000595": "time", "MS:1000617": "wavelength"}
_POLARITIES: dict[str, Polarity] = {"MS:1000130": "positive", "MS:1000129": "negative"}
_VALUES = {
    "": {
        "MS:1000511": "ms_level",
        "MS:1000016": "time",
        "MS:1000512": "filter",
        "MS:1000803": "scan_offset",
        "MS:1000011": "resolution",
        "MS:1000800": "resolution",
        "MS:1000528": "lowest_mz",
        "MS:1000527": "highest_mz",
        "MS:1000045": "energy",
        "MS:1001581": "compensation_voltage",
    },
    "scanWindow": {"MS:1000501": "low", "MS:1000500": "high"},
    "precursor": {
        "MS:1000827": "target",
        "MS:1000828": "below",
        "MS:1000829": "above",
        "MS:1000794": "low",
        "MS:1000793": "high",
        "MS:1000023": "width",
        "MS:1000744": "selected",
        "MS:1000040": "selected",
        "MS:1000045": "energy",
        "MS:1000138": "energy",
    },
    "product": {"MS:1000827": "target", "MS:1000828": "below", "MS:1000829": "above"},
}


@dataclass(slots=True)
class ArrayLayout:
    position: int  # among the record's <binary> elements
    terms: dict[str, str]  # accession: name
    unit: str


@dataclass(slots=True, eq=False)
class Layout:
    """Keys of `values` are such as "time", "precursor0.target" and "scanWindow1.low"."""

    tag: str
    values: dict[str, str]
    terms: set[str] = field(default_factory=set)
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(_VALUES, 0))
    time_unit: str = ""
    arrays: dict[str, ArrayLayout] = field(default_factory=dict)
    payloads: list[str] = field(default_factory=list)
    polarity: Polarity | None = None


def layout_of(record: Element, groups: Groups) -> Layout:
    values = {name: record.get(name, "") for name in ("id", "index", "defaultArrayLength")}
    layout = Layout(local_name(record), values)
    for reference in record.iterfind(".//{*}referenceableParamGroupRef"):
        if (name := reference.get("ref", "")) not in groups:  # it may have held the polarity
            raise InputError(f"The parameter group {name[:80]!r} is not defined")
    _walk(record, groups, layout, section="", prefix="")
    stated = [polarity for accession, polarity in _POLARITIES.items() if accession in layout.terms]
    layout.polarity = stated[0] if len(stated) == 1 else None
    return layout


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def parameters(element: Element, groups: Groups) -> Iterator[Element]:
    for child in element:
        tag = local_name(child)
        if tag == "cvParam":
            yield child
        elif tag == "referenceableParamGroupRef":
            yield from groups.get(child.get("ref", ""), ())


def _walk(element: Element, groups: Groups, layout: Layout, section: str, prefix: str) -> None:
    for parameter in parameters(element, groups):
        accession = parameter.get("accession", "")
        if not section:
            layout.terms.add(accession)
        if (name := _VALUES[section].get(accession)) and prefix + name not in layout.values:
            layout.values[prefix + name] = parameter.get("value", "")
            if name == "time":
                layout.time_unit = _unit(parameter)
    for child in element:
        tag = local_name(child)
        if tag == "binaryDataArray":
            _add_array(child, groups, layout)
        elif tag in _VALUES:
            layout.counts[tag] += 1
            _walk(child, groups, layout, tag, f"{tag}{layout.counts[tag] - 1}.")
        elif len(child):
            _walk(child, groups, layout, section, prefix)


def _add_array(element: Element, groups: Groups, layout: Layout) -> None:
    found = list(parameters(element, groups))
    terms = {parameter.get("accession", ""): parameter.get("name", "") for parameter in found}
    for parameter in found:
        if kind := ARRAY_KINDS.get(parameter.get("accession", "")):
            layout.arrays.setdefault(kind, ArrayLayout(len(layout.payloads), terms, _unit(parameter)))
    layout.payloads.append(next((child.text or "" for child in element if local_name(child) == "binary"), ""))


def _unit(parameter: Element) -> str:
    return f"{parameter.get('unitAccession', '')} {parameter.get('unitName', '')}".strip()
