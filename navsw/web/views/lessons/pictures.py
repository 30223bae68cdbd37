"""A step's picture, which is a file in the lessons' folder."""

import re
from base64 import b64encode
from dataclasses import dataclass
from pathlib import Path

from navsw.model import excerpt
from navsw.web.views.lessons.lesson import Lesson, Mistake
from navsw.web.views.lessons.schema import in_step

LARGEST_PICTURE = 1_000_000
LARGEST_IN_ALL = 2_000_000  # of one lesson, so that its saved file can hold them

# By their first bytes, and never by their names: nothing but a picture may be served from the folder.
_KINDS = {
    "png": rb"\x89PNG\r\n",
    "jpeg": rb"\xff\xd8\xff",
    "gif": rb"GIF8[79]a",
    "webp": rb"(?s)RIFF....WEBP",
    "svg+xml": rb"(?s)(\xef\xbb\xbf)?\s*(<[?!].{0,2000}?)?<svg[\s>]",
}


@dataclass(frozen=True)
class PictureFile:
    mimetype: str
    data: bytes

    def as_address(self) -> str:
        """For a file that must hold the picture itself."""
        return f"data:{self.mimetype};base64,{b64encode(self.data).decode()}"


def read_picture(folder: str, name: str) -> PictureFile:
    try:
        root = Path(folder).resolve()
        path = (root / name.replace("\\", "/")).resolve()  # which follows symbolic links
        if not path.is_relative_to(root):
            raise Mistake("It must be a file inside the lessons' folder.", "picture")
        if not path.is_file():
            raise Mistake(f"The lessons' folder has no file {excerpt(name)}.", "picture")
        with path.open("rb") as file:
            data = file.read(LARGEST_PICTURE + 1)
    except (OSError, RuntimeError):
        raise Mistake(f"{excerpt(name)} cannot be opened.", "picture") from None
    if len(data) > LARGEST_PICTURE:
        raise Mistake(
            f"{excerpt(name)} is larger than {LARGEST_PICTURE // 1000} kB. Scale it down.", "picture"
        )
    for kind, opening in _KINDS.items():
        if re.match(opening, data):
            return PictureFile(f"image/{kind}", data)
    raise Mistake(f"{excerpt(name)} is not a PNG, JPEG, GIF, WebP or SVG picture.", "picture")


def check_pictures(lesson: Lesson, folder: str) -> None:
    sizes = {}
    for number, step in enumerate(lesson.steps, 1):
        if step.picture:
            with in_step(number):
                sizes[step.picture] = len(read_picture(folder, step.picture).data)
                if sum(sizes.values()) > LARGEST_IN_ALL:
                    raise Mistake(
                        f"A lesson's pictures may have {LARGEST_IN_ALL // 1000} kB in all.", "picture"
                    )
