"""Files that are compressed, or alone in a zip archive."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from factorcount.errors import InputError
from factorcount.reading import size
from factorcount.words import listing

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
    """All of the stream. Too many cells are refused here, long before any is split off."""
    parts = []
    length = 0
    cells: Counter[str] = Counter()
    while part := stream.read(1 << 24):
        parts.append(part)
        length += len(part)
        size.require_bytes(length)
        cells.update(_cell_ends(part))
        size.require_cells(max(cells.values()))
    return b"".join(parts)


def _cell_ends(part: bytes) -> dict[str, int]:
    """How many cells end in these bytes, if they are text, for each separator it might have."""
    codes = np.frombuffer(part, np.uint8)
    lines = int(np.count_nonzero(codes == ord("\n")))
    ends = {mark: int(np.count_nonzero(codes == ord(mark))) + lines for mark in ",;\t|"}
    ends[" "] = int(np.count_nonzero((codes[:-1] > ord(" ")) & (codes[1:] == ord(" ")))) + lines
    return ends


def _only_member(data: bytes) -> bytes:
    """The one file in a zip archive. A workbook or an .npz file is one too, and stays as it is."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size.require_bytes(sum(member.file_size for member in archive.infolist()))
        names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        is_workbook = {"[Content_Types].xml", "content.xml"} & set(names)
        is_npz = len(names) > 1 and all(name.endswith(".npy") for name in names)
        if is_workbook or is_npz:
            return data
        if len(names) != 1:
            raise InputError(f"The archive holds several files ({listing(names)}). Unpack it.")
        return _limited(archive.open(names[0]))
