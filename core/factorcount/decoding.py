"""From bytes to text."""

import re

_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
# Western, Cyrillic, Greek, Japanese, Korean and Chinese. Central European would pass for Western.
CODE_PAGES = ("cp1252", "cp1251", "cp1253", "cp932", "cp949", "gb18030")
# Numbers and separators, unless a zero byte shows that they are halves of UTF-16's characters.
_BETWEEN_WORDS = re.compile(rb"(?<!\0)[-+.,;\d\s\x1a]{2,}(?!\0)")


def decoded(data: bytes) -> tuple[str, str]:
    """The text, and its encoding: Unicode, or one of the `CODE_PAGES`."""
    if data.isascii() and b"\0" not in data:  # as most files are; chardet is slow to load
        return data.decode("ascii"), "ascii"
    from chardet import detect

    # Each word once, as a table's numbers would drown its few names.
    words = b" ".join(dict.fromkeys(_BETWEEN_WORDS.split(data)))
    guess = detect(
        words, max_bytes=len(words) + 1, include_encodings=_UNICODE + CODE_PAGES, compat_names=False
    )
    encoding = guess["encoding"] or "utf-8"
    return data.decode(encoding, "replace").replace("\0", ""), encoding
