"""A job as a form of .npy files, and a result from its .npz.

numpy.save and numpy.load would copy a large array twice more, and take several times as long as
the solve of a small one.
"""
from __future__ import annotations

import json
import os
import re
import struct
from typing import Any, Mapping, NamedTuple

import numpy as np
from numpy.typing import NDArray

ZIP_HEADER = struct.Struct("<4s14xI4xHH")
SEE_ZIP64 = 0xFFFFFFFF
NPY_HEADER = re.compile(rb"'descr': '(<f8|<c16)', 'fortran_order': (\w+), 'shape': \((.*?)\)")


class Form(NamedTuple):
    content_type: str
    pieces: list[bytes | memoryview]

    @property
    def size(self) -> int:
        return sum(map(len, self.pieces))


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, range):
        return list(value)
    raise TypeError(f"A job's field cannot hold a {type(value).__name__}.")


_to_json = json.JSONEncoder(default=_plain, allow_nan=False).encode


def _npy(array: NDArray[Any]) -> list[bytes | memoryview]:
    by_columns = array.flags.f_contiguous and not array.flags.c_contiguous
    text = (
        f"{{'descr': '{array.dtype.str}', 'fortran_order': {by_columns}, 'shape': {array.shape}}}"
    )
    header = b"\x93NUMPY\x01\x00\xb6\x00" + text.encode().ljust(0xB5) + b"\n"
    return [header, array.ravel("F" if by_columns else "C").view(np.uint8).data]


def encode_job(
    matrices: Mapping[str, NDArray[Any] | bytes | None], fields: Mapping[str, Any]
) -> Form:
    """Bytes are a file in any format."""
    boundary = os.urandom(16).hex()
    opening = f'--{boundary}\r\nContent-Disposition: form-data; name="%s"\r\n\r\n'
    pieces: list[bytes | memoryview] = [(opening % "options" + _to_json(fields)).encode()]
    for name, matrix in matrices.items():
        if matrix is not None:
            pieces.append(("\r\n" + opening % name).encode())
            pieces += [matrix] if isinstance(matrix, bytes) else _npy(matrix)
    pieces.append(f"\r\n--{boundary}--\r\n".encode())
    return Form(f"multipart/form-data; boundary={boundary}", pieces)


def _array_in(member: memoryview) -> NDArray[Any]:
    start = 10 + member[8] + 256 * member[9]
    header = NPY_HEADER.search(member[:start])
    if not header:
        raise ValueError("The result holds an array of an unknown type.")
    shape = [int(length) for length in header[3].split(b",") if length]
    # The copy is aligned and writable.
    entries = np.frombuffer(member[start:], header[1].decode()).copy()
    return entries.reshape(shape, order="F" if header[2] == b"True" else "C")


def decode_result(archive: bytes) -> dict[str, Any]:
    """jacobid compresses no member, and gives each one's size in front of it."""
    fields: dict[str, Any] = {}
    view, at = memoryview(archive), 0
    while True:
        signature, size, name_size, extra_size = ZIP_HEADER.unpack_from(archive, at)
        if signature != b"PK\3\4":
            return fields
        name_end = at + ZIP_HEADER.size + name_size
        name = archive[name_end - name_size : name_end].decode()
        if size == SEE_ZIP64:
            (size,) = struct.unpack_from("<4xQ", archive, name_end)
        at = name_end + extra_size + size
        if name == "result.json":
            fields.update(json.loads(archive[at - size : at].decode()))
        else:
            fields[name.removesuffix(".npy")] = _array_in(view[at - size : at])
