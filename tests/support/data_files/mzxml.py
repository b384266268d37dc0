import base64
import zlib

import numpy as np


def peaks(values, *, precision=32, packed=False, content="m/z-int"):
    data = np.array(values, f">f{precision // 8}").tobytes()
    text = base64.b64encode(zlib.compress(data) if packed else data).decode()
    how = f'precision="{precision}" byteOrder="network" compressionType="{"zlib" if packed else "none"}"'
    return f'<peaks {how} contentType="{content}">{text}</peaks>'


def scan(number, time, points, *, precursor="", nested="", arrays=None, **attributes):
    attributes = {"msLevel": 2 if precursor else 1, "peaksCount": len(points), "polarity": "+"} | attributes
    written = " ".join(f'{key}="{value}"' for key, value in attributes.items())
    arrays = peaks(list(points.items())) if arrays is None else arrays
    return f'<scan num="{number}" retentionTime="{time}" {written}>\n{precursor}{arrays}\n{nested}</scan>\n'


def document(*scans):
    instrument = (
        '<msInstrument><msModel category="msModel" value="Simulated"/><msIonisation value="APCI"/></msInstrument>'
    )
    return (
        '<?xml version="1.0" encoding="ISO-8859-1"?>\n'
        '<mzXML xmlns="http://sashimi.sourceforge.net/schema_revision/mzXML_3.2">\n'
        f'<msRun>{instrument}<dataProcessing centroided="1"/>\n{"".join(scans)}</msRun>\n</mzXML>\n'
    )
