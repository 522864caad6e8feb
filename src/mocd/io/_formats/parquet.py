"""Parquet tables, which are read like a table of text."""

from __future__ import annotations

import re
from dataclasses import replace
from io import BytesIO
from typing import Any

from mocd._graph import Edges, Matrix
from mocd.io._content import as_utf8, damaged_as_value_error
from mocd.io._formats.table import read_table
from mocd.io._limits import check_expansion, expansion_limit
from mocd.io._options import Options

OPENING = re.compile(rb"PAR1[\x00-\x08\x15]")
_PANDAS_INDEX = "__index_level_0__"


def read_parquet(data: bytes, options: Options) -> Edges | Matrix:
    try:
        from pyarrow import csv, parquet
    except ImportError as error:
        message = f"Reading Parquet needs mocd's 'parquet' extra: {error}."
        raise ImportError(message) from None

    text, limit = BytesIO(), expansion_limit(len(data))
    with damaged_as_value_error("Parquet file"):
        file = parquet.ParquetFile(BytesIO(data))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        check_expansion(sum(group.total_byte_size for group in groups), limit)
        check_expansion(2 * file.metadata.num_rows * file.metadata.num_columns, limit)
        for batch in file.iter_batches(4096):
            settings = csv.WriteOptions(include_header=text.tell() == 0)
            csv.write_csv(_flat(batch), text, settings)
            check_expansion(text.tell(), limit)
    settled = replace(options, delimiter=",", header=True, comments="", decimal=".")
    table = read_table(as_utf8(text.getvalue(), "utf-8")[0], settled)
    table.account["format"] = f"Parquet {table.account['format']}"
    return table


def _flat(batch: Any) -> Any:
    """Blank the columns that have no text, and put pandas' index first."""
    import pyarrow

    columns: list[tuple[str, Any]] = []
    for name, column in zip(batch.schema.names, batch.columns, strict=True):
        try:
            cells = column.cast(pyarrow.string())
        except pyarrow.ArrowException:
            cells = pyarrow.nulls(len(column), pyarrow.string())
        if name == _PANDAS_INDEX:
            columns.insert(0, ("", cells))
        else:
            columns.append((name, cells))
    names, arrays = zip(*columns, strict=True)
    return pyarrow.record_batch(list(arrays), names=list(names))
