"""The command's output files, which are replaced only once they are complete."""

from __future__ import annotations

import os
import secrets
import shutil
import sys
from pathlib import Path
from typing import BinaryIO

from mocd.cli._terminal import printable

STANDARD_OUTPUT = "-"


def _is_special(path: Path) -> bool:
    """Whether it is a pipe or a device, which is written to and never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _draft_of(path: Path) -> Path:
    return path.with_name(f".mocd-{secrets.token_hex(6)}.part")


def check_writable(outputs: list[str], inputs: list[str]) -> None:
    """Raise now what writing would raise after the search."""
    taken = [os.path.realpath(name) for name in inputs]
    for name in outputs:
        place = name if name == STANDARD_OUTPUT else os.path.realpath(name)
        if place in taken:
            raise ValueError(f"cannot write {name}: it is an input, or another output")
        taken.append(place)
        if name == STANDARD_OUTPUT or _is_special(Path(name)):
            continue
        path = Path(place)
        if path.is_dir() or name.endswith(os.sep):
            raise ValueError(f"cannot write {name}: it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise ValueError(f"cannot write {name}: it is read-only")
        try:
            draft = _draft_of(path)
            draft.touch(exist_ok=False)
            draft.unlink()
        except OSError as error:
            raise ValueError(f"cannot write {name}: {error.strerror}") from None


def write(name: str, content: bytes) -> None:
    if name == STANDARD_OUTPUT:
        sys.stdout.flush()
        _send(sys.stdout.buffer, content)
    elif _is_special(Path(name)):
        with open(name, "wb") as device:
            _send(device, content)
    else:
        _replace(Path(os.path.realpath(name)), content)


def _send(stream: BinaryIO, content: bytes) -> None:
    """A pipe gets names as they are; a terminal would obey their control characters."""
    if stream.isatty():
        lines = content.decode(errors="backslashreplace").split("\n")
        content = "\n".join(map(printable, lines)).encode()
    stream.write(content)
    stream.flush()


def _replace(path: Path, content: bytes) -> None:
    draft = _draft_of(path)
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
