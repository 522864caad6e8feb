"""Where the command writes, and in which format."""

from __future__ import annotations

import bz2
import gzip
import lzma
import os
import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TextIO

from mocd._utils import warn
from mocd.cli._arguments import UsageError
from mocd.cli._terminal import closed_as_broken_pipe, printable
from mocd.io import FORMATS, check_writable, is_same_file, is_stream, write_file

_STANDARD_OUTPUT = "-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"
_PACKERS: dict[str, Callable[[bytes], bytes]] = {
    "gz": partial(gzip.compress, mtime=0),
    "bz2": bz2.compress,
    "xz": lzma.compress,
}
_SPELLINGS = {"tab": "tsv", "htm": "html", "pq": "parquet"}
# These promise a format. Any other suffix is only part of a name, as in "run.0.5".
_OTHER_FORMATS = """
    csv tsv json graphml gexf html png svg pdf jpg jpeg gif tif tiff webp eps ps
    xlsx xlsm xls xlsb ods doc docx odt rtf ppt pptx tex md xml yaml yml toml jsonl
    ndjson parquet pq feather arrow ipc orc avro h5 hdf hdf5 h5ad loom zarr nc npy pkl
    pickle joblib rds rdata rda sav dta db sqlite sql net clu vna tlp gephi cx cys
    zip tar tgz 7z rar zst lz4
"""
_PROMISES = {*_OTHER_FORMATS.split(), *FORMATS} - {"matrix"}
_PROMISES |= {suffix for each in FORMATS.values() for suffix in each.suffixes}


@dataclass
class Output:
    """A place to write to. Without a suffix that says otherwise, the first format."""

    flag: str
    name: str
    formats: Collection[str]

    def __post_init__(self) -> None:
        # The name that the file will have: Windows drops dots and spaces at its end.
        suffixes = Path(os.path.abspath(self.name)).name.lower().split(".")[1:]
        self.pack = _PACKERS.get(suffixes[-1]) if suffixes else None
        if self.pack:
            suffixes.pop()
        suffix = suffixes[-1] if suffixes else ""
        self.format = _SPELLINGS.get(suffix, suffix)
        if self.format not in self.formats and self.format in _PROMISES:
            choices = ", ".join(f".{each}" for each in self.formats)
            raise UsageError(
                f"{self.flag} cannot write {self.name}: it writes {choices}"
            )
        if self.format not in self.formats:
            self.format = next(iter(self.formats))
        if self.format == "parquet" and find_spec("pyarrow") is None:
            raise ImportError(f"{self.name} needs mocd's 'parquet' extra")

    @property
    def is_standard(self) -> bool:
        return self.name in _STANDARD_OUTPUT

    def write(self, content: str | bytes) -> None:
        data = content.encode() if isinstance(content, str) else content
        if self.is_standard:
            _print(data)
        else:
            write_file(self.name, self.pack(data) if self.pack else data)


def check_outputs(outputs: list[Output], inputs: list[str]) -> None:
    """Raise now what writing would raise after the search."""
    taken = list(inputs)
    for output in outputs:
        name = "-" if output.is_standard else output.name
        is_shared = is_stream(name) and not os.path.isfile(name)  # as /dev/null is
        if not is_shared and any(is_same_file(name, other) for other in taken):
            raise ValueError(f"cannot write {name}: it is an input, or another output")
        taken.append(name)
        if not output.is_standard:
            check_writable(name)


def write_all(outputs: list[Output], content: Callable[[Output], str | bytes]) -> None:
    """One that cannot be written does not cost the others."""
    errors = []
    for output in outputs:
        try:
            output.write(content(output))
        except OSError as error:
            errors.append(error)
    for other in errors[1:]:
        warn(f"cannot write {other.filename or '-'} either: {other.strerror}")
    if errors:
        raise errors[0]


def summary_stream(outputs: list[Output]) -> TextIO:
    """Keep the summary out of a result that is printed."""
    return sys.stderr if any(each.is_standard for each in outputs) else sys.stdout


def _print(content: bytes) -> None:
    """A pipe gets names as they are; a terminal would obey their control characters."""
    if sys.stdout is None:
        raise OSError("there is no standard output to write to")
    if sys.stdout.buffer.isatty():
        lines = content.decode(errors="backslashreplace").split("\n")
        content = "\n".join(map(printable, lines)).encode()
    with closed_as_broken_pipe():
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
