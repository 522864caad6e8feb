"""``mocd detect --dask``: a graph whose edges lie in the files of a folder."""

from __future__ import annotations

import csv
from argparse import Namespace
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mocd._dask import Columns, Parts, check_columns, check_installed
from mocd._front import data_of
from mocd._graph import Graph, Nodes
from mocd._graph.tables import is_number
from mocd.cli._contents import TABLES
from mocd.cli._one_graph import Communities
from mocd.cli._outputs import Output
from mocd.cli._route import Input, Route
from mocd.cli._summary import headline_of, list_scales

_PARQUET, _TEXT = {".parquet", ".pq", ".parq"}, {".csv", ".tsv", ".txt", ".part"}
_PACKED = {".gz", ".bz2", ".xz"}
_N_SAMPLED_ROWS = 1000


class _OnCluster(Communities):
    """The graph is known only from the fit, and its edges may have stayed away."""

    @property
    def nodes(self) -> Nodes:
        return data_of(self.model.pareto_front_).graph.nodes

    def summary(self) -> Iterator[str]:
        front, name = self.model.pareto_front_, self.arguments.file
        graph, n_files = data_of(front).graph, self.given.n_files
        used = [str(each) for each in self.given.X.columns if each is not None]
        yield f"{name}: {graph.n_nodes:,} nodes, {graph.n_edges:,} edges"
        yield f"  files: {n_files:,}; columns: {', '.join(used)}"
        yield headline_of(self.model)
        yield from list_scales(front, self.model.labels_)


def _read(arguments: Namespace, outputs: list[Output]) -> Input:
    check_installed()
    files = _files_in(Path(arguments.file))
    return Input(_parts(files, arguments), n_files=len(files))


ON_CLUSTER = Route(
    read=_read,
    present=_OnCluster,
    partition_formats=[*TABLES, "parquet"],
    unreadable=[
        *("example", "algorithm", "time"),
        *("format", "decimal", "comments", "sheet"),
    ],
    files=lambda arguments: list(map(str, _files_in(Path(arguments.file)))),
)


def _suffix(path: Path) -> str:
    inner = path.with_suffix("") if path.suffix.lower() in _PACKED else path
    return inner.suffix.lower()


def _files_in(path: Path) -> list[Path]:
    """Names that begin with _ or a dot are the writer's own, such as _SUCCESS."""
    if not path.is_dir():
        return [path.resolve(strict=True)]
    files = [
        each.resolve()
        for each in sorted(path.rglob("*"))
        if each.is_file()
        and not any(n[0] in "._" for n in each.relative_to(path).parts)
    ]
    known = [each for each in files if _suffix(each) in _PARQUET | _TEXT | {""}]
    if not known:
        raise ValueError(f"{path} holds no Parquet or CSV file.")
    return known


def _is_parquet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PAR1"


def _parts(files: list[Path], arguments: Namespace) -> Parts:
    """The first file with a row settles the dialect, and which column is which."""
    tables: list[Any] = []
    titles: list[str] = []
    columns, dialect = None, None
    for path in filter(lambda each: each.stat().st_size, files):
        try:
            if not _is_parquet(path):
                dialect = dialect or _dialect_of(path, arguments)
            sample = _sample(path, dialect)
            if len(sample):
                columns = columns or _columns_of(sample, arguments)
                used = [each for each in columns if each is not None]
                check_columns(used, list(sample.columns))
                _check_no_late_weight(sample, used, arguments)
                own = _delayed(path, used, columns, dialect)
                tables += own
                titles += _titles(path, len(own))
        except (ValueError, csv.Error) as error:
            raise ValueError(f"In {path}: {error}") from error
    if columns is None:
        raise ValueError(f"{arguments.file} holds no edge.")
    return Parts(tables, titles, columns)


def _check_no_late_weight(
    sample: pd.DataFrame, used: list[Hashable], arguments: Namespace
) -> None:
    if arguments.weight == "auto" and len(used) == 2 and "weight" in sample.columns:
        raise ValueError(
            "It has a column 'weight', which the first file lacks. Pass --weight none "
            "to ignore it."
        )


def _titles(path: Path, count: int) -> Iterator[str]:
    for number in range(count):
        yield f"{path}" + f", piece {number + 1} of {count}" * (count > 1)


def _dialect_of(path: Path, arguments: Namespace) -> dict[str, Any]:
    """Every cell is read as text, so that 007 and NA stay names."""
    dialect = {"dtype": "string[pyarrow]", "keep_default_na": False, "na_values": [""]}
    dialect["encoding"] = arguments.encoding or "utf-8"
    line = pd.read_csv(
        path, sep="\x1f", header=None, nrows=1, quoting=3, **dialect
    ).iat[0, 0]
    delimiter = arguments.delimiter or max(",\t;|", key=str(line).count)
    delimiter = delimiter if delimiter in str(line) and delimiter != " " else r"\s+"
    settings = {"sep": delimiter, "header": None, "nrows": _N_SAMPLED_ROWS}
    rows = pd.read_csv(path, **settings, **dialect)
    has_header = arguments.header
    if has_header is None:  # headings are no numbers, and do not come again
        first = list(rows.iloc[0].dropna())
        has_header = not (
            any(map(is_number, first)) or rows[1:].isin(first).any(axis=None)
        )
    return dialect | {"sep": delimiter, "header": 0 if has_header else None}


def _sample(path: Path, dialect: Any) -> pd.DataFrame:
    if not _is_parquet(path):
        return pd.read_csv(path, nrows=_N_SAMPLED_ROWS, **dialect)
    from pyarrow import parquet

    with parquet.ParquetFile(path) as file:
        batch = next(file.iter_batches(_N_SAMPLED_ROWS), None)
    return pd.DataFrame() if batch is None else batch.to_pandas()


def _columns_of(sample: pd.DataFrame, arguments: Namespace) -> Columns:
    """Follow the rules for any table of edges."""
    roles = {role: getattr(arguments, role) for role in Columns._fields}
    found: list[Hashable] = Graph.from_edges(sample, **roles).account["columns"]
    by_text = {str(name): name for name in sample.columns}
    source, target, *weight = (by_text[str(name)] for name in found)
    return Columns(source, target, weight[0] if weight else None)


def _delayed(
    path: Path, used: list[Hashable], columns: Columns, dialect: Any
) -> list[Any]:
    from dask import dataframe, delayed

    if _is_parquet(path):
        frame = dataframe.read_parquet(
            path, columns=used, index=False, parquet_file_extension=None
        )
        return list(frame.to_delayed())
    is_packed = path.suffix.lower() in _PACKED
    frame = dataframe.read_csv(
        path, usecols=used, blocksize=None if is_packed else "64MB", **dialect
    )
    return [delayed(_with_numbers)(each, columns) for each in frame.to_delayed()]


def _with_numbers(table: pd.DataFrame, columns: Columns) -> pd.DataFrame:
    """Names that are plain whole numbers become those, which is faster."""
    numbers = {}
    for name in columns[:2]:
        if table[name].str.fullmatch(r"0|-?[1-9][0-9]{0,17}").fillna(False).all():
            numbers[name] = table[name].astype(np.int64)
    return pd.DataFrame({name: numbers.get(name, table[name]) for name in table})
