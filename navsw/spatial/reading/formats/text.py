"""From bytes to text with "\\n" line ends, a piece at a time, which saves much memory."""

import codecs
import re
from collections.abc import Iterator

from navsw.charsets import encoding_of
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.files import File

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16, big-endian",
    "cp1252": "Western (Windows-1252)",
    "mac-roman": "Western (Mac)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "gb18030": "Chinese (GB 18030)",
    "big5": "Chinese (Big5)",
    "cp932": "Japanese (Shift JIS)",
    "cp949": "Korean (EUC-KR)",
}
# Python also has codecs that are no character sets, and some of those take quadratic time.
CHARACTER_SET = re.compile(
    r"utf-(8|16|32).*|cp\d+|iso8859-\d+|mac-.+|koi8-.|gb.+|big5|euc_.+|shift_jis|ascii"
)
DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]{1,30})["']""")
NOT_ASCII = re.compile(rb"[\x80-\xff]")
CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
FENCE = re.compile(r"(?m)^```\w*$")
FORMATS = (
    "CSV or other text tables, Excel, .npy, .mat, Matrix Market, GraphML, GEXF, GML, Pajek, "
    "node-link JSON and GeoJSON, packed or not"
)
_NOT_TEXT = (
    "this is not a format that can be read, or it is text in neither UTF-8 nor Windows-1252. If it is text, "
    f'choose its encoding, as in encoding="cp932". The formats are: {FORMATS}.'
)
LONGEST_LINE = 2_000_000
_PIECE, _JUDGED = 300_000, 100_000  # bytes
_PLAIN_RUN = re.compile(rb"[\x00-\x7f]{8}")


def _character_set(name: str) -> str | None:
    """Return Python's name for a character set, or None if there is no such set."""
    if not re.fullmatch(r"[\w -]{1,30}", name, re.ASCII):
        return None
    try:
        known = codecs.lookup(name.strip()).name
    except LookupError:
        return None
    return known if CHARACTER_SET.fullmatch(known) else None


def _declared(data: bytes) -> str | None:
    """Return the character set that an XML declaration names."""
    declared = DECLARED.match(data[:400])
    stated = _character_set(declared[1].decode()) if declared else None
    # Programs write "UTF-8" or "UTF-16" there out of habit, whatever they then save.
    if stated is None or stated.startswith(("utf", "ascii")):
        return None
    return stated


def _first_accented_piece(data: bytes) -> bytes:
    """Return a piece that starts where the text stops being ASCII, and that splits no character.

    Telling the encoding from a whole file of 60 MB would take more memory than the page allows a job.
    """
    first = NOT_ASCII.search(data)
    if first is None:
        return b""
    start = max(first.start() // 4 * 4 - 4, 0)  # a character of UTF-16 or UTF-32 starts at a multiple of 4
    run = _PLAIN_RUN.search(data, start + _JUDGED)
    if run is None:
        return data[start:]
    return data[start : run.end() // 4 * 4]


class Text:
    """A file's text. `start` is its first piece, to guess from."""

    def __init__(self, file: File, reading: Reading) -> None:
        self.file, self._reading = file, reading
        declared = _declared(file.data)
        guess = declared or encoding_of(_first_accented_piece(file.data))
        question = f"Which encoding is {file.name} in?"
        codec = reading.pick("encoding", question, ENCODINGS, guess, file.key, _character_set)
        if codec is None:
            raise ReadError.at(file.name, _NOT_TEXT)
        self._codec = codec
        self._errors = "replace" if self._codec == guess else "strict"
        self._warns = reading.given("encoding", file.key) is None
        self.start = next(self._cleaned())
        self.is_short = len(file.data) <= _PIECE
        opening = self.start[:4096]
        if len(CONTROL.findall(opening)) > len(opening) / 50:
            raise ReadError.at(file.name, _NOT_TEXT)
        if guess == "cp1252" and not declared and (accent := NOT_ASCII.search(file.data)):
            self._show_as_western(accent.start())

    def _show_as_western(self, position: int) -> None:
        """Quote the text around a byte, so that a person can see whether Windows-1252 was right."""
        data = self.file.data
        line = data.count(b"\n", 0, position) + 1
        around = data[max(position - 12, 0) : position + 12].decode("cp1252", "replace")
        nearby = max(around.splitlines(), key=lambda part: not part.isascii())
        self._warn(f"is not UTF-8, and was taken as Windows-1252: {nearby!r} on line {line}")

    def _warn(self, finding: str) -> None:
        if self._warns:
            self._reading.note(f"{self.file.name} {finding}. If names look wrong, change the encoding.")

    def _decoded(self) -> Iterator[str]:
        data, decoder = self.file.data, codecs.getincrementaldecoder(self._codec)(self._errors)
        for at in range(0, len(data) or 1, _PIECE):
            try:
                yield decoder.decode(data[at : at + _PIECE], at + _PIECE >= len(data))
            except UnicodeError as error:
                line = data.count(b"\n", 0, at + getattr(error, "start", 0)) + 1
                cause = f"this is not valid {self._codec}. Choose another encoding."
                raise ReadError.at(self.file.name, cause, line) from None

    def _cleaned(self) -> Iterator[str]:
        held = ""  # the start of a line end that the next piece may finish
        for count, piece in enumerate(self._decoded(), 1):
            if "\ufffd" in piece:
                self._warn("has characters that cannot be read, which show as \ufffd")
            if "\0" in piece:
                self._warn("has zero bytes, as UTF-16 without its mark does, and they were left out")
            text = held + piece.replace("\0", "")
            held = ""
            if count * _PIECE < len(self.file.data):
                held = text[len(text.rstrip("\r")) :][-2:]
            text = text.removesuffix(held).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
            text = text.replace("\ufeff", "").rstrip("\x1a")
            if "```" in text:
                text = FENCE.sub("", text)
            yield text

    def pieces(self) -> Iterator[str]:
        for count, piece in enumerate(self._cleaned()):
            self._reading.progress(count * _PIECE / (len(self.file.data) or 1))
            yield piece

    def lines(self) -> Iterator[str]:
        """Yield the lines, without their ends."""
        rest = ""
        for piece in self.pieces():
            *whole, rest = (rest + piece).split("\n")
            if len(whole[0] if whole else rest) > LONGEST_LINE:
                raise ReadError.at(self.file.name, f"a line is longer than {LONGEST_LINE:,} characters.")
            yield from whole
        if rest:
            yield rest
