"""From bytes to text."""

from factorcount.errors import InputError

_USUAL = ("utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252")


def decoded(data: bytes, code_pages: tuple[str, ...] = ()) -> tuple[str, str]:
    """The text, and its encoding: Unicode, Western Windows, or one of the `code_pages`."""
    from charset_normalizer import from_bytes

    # Names stand at the top of a table, and numbers below them tell nothing.
    matches = from_bytes(
        data, steps=1, chunk_size=1 << 16, threshold=10, cp_isolation=[*_USUAL, *code_pages]
    )
    if not matches:
        raise InputError("The file is not text in a usual encoding. Save it as UTF-8.")
    # The best, but that valid UTF-8 is no accident, however odd its words look.
    match = max(matches, key=lambda match: "utf_8" in match.could_be_from_charset)
    return str(match).replace("\0", ""), match.encoding
