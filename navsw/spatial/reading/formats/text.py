"""From bytes to text with "\\n" line ends, a piece at a time, which saves much memory."""

import codecs
import re
from collections.abc import Iterator

from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.files import File

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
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
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Python also has codecs that are no character sets, and some of those take quadratic time.
CHARACTER_SET = re.compile(
    r"utf-(8|16|32).*|cp\d+|iso8859-\d+|mac-.+|koi8-.|gb.+|big5|euc_.+|shift_jis|ascii"
)
DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]{1,30})["']""")
STRAY = re.compile("[\udc80-\udcff]")
STRAY_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
FENCE = re.compile(r"(?m)^```\w*$")
FORMATS = (
    "CSV or other text tables, Excel, .npy, .mat, Matrix Market, GraphML, GEXF, GML, Pajek, "
    "node-link JSON and GeoJSON, packed or not"
)
LONGEST_LINE = 2_000_000
_PIECE = 300_000  # bytes


def _character_set(name: str) -> str | None:
    try:
        known = codecs.lookup(name.strip()).name if re.fullmatch(r"[\w -]{1,30}", name, re.ASCII) else ""
    except LookupError:
        return None
    return known if CHARACTER_SET.fullmatch(known) else None


def _marked(data: bytes) -> str | None:
    """The encoding that the file itself states or betrays."""
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:400]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if start[high::2].count(0) > len(start) / 3 and start[low::2].count(0) < len(start) / 20:
            return encoding
    declared = DECLARED.match(start)
    stated = _character_set(declared[1].decode()) if declared else None
    # A declaration that reads as single bytes is not in UTF-16, whatever it says.
    return None if stated is None or stated.startswith(("utf", "ascii")) else stated


class Text:
    """`start` is the first piece, to guess from."""

    def __init__(self, file: File, reading: Reading) -> None:
        self.file, self._reading = file, reading
        marked = _marked(file.data)
        self._codec, self._errors = "utf-8", "surrogateescape"
        guess, doubt = (marked, "") if marked else self._unmarked()
        question = f"Which encoding is {file.name} in?"
        encoding = reading.pick("encoding", question, ENCODINGS, guess, file.key, _character_set) or guess
        if marked or encoding != guess:
            self._codec, self._errors, doubt = encoding, "strict", ""
        elif guess == "cp1252":
            self._codec = "ascii"
        opening = next(self._decoded())[:4096]
        if len(CONTROL.findall(opening)) > len(opening) / 50 or opening.count("\0") > len(opening) / 4:
            raise ReadError.at(file.name, f"this is not a format that can be read. These are: {FORMATS}.")
        if doubt and not reading.given("encoding", file.key):
            reading.note(doubt)
        self.start = next(self._cleaned())
        self.is_short = len(file.data) <= _PIECE

    def _unmarked(self) -> tuple[str, str]:
        """UTF-8 or Windows-1252, and a note on the first byte that is not UTF-8."""
        line, is_ascii = 1, True
        for piece in () if self.file.data.isascii() else self._decoded():
            stray = STRAY.search(piece)
            before = piece[: stray.start()] if stray else piece
            line, is_ascii = line + before.count("\n"), is_ascii and before.lstrip("\ufeff").isascii()
            if stray:
                rest = piece[stray.start() :]
                strays, accents = len(STRAY.findall(rest)), len(rest) - len(rest.encode("ascii", "ignore"))
                around = (before[-12:] + rest[:12]).translate(STRAY_AS_WESTERN)
                nearby = max(around.splitlines(), key=lambda part: not part.isascii())
                return "cp1252" if is_ascii and accents < 2 * strays else "utf-8", (
                    f"{self.file.name} is not UTF-8 on line {line}, and was taken as Windows-1252: "
                    f"{nearby!r}. If names look wrong, change the encoding."
                )
        return "utf-8", ""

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
            text = held + (piece.translate(STRAY_AS_WESTERN) if STRAY.search(piece) else piece)
            held = text[len(text.rstrip("\r")) :][-2:] if count * _PIECE < len(self.file.data) else ""
            text = text.removesuffix(held).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
            text = text.replace("\0", "").replace("\ufeff", "").rstrip("\x1a")
            yield FENCE.sub("", text) if "```" in text else text

    def pieces(self) -> Iterator[str]:
        for count, piece in enumerate(self._cleaned()):
            self._reading.progress(count * _PIECE / (len(self.file.data) or 1))
            yield piece

    def lines(self) -> Iterator[str]:
        """Without their ends."""
        rest = ""
        for piece in self.pieces():
            *whole, rest = (rest + piece).split("\n")
            if len(whole[0] if whole else rest) > LONGEST_LINE:
                raise ReadError.at(self.file.name, f"a line is longer than {LONGEST_LINE:,} characters.")
            yield from whole
        if rest:
            yield rest
