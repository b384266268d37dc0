"""ANDI-MS in the classic netCDF container."""

import struct

import numpy as np

_TYPES = {">i2": 3, ">i4": 4, ">f4": 5, ">f8": 6}


def document(times_s, scans, *, mass_type=">f4", intensity_type=">f4", scale=1.0, in_records=False, version=1, **said):
    """`scans` has an m/z: intensity for each time. `in_records` interleaves masses and intensities."""
    counts = [len(scan) for scan in scans]
    masses = np.array([mz / scale for scan in scans for mz in scan])
    variables = [  # name, dimension, values, attributes
        ("scan_acquisition_time", 0, np.array(times_s, ">f8"), {}),
        ("scan_index", 0, np.cumsum([0, *counts[:-1]]).astype(">i4"), {}),
        ("point_count", 0, np.array(counts, ">i4"), {}),
        ("mass_values", 1, (masses.round() if "i" in mass_type else masses).astype(mass_type), {"scale_factor": scale}),
        ("intensity_values", 1, np.array([y for scan in scans for y in scan.values()], intensity_type), {}),
    ]
    rows = [in_records and dimension == 1 for _, dimension, _, _ in variables]
    blocks = [
        _padded((values[:1] if row else values).tobytes()) for (*_, values, _), row in zip(variables, rows, strict=True)
    ]

    def header(offset):
        text = b"CDF" + bytes([version]) + _integers(sum(counts) * in_records, 10, 2)
        text += _name("scan_number") + _integers(len(scans)) + _name("point_number")
        text += _integers(0 if in_records else sum(counts)) + _attributes(said) + _integers(11, len(variables))
        for (name, dimension, values, attributes), block in zip(variables, blocks, strict=True):
            text += _name(name) + _integers(1, dimension) + _attributes(attributes)
            text += _integers(_TYPES[values.dtype.str], len(block)) + offset.to_bytes(4 * version, "big")
            offset += len(block)
        return text

    later = range(1, sum(counts) * in_records)
    records = [_padded(values[index : index + 1].tobytes()) for index in later for *_, values, _ in variables[3:]]
    return header(len(header(0))) + b"".join(blocks + records)


def _attributes(attributes):
    text = _integers(12 if attributes else 0, len(attributes))
    for key, value in attributes.items():
        stored = _integers(2) + _name(value) if isinstance(value, str) else _integers(6, 1) + struct.pack(">d", value)
        text += _name(key) + stored
    return text


def _integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def _name(text):
    return _integers(len(text)) + _padded(text.encode())


def _padded(data):
    return data + bytes(-len(data) % 4)
