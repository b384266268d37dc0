"""Every way in which mzML stores an array."""

import base64
import zlib

import numpy as np
import pynumpress
import zstandard

TYPES = {"<f4": 1000521, "<f8": 1000523, "<i4": 1000519, "<i8": 1000522}


def _shuffled(values):
    return values.view(np.uint8).reshape(len(values), values.itemsize).T.tobytes()


def _dictionary(values):
    distinct, positions = np.unique(values, return_inverse=True)
    head = np.array([16 + distinct.nbytes, len(distinct)], "<u8").tobytes()
    return head + _shuffled(distinct) + _shuffled(positions.astype("u1" if len(distinct) <= 256 else "<u2"))


def _linear(values):
    values = values.astype(float)
    return bytes(pynumpress.encode_linear(values, pynumpress.optimal_linear_fixed_point(values)))


def _pic(values):
    return bytes(pynumpress.encode_pic(values.astype(float)))


def _slof(values):
    values = values.astype(float)
    return bytes(pynumpress.encode_slof(values, pynumpress.optimal_slof_fixed_point(values)))


_raw, _zlib, _zstd = np.ndarray.tobytes, zlib.compress, zstandard.compress

# name: the terms, what makes bytes of the values, and what packs those
PACKINGS = {
    "none": ([1000576], _raw, bytes),
    "zlib": ([1000574], _raw, _zlib),
    "zstd": ([1003780], _raw, _zstd),
    "shuffled zstd": ([1003781], _shuffled, _zstd),
    "dictionary zstd": ([1003782], _dictionary, _zstd),
    "linear": ([1002312], _linear, bytes),
    "linear, marked uncompressed": ([1000576, 1002312], _linear, bytes),
    "linear zlib": ([1002746], _linear, _zlib),
    "linear zlib as two terms": ([1002312, 1000574], _linear, _zlib),
    "linear zstd": ([1003783], _linear, _zstd),
    "pic": ([1002313], _pic, bytes),
    "pic zlib": ([1002747], _pic, _zlib),
    "pic zlib as two terms": ([1000574, 1002313], _pic, _zlib),
    "pic zstd": ([1003784], _pic, _zstd),
    "slof": ([1002314], _slof, bytes),
    "slof zlib": ([1002748], _slof, _zlib),
    "slof zstd": ([1003785], _slof, _zstd),
}


def encoded(values, dtype, packing):
    """The terms and the base64 text."""
    terms, to_bytes, pack = PACKINGS[packing]
    return [TYPES[dtype], *terms], base64.b64encode(pack(to_bytes(np.array(values, dtype)))).decode()
