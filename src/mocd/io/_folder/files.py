"""Which files of a folder hold its edges."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from mocd.io._content import (
    errors_naming,
    is_side_file,
)
from mocd.io._folder.parquet import parquet_pieces
from mocd.io._folder.piece import Piece
from mocd.io._folder.text import text_pieces
from mocd.io._formats import parquet
from mocd.io._options import Options

_WRAPPERS = {".gz", ".bz2", ".xz", ".zip", ".tar"}
_TABLES = {".parquet", ".pq", ".parq", ".csv", ".tsv", ".txt", ".part", ""}
_TABLES |= {".edges", ".edgelist", ".tab", ".dat", ".el"}


def files_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """Return the tables, and the other files.

    Names that begin with _ or a dot are the writer's own, such as _SUCCESS.
    """
    if not folder.is_dir():
        folder.stat()
        return [folder], []
    files = [
        each
        # By text, since paths themselves ignore letter case on Windows.
        for each in sorted(folder.rglob("*"), key=lambda path: path.parts)
        if (each.is_file() or each.is_symlink())
        and all(n[0] not in "._" for n in each.relative_to(folder).parts)
    ]
    tables = list(filter(_is_table, files))
    if not tables:
        raise ValueError(f"{folder} holds no Parquet or CSV file.")
    taken = set(tables)
    return tables, [each for each in files if each not in taken]


def _is_table(path: Path) -> bool:
    if path.is_dir():  # a link, which may lead in a circle
        return False
    while path.suffix.lower() in _WRAPPERS:
        path = path.with_suffix("")
    is_known = path.suffix.lower() in _TABLES or path.suffix[1:].isdecimal()
    return is_known and not is_side_file(path.name)


def pieces_of(files: list[Path], folder: Path, options: Options) -> Iterator[Piece]:
    """The first file with a row settles which columns are used, by name or by place."""
    first = None
    for path in files:
        with errors_naming(path):
            with path.open("rb") as file:
                is_parquet = parquet.OPENING.match(file.read(8))
            cut = parquet_pieces if is_parquet else text_pieces
            for piece in cut(path, _keys_of(path, folder), options, first):
                first = first or piece.table
                yield piece


def _keys_of(path: Path, folder: Path) -> dict[str, str]:
    """A folder called ``year=2020`` stands for a column with that value."""
    names = path.parent.relative_to(folder).parts if folder in path.parents else ()
    pairs = (unquote(name).partition("=") for name in names)
    return {key: value for key, equals, value in pairs if equals}
