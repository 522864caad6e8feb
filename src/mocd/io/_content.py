"""From a path to its content: unpacking and decoding."""

from __future__ import annotations

import bz2
import codecs
import gzip
import lzma
import os
import re
import tarfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from errno import EISDIR
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import IO, Any

from mocd._utils import spelled, warn
from mocd.io._limits import MAX_WRAPPERS, check_expansion, expansion_limit
from mocd.io._values import at_line

_STREAMS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip,
    rb"BZh\d(1AY|\x17rE)": bz2,
    rb"\xfd7zXZ": lzma,
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SIDE_FILE = re.compile(
    r"(?i)^(\.|readme|licen[cs]e|meta\.|ent\.)|\.(html?|md|pdf)$"
    r"|^(~\$|thumbs\.db$|desktop\.ini$)"  # of Office and of Windows
)


@contextmanager
def damaged_as_value_error(kind: str) -> Iterator[None]:
    """Libraries raise many kinds of error on damaged input; callers get one."""
    try:
        yield
    except (ValueError, ImportError):
        raise
    except Exception as error:
        raise ValueError(f"the {kind} is damaged or cut off: {error}") from error


def title_of(file: Any) -> str:
    """Return what to call a path or an open file in a message."""
    if not hasattr(file, "read"):
        return str(os.fspath(file))
    name = getattr(file, "name", None)
    return name if isinstance(name, str) else "the file"


@contextmanager
def errors_naming(path: Any) -> Iterator[None]:
    title = title_of(path)
    try:
        yield
    except ValueError as error:
        joint = "," if str(error).startswith("line ") else ":"
        raise ValueError(f"{title}{joint} {error}") from None


def unpacked(file: Any) -> tuple[str, bytes]:
    """Return the name and bytes of the file, or of the one file that it wraps."""
    name = Path(title_of(file)).name
    if not hasattr(file, "read") and Path(file).is_dir():  # Windows would deny access
        only = f"only {spelled('DaskHPMOCD')} takes a table in several files"
        raise IsADirectoryError(EISDIR, f"it is a folder, and {only}", str(file))
    data = file.read() if hasattr(file, "read") else Path(file).read_bytes()
    data = data.encode() if isinstance(data, str) else bytes(data)
    limit = expansion_limit(len(data))
    for _ in range(MAX_WRAPPERS + 1):
        with damaged_as_value_error("archive"):
            inner = _unwrap(name, data, limit)
        if inner is None:
            return name, data
        name, data = inner
    raise ValueError(f"the limit on archives within archives is {MAX_WRAPPERS}.")


def unpacked_stream(path: Path) -> IO[bytes]:
    """Open a file of any size. Only an archive is unpacked into memory."""
    with path.open("rb") as file:
        start = file.read(512)
    for magic, module in _STREAMS.items():
        if re.match(magic, start) and ".tar." not in path.name.lower():
            return module.open(path)
    return BytesIO(unpacked(path)[1]) if is_packed(start) else path.open("rb")


def is_packed(start: bytes) -> bool:
    return any(re.match(m, start) for m in _STREAMS) or _is_zip(start) or _is_tar(start)


def _is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def _is_tar(data: bytes) -> bool:
    return data[257:263] in (b"ustar\x00", b"ustar ")


def _unwrap(name: str, data: bytes, limit: int) -> tuple[str, bytes] | None:
    for magic, module in _STREAMS.items():
        if re.match(magic, data):
            with module.open(BytesIO(data)) as stream:
                return re.sub(r"(?i)\.(gz|bz2|xz)$", "", name), _read(stream, limit)
    if _is_zip(data):
        with zipfile.ZipFile(BytesIO(data)) as archive:
            check_expansion(sum(item.file_size for item in archive.infolist()), limit)
            if zip_format(data):
                return None
            name = _only_graph([n for n in archive.namelist() if not n.endswith("/")])
            with archive.open(name) as stream:
                return name, _read(stream, limit)
    if _is_tar(data):
        with tarfile.open(fileobj=BytesIO(data)) as tar:
            name = _only_graph([member.name for member in tar if member.isfile()])
            return name, _read(tar.extractfile(name), limit)
    return None


def _read(stream: Any, limit: int) -> bytes:
    content = BytesIO()
    while chunk := stream.read(2**22):
        content.write(chunk)
        check_expansion(content.tell(), limit)
    return content.getvalue()


def is_side_file(name: str) -> bool:
    return _SIDE_FILE.search(name) is not None


def _only_graph(names: list[str]) -> str:
    graphs = [name for name in names if not is_side_file(PurePosixPath(name).name)]
    if len(graphs) != 1:
        raise ValueError(
            f"the archive must hold one graph file, and holds {names[:6]}: unpack it."
        )
    return graphs[0]


def zip_format(data: bytes) -> str | None:
    """Return the format of a zip file that is itself a graph file."""
    if not _is_zip(data):
        return None
    names = zipfile.ZipFile(BytesIO(data)).namelist()
    if "xl/workbook.xml" in names:
        return "excel"
    return "npz" if all(name.endswith(".npy") for name in names) else None


def as_utf8(
    data: bytes, encoding: str | None = None, *, likely: str | None = None
) -> tuple[bytes, str]:
    """Return the text as UTF-8 with line feeds, and the encoding that it had.

    The ``likely`` one is taken only if the content shows none.
    """
    used = encoding or _encoding_of(data, likely)
    if not (used == "utf-8" and data.isascii()):
        try:
            data = data.decode(used).removeprefix("\ufeff").encode()
        except LookupError:
            raise ValueError(
                f"{spelled('encoding', used)} is not a known encoding."
            ) from None
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise at_line(
                line, f"this is not {used} text: name its encoding."
            ) from None
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise at_line(line, "a zero byte: this is not a text file of a known format.")
    if b"\r" in data:
        data = (
            data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        )
    return data.removesuffix(b"\x1a"), used


def _encoding_of(data: bytes, likely: str | None) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    for encoding, high_bytes in (
        ("utf-16-le", data[1:200:2]),
        ("utf-16-be", data[:200:2]),
    ):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    if declared := re.match(rb"<\?xml[^>]*encoding=[\"']([\w.-]+)", data):
        # A declaration of UTF-16 that can be read byte by byte is wrong.
        name = declared[1].decode().lower()
        return "utf-8" if name.startswith("utf") else name
    try:
        if not data.isascii():
            data.decode()
    except UnicodeDecodeError:
        if likely and not likely.lower().startswith("utf"):
            return likely
        # Mostly sound UTF-8 with a stray byte is damaged, not in another encoding.
        text = data.decode(errors="replace")
        n_bad = text.count("\ufffd")
        if 2 * n_bad > len(text) - len(text.encode("ascii", "ignore")):
            warn(
                "The file is not UTF-8, and was read as Windows-1252. If names look "
                "wrong, name its encoding."
            )
            return "cp1252"
    return "utf-8"
