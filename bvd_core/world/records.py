"""Annotated classes as NumPy record types, so that mypy and Numba read one definition."""

import struct
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, get_args, get_type_hints

import numpy as np

Byte = Annotated[int, np.uint8]
Int32 = Annotated[int, np.int32]
UInt32 = Annotated[int, np.uint32]
UInt64 = Annotated[int, np.uint64]
Float32 = Annotated[float, np.float32]

_PLAIN = {float: np.float64, int: np.int64, bool: np.bool_}


@cache
def dtype_of(kind: Any) -> np.dtype[Any]:
    """The NumPy type of a field or class; `Annotated[list[T], n]` is an array of n."""
    if kind in _PLAIN:
        return np.dtype(_PLAIN[kind])
    if get_args(kind):
        base, detail = get_args(kind)
        if isinstance(detail, int):
            return np.dtype((dtype_of(get_args(base)[0]), detail))
        scalar: np.dtype[Any] = np.dtype(detail)
        return scalar
    fields = get_type_hints(kind, include_extras=True)
    return np.dtype([(name, dtype_of(field)) for name, field in fields.items()], align=True)


def pack(kind: type, values: Mapping[str, Any]) -> bytes:
    """Nested values as the bytes of a record. A section given as None is left zero."""
    packed = bytearray(dtype_of(kind).itemsize)
    _fill(packed, 0, dtype_of(kind), values)
    return bytes(packed)


def unpack(kind: type, packed: bytes) -> Any:
    """A writable record from the bytes that `pack` made."""
    return np.frombuffer(bytearray(packed), dtype_of(kind))[0]


def _fill(packed: bytearray, start: int, kind: Any, value: Any) -> None:
    if value is None:
        return
    if isinstance(value, list):
        value = {"length": len(value), "rows": tuple(value)}
    if isinstance(value, tuple):
        for position, item in enumerate(value[: kind.shape[0]]):
            _fill(packed, start + position * kind.base.itemsize, kind.base, item)
    elif kind.names:
        for name, (field, offset) in kind.fields.items():
            _fill(packed, start + offset, field, value[name])
    else:
        struct.pack_into(kind.char, packed, start, value)
