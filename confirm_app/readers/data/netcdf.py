"""The classic netCDF container. Values are read by range, so that a file of any size needs little memory."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, TypeVar

import numpy as np

from confirm_app.engine.errors import InputError
from confirm_app.readers import limits

T = TypeVar("T")
Attributes = dict[str, str | float]

MAX_HEADER_BYTES = 4 * limits.MB
_TYPES = {1: "i1", 2: "S1", 3: ">i2", 4: ">i4", 5: ">f4", 6: ">f8"}
_DIMENSIONS, _VARIABLES, _ATTRIBUTES = 10, 11, 12
_CUT_SHORT = "The file is cut short. Copy or export it again"
_DAMAGED = "The netCDF header is damaged"


@dataclass(slots=True)
class Variable:
    attributes: Attributes
    dtype: np.dtype
    length: int  # along its first dimension
    row_bytes: int
    offset: int
    in_records: bool  # its rows are interleaved with those of the other such variables


class NetCdf:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._size = file.seek(0, os.SEEK_END)
        file.seek(0)
        self._offset_bytes = 8 if self._bytes(4)[3] == 2 else 4
        self._records = self._integer()
        self._dimensions = [length for _, length in self._list(_DIMENSIONS, self._integer)]
        self.attributes: Attributes = dict(self._list(_ATTRIBUTES, self._attribute))
        self.variables = dict(self._list(_VARIABLES, self._variable))
        rows = [variable.row_bytes for variable in self.variables.values() if variable.in_records]
        self._record_bytes = rows[0] if len(rows) == 1 else sum(size + -size % 4 for size in rows)
        for variable in self.variables.values():
            end = variable.offset + (variable.length - 1) * self._stride(variable) + variable.row_bytes
            if variable.length and end > self._size:
                raise InputError(_CUT_SHORT)

    def numbers(self, name: str, start: int = 0, count: int | None = None) -> np.ndarray:
        """Of a one-dimensional variable, as stored."""
        variable = self.variables.get(name)
        if variable is None or variable.dtype.kind == "S" or variable.row_bytes != variable.dtype.itemsize:
            raise InputError(f"The variable {name} is missing, or is not a list of numbers")
        count = variable.length if count is None else count
        limits.check_array_length(count)
        if start < 0 or count < 0 or start + count > variable.length:
            raise InputError(f"A scan points outside {name}")
        stride = self._stride(variable)
        limits.check_array_length(count * stride // 32)
        self._file.seek(variable.offset + start * stride)
        data = self._file.read((count - 1) * stride + variable.row_bytes) if count else b""
        return np.ndarray(count, variable.dtype, data, strides=stride)

    def text(self, name: str) -> str:
        """The first row of a variable of characters."""
        variable = self.variables.get(name)
        if variable is None or variable.dtype.kind != "S" or not variable.length:
            return ""
        self._file.seek(variable.offset)
        return _text(self._file.read(min(variable.row_bytes, 200)))

    def _stride(self, variable: Variable) -> int:
        return self._record_bytes if variable.in_records else variable.row_bytes

    def _list(self, tag: int, read_item: Callable[[], T]) -> list[tuple[str, T]]:
        found, count = self._integer(), self._integer()
        if found != tag and (found or count):
            raise InputError(_DAMAGED)
        return [(_text(self._bytes(self._integer())), read_item()) for _ in range(count)]

    def _attribute(self) -> str | float:
        dtype = self._dtype()
        data = self._bytes(self._integer() * dtype.itemsize)
        return _text(data) if dtype.kind == "S" or not data else float(np.frombuffer(data, dtype)[0])

    def _variable(self) -> Variable:
        dimensions = [self._integer() for _ in range(self._integer())]
        if len(dimensions) > 16 or any(dimension >= len(self._dimensions) for dimension in dimensions):
            raise InputError(_DAMAGED)
        length, *row_shape = [self._dimensions[dimension] for dimension in dimensions] or [1]
        attributes = dict(self._list(_ATTRIBUTES, self._attribute))
        dtype = self._dtype()
        self._integer()  # its size, which follows from the rest
        offset = self._integer(self._offset_bytes)
        row_bytes = dtype.itemsize * math.prod(row_shape)
        return Variable(attributes, dtype, length or self._records, row_bytes, offset, in_records=length == 0)

    def _dtype(self) -> np.dtype:
        code = self._integer()
        if code not in _TYPES:
            raise InputError(_DAMAGED)
        return np.dtype(_TYPES[code])

    def _integer(self, size: int = 4) -> int:
        return int.from_bytes(self._bytes(size), "big")

    def _bytes(self, count: int) -> bytes:
        padded = count + -count % 4
        if self._file.tell() + padded > MAX_HEADER_BYTES:
            raise InputError(_DAMAGED)
        data = self._file.read(padded)
        if len(data) < padded:
            raise InputError(_CUT_SHORT)
        return data[:count]


def _text(data: bytes) -> str:
    return data.partition(b"\0")[0].decode("latin-1").strip()
