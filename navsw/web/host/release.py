"""Names that change whenever an answer could, so that nothing stale is ever taken for current."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

from navsw.version import __version__

_LIBRARIES = ("dash", "numpy", "plotly", "scipy")


def digest(*parts: str | bytes) -> str:
    whole = hashlib.blake2b(digest_size=12)
    for part in parts:
        data = part.encode(errors="backslashreplace") if isinstance(part, str) else part
        whole.update(b"%d:" % len(data))
        whole.update(data)
    return whole.hexdigest()


def libraries() -> str:
    return digest(*map(version, _LIBRARIES))


@cache
def code_version() -> str:
    """Covers the package's code, templates and data by content: a build may fix every file's date."""
    package = Path(__file__).parents[2]
    names = sorted(path.relative_to(package) for path in package.rglob("*") if path.is_file())
    sources = [name for name in names if name.suffix != ".pyc" and "__pycache__" not in name.parts]
    contents = (digest(name.as_posix(), (package / name).read_bytes()) for name in sources)
    return f"{__version__}-{digest(libraries(), *contents)}"
