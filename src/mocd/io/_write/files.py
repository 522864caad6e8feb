"""Output files, which are replaced only once they are complete."""

from __future__ import annotations

import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from errno import EACCES
from pathlib import Path
from unicodedata import normalize

_DESCRIPTOR = re.compile(r"/dev/std(out|err)|/(dev|proc/[^/]+)/fd/\d+")
_HELD_OPEN = "it is open in another program"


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
    if path.is_dir() or name.endswith((os.sep, "/")):
        raise ValueError(f"cannot write {name}: it is a folder")
    if path.exists() and not os.access(path, os.W_OK):
        raise ValueError(f"cannot write {name}: it is read-only")
    if path.exists() and _is_held_open(path):
        raise ValueError(f"cannot write {name}: {_HELD_OPEN}")
    try:
        with _trial_of(path):
            pass
    except OSError as error:
        raise ValueError(f"cannot write {name}: {error.strerror}") from None


def is_same_file(one: str, other: str) -> bool:
    """Whether writing one would replace the other, even if neither exists yet."""
    if os.path.exists(one) and os.path.exists(other):
        return os.path.samefile(one, other)
    first, second = (Path(os.path.realpath(name)) for name in (one, other))
    folded = {normalize("NFD", path.name).casefold() for path in (first, second)}
    with suppress(OSError):  # only the disk knows whether it ignores letter case
        if len(folded) == 1 and first.parent.samefile(second.parent):
            with _trial_of(first) as trial:
                return trial.with_name(second.name).exists()
    return first == second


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
        if path.exists() and _is_held_open(path):  # perhaps since the search began
            kept = draft.replace(path.with_name(f"{secrets.token_hex(3)}-{path.name}"))
            raise PermissionError(EACCES, f"{_HELD_OPEN}, so this went to {kept.name}")
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def _is_held_open(path: Path) -> bool:
    """Windows cannot replace a file that is open, as in Excel, even by itself."""
    try:
        path.replace(path)
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


@contextmanager
def _trial_of(path: Path) -> Iterator[Path]:
    """Make an empty file of this name on the same disk, where nobody sees it."""
    (folder := _draft_of(path)).mkdir()
    try:
        (trial := folder / path.name).touch()
        yield trial
    finally:
        shutil.rmtree(folder)


def _draft_of(path: Path) -> Path:
    return path.with_name(f".mocd-{secrets.token_hex(6)}.part")
