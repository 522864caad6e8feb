"""Output files, which are replaced only once they are complete."""

from __future__ import annotations

import os
import re
import secrets
import shutil
from pathlib import Path

_DESCRIPTOR = re.compile(r"/dev/std(out|err)|/(dev|proc/[^/]+)/fd/\d+")


def is_stream(name: str) -> bool:
    """Whether it is a pipe, a device or an open file: those are never replaced."""
    path = Path(name)
    is_special = path.exists() and not path.is_file() and not path.is_dir()
    return is_special or _DESCRIPTOR.fullmatch(os.path.abspath(name)) is not None


def check_writable(name: str) -> None:
    """Raise now what writing would raise later."""
    if is_stream(name):
        return
    path = Path(os.path.realpath(name))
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


def write_file(name: str | os.PathLike[str], content: bytes) -> None:
    """Write it whole or not at all. A stream gets it after what it already holds."""
    if is_stream(os.fspath(name)):
        with open(name, "ab") as stream:
            stream.write(content)
        return
    path = Path(os.path.realpath(name))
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


def _draft_of(path: Path) -> Path:
    return path.with_name(f".mocd-{secrets.token_hex(6)}.part")
