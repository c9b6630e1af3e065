"""Files that are compressed, or alone in a zip archive."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable
from typing import Any

from factorcount.errors import InputError
from factorcount.reading import size
from factorcount.reading.record import listing

_STREAMS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_MOST_LAYERS = 3  # R data, which is compressed, may come in a zip archive


def unpack(file: Any) -> bytes:
    """The bytes inside. Unpacking stops at the size limit, whatever the archive declares."""
    data = _limited(file)
    for _ in range(_MOST_LAYERS):
        opener = next((o for mark, o in _STREAMS.items() if data.startswith(mark)), None)
        if opener:
            data = _limited(opener(io.BytesIO(data)))
        elif data.startswith(b"PK\x03\x04"):
            data = _only_member(data)
    return data


def _limited(stream: Any) -> bytes:
    parts, total = [], 0
    while part := stream.read(1 << 24):
        parts.append(part)
        size.require_bytes(total := total + len(part))
    return b"".join(parts)


def _only_member(data: bytes) -> bytes:
    """The one file in a zip archive. A workbook is such an archive too, and stays as it is."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size.require_bytes(sum(member.file_size for member in archive.infolist()))
        names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        if {"[Content_Types].xml", "content.xml"} & set(names):
            return data
        if len(names) != 1:
            raise InputError(f"The archive holds several files ({listing(names)}). Unpack it.")
        return _limited(archive.open(names[0]))
