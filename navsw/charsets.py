"""Which encoding a user's text file is in."""

import codecs
import re

_CANDIDATES = ["utf_8", "utf_16", "utf_32", "cp1252"]
_JUDGED = 100_000  # bytes
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_PLAIN_RUN = re.compile(rb"[\x00-\x7f]{8}")


def _excerpt(data: bytes) -> bytes:
    """Return the first stretch that is not plain ASCII, cut between characters.

    The library decodes all that it is given, which can take four times the memory of a large file.
    """
    first = _NOT_ASCII.search(data)
    if first is None:
        return b""
    start = max(first.start() // 4 * 4 - 4, 0)
    run = _PLAIN_RUN.search(data, start + _JUDGED)
    if run is None:
        return data[start:]
    return data[start : run.end() // 4 * 4]


def encoding_of(data: bytes) -> str:
    """Return the encoding that a byte-order mark shows, else UTF-8 if that fits, else Windows-1252."""
    from charset_normalizer import from_bytes  # slow to load, and most uses of navsw read no file

    # Left to judge how natural the text looks, the library takes a UTF-8 table of numbers such as −4.5 for
    # Windows-1252. These settings leave it only the question of which candidate decodes.
    match = from_bytes(_excerpt(data), cp_isolation=_CANDIDATES, steps=1, chunk_size=1, threshold=10).best()
    return codecs.lookup(match.encoding if match else "cp1252").name
