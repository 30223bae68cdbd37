"""What reading raises, and warns of."""

from navsw.model import ParameterError
from navsw.spatial.reading.previews import Preview
from navsw.spatial.report import Choice


class ReadError(ParameterError):
    """Files that cannot be read as they stand. The message names the file, the line and the cause.

    `choices` lists the guesses made so far. Those whose value is None need an answer.
    """

    file: str = ""
    line: int | None = None
    choices: tuple[Choice, ...] = ()
    previews: tuple[Preview, ...] = ()

    @classmethod
    def at(cls, file: str, cause: str, line: int | None = None, unit: str = "line") -> "ReadError":
        error = cls(f"{file}: {cause}" if line is None else f"{file}, {unit} {line}: {cause}", "files")
        error.file, error.line = file, line
        return error


class ReadWarning(UserWarning):
    """A guess that the files cannot settle, and that changes the network. It names the keyword that does."""


class LimitError(ReadError):
    """Files beyond one of the `Limits`."""
