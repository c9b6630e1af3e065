"""Values on their way to and from R. server.R has the other end.

A value is its kind and its length, as 32-bit integers, and then its contents.
"""

import struct
from collections.abc import Mapping
from typing import IO, Any, NamedTuple

import numpy as np

NULL, NUMBERS, LOGICALS, STRINGS, LIST, FACTOR, DATA_FRAME, SERIALIZED = range(8)


class Serialized(NamedTuple):
    """An R object as R saves it, so that it comes back to R as it was."""

    data: bytes


class NamedNumber(float):
    """R's vector of length one, with its name."""

    axes: list[list[str]]


def encode(value: Any) -> bytes:
    if isinstance(value, Serialized):
        return _integers(SERIALIZED, len(value.data)) + value.data
    if value is None:
        return _integers(NULL, 0)
    if isinstance(value, Mapping):
        return _list(list(map(str, value)), list(value.values()))
    if isinstance(value, list | tuple) and not all(map(np.isscalar, value)):
        return _list([], list(value))
    array = np.asarray(value)
    if array.dtype.kind == "U":
        return _integers(STRINGS, array.size) + b"".join(map(_text, array.ravel()))
    if array.dtype.kind not in "biuf":
        raise TypeError(f"R cannot be given values of the type {array.dtype}")
    kind = LOGICALS if array.dtype.kind == "b" else NUMBERS
    shape = array.shape if array.ndim > 1 else ()
    return _integers(kind, array.size, len(shape), *shape) + array.astype(float).tobytes(order="F")


def decode(stream: IO[bytes]) -> Any:
    """The next value. A vector of length one is a scalar, and a list with names a dictionary.

    A longer vector or a matrix is a pandas object if it has names.
    """
    kind, n = _read_integers(stream, 2)
    if kind == NULL:
        return None
    if kind == STRINGS:
        sizes = (_read_integers(stream, 1)[0] for _ in range(n))
        return [_read(stream, size).decode(errors="replace") for size in sizes]
    if kind == SERIALIZED:
        return Serialized(_read(stream, n))
    if kind == FACTOR:
        return _pandas().Categorical(decode(stream), categories=decode(stream))
    if kind in (LIST, DATA_FRAME):
        names = decode(stream)
        items = [decode(stream) for _ in range(n)]
        if kind == DATA_FRAME:
            return _pandas().DataFrame(dict(zip(names, items, strict=True)), decode(stream))
        return dict(zip(names, items, strict=True)) if names else items
    shape = _read_integers(stream, *_read_integers(stream, 1))
    numbers = np.frombuffer(_read(stream, 8 * n)).reshape(shape or n, order="F")
    return _labelled(numbers, rows=decode(stream), columns=decode(stream))


def _labelled(numbers: np.ndarray, rows: list[str] | None, columns: list[str] | None) -> Any:
    if numbers.shape == (1,):
        if not rows:
            return numbers.item()
        number = NamedNumber(numbers.item())
        number.axes = [rows]
        return number
    if numbers.ndim > 2 or not (rows or columns):
        return numbers
    if numbers.ndim == 1:
        return _pandas().Series(numbers, rows)
    return _pandas().DataFrame(numbers, rows, columns)


def _pandas() -> Any:
    import pandas  # which most workers never need

    return pandas


def _list(names: list[str], items: list[Any]) -> bytes:
    labels = _integers(STRINGS, len(names)) + b"".join(map(_text, names))
    return _integers(LIST, len(items)) + labels + b"".join(map(encode, items))


def _integers(*values: int) -> bytes:
    return struct.pack(f"={len(values)}i", *values)


def _text(text: str) -> bytes:
    data = text.encode()
    return _integers(len(data)) + data


def _read_integers(stream: IO[bytes], n: int) -> tuple[int, ...]:
    return struct.unpack(f"={n}i", _read(stream, 4 * n))


def _read(stream: IO[bytes], size: int) -> bytes:
    data = stream.read(size)
    if len(data) < size:
        raise EOFError
    return data
