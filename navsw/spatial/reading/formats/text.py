"""From bytes to text with "\\n" line ends."""

import codecs
import re

from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.files import File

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
FORMATS = "CSV or other text tables, Excel, .npy, .mat, GraphML, GEXF, GML and Pajek, gzipped or not"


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


def decode(file: File, reading: Reading) -> str:
    guess, text, doubt = _marked(file.data), None, None
    if guess is None:
        guess, text = "utf-8", file.data.decode("utf-8", "surrogateescape")
        if doubt := None if text.isascii() else STRAY.search(text):
            start = text[doubt.start() : doubt.start() + 100_000]
            strays, accents = len(STRAY.findall(start)), len(start) - len(start.encode("ascii", "ignore"))
            if accents < 2 * strays and text[: doubt.start()].lstrip("\ufeff").isascii():
                guess, text = "cp1252", file.data.decode("ascii", "surrogateescape")
            text = text.translate(STRAY_AS_WESTERN)
    question = f"Which encoding is {file.name} in?"
    encoding = reading.pick("encoding", question, ENCODINGS, guess, file.key, _character_set) or guess
    if text is None or encoding != guess:
        text, doubt = _strictly(file, encoding), None
    start = text[:4096]
    if len(CONTROL.findall(start)) > len(start) / 50 or start.count("\0") > len(start) / 4:
        raise ReadError.at(file.name, f"this is not a format that can be read. These are: {FORMATS}.")
    if doubt and not reading.given("encoding", file.key):
        place = doubt.start()
        nearby = max(text[max(place - 12, 0) : place + 12].splitlines(), key=lambda part: not part.isascii())
        reading.note(
            f"{file.name} is not UTF-8 on line {text.count(chr(10), 0, place) + 1}, and was taken as "
            f"Windows-1252: {nearby!r}. If names look wrong, change the encoding."
        )
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\0", "").replace("\ufeff", "").rstrip("\x1a")
    return re.sub(r"(?m)^```\w*$", "", text) if "```" in text else text


def _strictly(file: File, encoding: str) -> str:
    try:
        return file.data.decode(encoding)
    except UnicodeError as error:
        line = file.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ReadError.at(
            file.name, f"this is not valid {encoding}. Choose another encoding.", line
        ) from None
