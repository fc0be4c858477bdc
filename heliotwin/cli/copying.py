"""Writing a built-in file out for the user to edit."""

import shlex
from pathlib import Path

from heliotwin.twin.errors import InputError


def write_copy(path: Path, text: str, next_command: str) -> None:
    """Never overwrites."""
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"{path} was not written: {error.strerror}. Choose another name with --out.") from None
    print(f"Wrote {path}. Edit it, then: heliotwin {next_command} {shlex.quote(str(path))}")
