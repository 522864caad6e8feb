"""Parquet tables, which are read like a table of text."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from typing import Any

from mocd._graph import Edges, Matrix
from mocd.io._content import as_utf8, damaged_as_value_error
from mocd.io._formats.table import read_table
from mocd.io._limits import check_expansion, expansion_limit
from mocd.io._options import Options

OPENING = re.compile(rb"PAR1[\x00-\x08\x15]")
_UNNAMED_INDEX = "__index_level_"


def read_parquet(data: bytes, options: Options) -> Edges | Matrix:
    try:
        from pyarrow import csv, parquet
    except ImportError as error:
        message = f"Reading Parquet needs mocd's 'parquet' extra: {error}."
        raise ImportError(message) from None

    text, limit = BytesIO(), expansion_limit(len(data))
    with damaged_as_value_error("Parquet file"):
        schema = parquet.read_schema(BytesIO(data))
        names, own = schema.names, [c.name for c in schema if not c.type.num_fields]
        # As dictionaries, repeated values take no room before their size is known.
        file = parquet.ParquetFile(BytesIO(data), read_dictionary=own)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        check_expansion(sum(group.total_byte_size for group in groups), limit)
        check_expansion(2 * file.metadata.num_rows * file.metadata.num_columns, limit)
        stored = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
        index = [name for name in stored if name in names]
        n_bytes = 0
        for batch in file.iter_batches(4096, columns=own):
            n_bytes += sum(map(_size_of, batch.columns))
            check_expansion(2 * n_bytes, limit)  # as values, and then as text
            settings = csv.WriteOptions(include_header=text.tell() == 0)
            csv.write_csv(_flat(batch, names, index), text, settings)
            check_expansion(text.tell(), limit)
    # A position counts the table's own columns, as in pandas.
    roles = {
        role: vars(options)[role]
        for role in ("source", "target", "weight", "layer", "time")
    }
    shifted: Any = {r: p + len(index) for r, p in roles.items() if isinstance(p, int)}
    settled = replace(
        options, delimiter=",", header=True, comments="", decimal=".", **shifted
    )
    table = read_table(as_utf8(text.getvalue(), "utf-8")[0], settled)
    if isinstance(table, Edges) and (times := table.time_column):
        # As text, a time keeps its offset and loses its zone.
        zones = {field.name: getattr(field.type, "tz", None) for field in schema}
        table.time_column = times._replace(zone=zones.get(times.name))
    table.account["format"] = f"Parquet {table.account['format']}"
    return table


def _size_of(column: Any) -> int:
    """Return the bytes of a column, once each value stands in full."""
    from pyarrow import compute, types

    if not types.is_dictionary(column.type) or types.is_primitive(
        column.type.value_type
    ):
        return int(column.nbytes)
    lengths = compute.binary_length(column.dictionary).take(column.indices)
    return int(compute.sum(lengths).as_py() or 0)


def _flat(batch: Any, names: list[str], index: list[str]) -> Any:
    """Turn all to text, with pandas' index first, and lists and the like left blank."""
    import pyarrow

    order = [*index, *(name for name in names if name not in index)]
    blank = pyarrow.nulls(len(batch), pyarrow.string())
    columns = [_as_text(batch[n]) if n in batch.schema.names else blank for n in order]
    titles = ["" if name.startswith(_UNNAMED_INDEX) else name for name in order]
    return pyarrow.record_batch(columns, names=titles)


def _as_text(column: Any) -> Any:
    """Whole floats are spelled as integers are, and truth values as 0 and 1."""
    import pyarrow

    is_float = pyarrow.types.is_floating(column.type)
    if is_float or pyarrow.types.is_boolean(column.type):
        with suppress(pyarrow.ArrowException):
            column = column.cast(pyarrow.int64())
    try:
        return column.cast(pyarrow.string())
    except pyarrow.ArrowException:
        return pyarrow.nulls(len(column), pyarrow.string())
