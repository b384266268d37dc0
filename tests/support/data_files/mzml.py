"""mzML as text, so that a test can bend any part of it."""

from xml.sax.saxutils import quoteattr

from tests.support.data_files.arrays import encoded

MINUTE = ("UO:0000031", "minute")
SECOND = ("UO:0000010", "second")
NAMESPACE = ' xmlns="http://psi.hupo.org/ms/mzml"'
POLARITIES = {"+": 1000130, "-": 1000129, None: None}
SIM, SRM, PRECURSOR_SCAN, NEUTRAL_LOSS = 1000582, 1000583, 1000341, 1000326
CENTROID, PROFILE = 1000127, 1000128
_NAMES = {  # pymzml finds these by name
    1000514: "m/z array",
    1000515: "intensity array",
    1000595: "time array",
    1000521: "32-bit float",
    1000523: "64-bit float",
    1000574: "zlib compression",
    1000576: "no compression",
}


def cv(number, value="", unit=None, name=""):
    if number is None or value is None:
        return ""
    units = f' unitCvRef="UO" unitAccession="{unit[0]}" unitName="{unit[1]}"' if unit else ""
    name = name or _NAMES.get(number, "term")
    return f'<cvParam cvRef="MS" accession="MS:{number}" name="{name}" value={quoteattr(str(value))}{units}/>\n'


def tag(name, *content):
    count = ' count="1"' if name.endswith("List") else ""
    return f"<{name}{count}>{''.join(content)}</{name}>\n"


def array(kind, values, dtype="<f8", packing="zlib", unit=None):
    terms, text = encoded(values, dtype, packing)
    content = "".join(map(cv, terms)) + cv(kind, unit=unit)
    return f'<binaryDataArray encodedLength="{len(text)}">{content}<binary>{text}</binary></binaryDataArray>\n'


def precursor(mz, offsets=(None, None), energy=None):
    window = tag("isolationWindow", cv(1000827, mz), cv(1000828, offsets[0]), cv(1000829, offsets[1]))
    return tag("precursor", window, tag("activation", cv(1000045, energy)))


def product(mz, offsets=(None, None)):
    return tag("product", tag("isolationWindow", cv(1000827, mz), cv(1000828, offsets[0]), cv(1000829, offsets[1])))


def spectrum(
    time,
    peaks,
    *,
    level=None,
    polarity="+",
    terms=(CENTROID,),
    precursors="",
    ranges=(),
    in_scan="",
    name="scan=@",
    unit=MINUTE,
    arrays=None,
):
    """`peaks` is m/z: intensity. An @ in the name becomes the scan's number."""
    windows = (tag("scanWindow", cv(1000501, low), cv(1000500, high)) for low, high in ranges)
    arrays = arrays or array(1000514, list(peaks)) + array(1000515, list(peaks.values()), "<f4")
    return (
        f'<spectrum index="#" id="{name}" defaultArrayLength="{len(peaks)}">\n'
        + cv(1000511, level or (2 if precursors else 1), name="ms level")
        + "".join(map(cv, (*terms, POLARITIES[polarity])))
        + tag("scanList", tag("scan", cv(1000016, time, unit), in_scan, tag("scanWindowList", *windows)))
        + (tag("precursorList", precursors) if precursors else "")
        + tag("binaryDataArrayList", arrays)
        + "</spectrum>\n"
    )


def chromatogram(
    q1,
    q3,
    times,
    values,
    *,
    polarity="+",
    energy=None,
    kind=1001473,
    name="",
    unit=MINUTE,
    arrays=None,
    offsets=(None, None),
    product_offsets=(None, None),
):
    arrays = arrays or array(1000595, times, unit=unit) + array(1000515, values, "<f4")
    return (
        f'<chromatogram index="#" id={quoteattr(name or "trace @")} defaultArrayLength="{len(times)}">\n'
        + cv(kind)
        + cv(POLARITIES[polarity])
        + (precursor(q1, offsets, energy) if q1 else "")
        + (product(q3, product_offsets) if q3 else "")
        + tag("binaryDataArrayList", arrays)
        + "</chromatogram>\n"
    )


def document(*records, header="", indexed=False):
    lists = ""
    for kind in ("spectrum", "chromatogram"):
        own = [record for record in records if record.startswith(f"<{kind} ")]
        numbered = [_numbered(record, index) for index, record in enumerate(own)]
        lists += (
            f'<{kind}List count="{len(own)}" defaultDataProcessingRef="DP">\n{"".join(numbered)}</{kind}List>\n'
            if own
            else ""
        )
    text = (
        f'<mzML{NAMESPACE} version="1.1.0">\n'
        '<cvList count="1"><cv id="MS" fullName="PSI-MS" version="4.1.79" URI="psi-ms.obo"/></cvList>\n'
        f'{header}<run id="run" defaultInstrumentConfigurationRef="IC" startTimeStamp="2024-03-01T09:30:00Z">\n'
        f"{lists}</run>\n</mzML>\n"
    )
    if indexed:  # the offsets are wrong, as they are after any change of line ends
        index = '<indexList count="1"><index name="spectrum"><offset idRef="scan=1">7</offset></index></indexList>'
        text = f"<indexedmzML{NAMESPACE}>\n{text}{index}\n<indexListOffset>9</indexListOffset>\n</indexedmzML>\n"
    return '<?xml version="1.0" encoding="utf-8"?>\n' + text


def _numbered(record, index):
    start, rest = record.split("\n", 1)
    return start.replace("#", str(index)).replace("@", str(index + 1)) + "\n" + rest
