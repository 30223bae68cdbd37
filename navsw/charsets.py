"""Which encoding a user's text file is in."""

import codecs

_CANDIDATES = ["utf_8", "utf_16", "utf_32", "cp1252"]


def encoding_of(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, else UTF-8, else Windows-1252, or None if none fits.

    The library decodes all that it is given, which can take four times the memory of the bytes.
    """
    from charset_normalizer import from_bytes  # slow to load, and most uses of navsw read no file

    # Left to judge how natural the text looks, the library takes some UTF-8 tables for Windows-1252, such as
    # one of prices like 5€. These settings leave it only the question of which candidate decodes.
    match = from_bytes(data, cp_isolation=_CANDIDATES, steps=1, chunk_size=1, threshold=10).best()
    if match is None:
        return None
    return codecs.lookup(match.encoding).name
