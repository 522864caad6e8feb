"""Parquet tables, which are read like a table of text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from typing import TYPE_CHECKING, Any

from mocd._graph import Edges, Matrix, TimeColumn
from mocd._graph.columns import Times, as_frame, as_series, known_zone, values_of
from mocd._utils import warn
from mocd.io._content import as_utf8, damaged_as_value_error
from mocd.io._formats.table import read_table
from mocd.io._limits import check_expansion, expansion_limit
from mocd.io._options import Options

if TYPE_CHECKING:
    import pandas as pd

OPENING = re.compile(rb"PAR1[\x00-\x08\x15]")
_UNNAMED_INDEX = "__index_level_"


def read_parquet(data: bytes, options: Options) -> Edges | Matrix:
    with damaged_as_value_error("Parquet file"):
        file, limit = _checked(data)
        schema = file.schema_arrow
        flat = [field.name for field in schema if not field.type.num_fields]
        text = as_text(_batches(file, flat, limit), schema, limit)
    table = read_table(text, options_for_text(options, schema))
    if isinstance(table, Edges):
        table.time_column = _with_type(table.time_column, schema)
        table.end_column = _with_type(table.end_column, schema)
        if set(table.account["columns"][:2]) <= _text_columns(schema):
            table.untyped = ()  # digits that were stored as text are no numbers
    table.account["format"] = f"Parquet {table.account['format']}"
    return table


def read_parquet_frame(data: bytes) -> pd.DataFrame:
    """Return the table with its own types."""
    with damaged_as_value_error("Parquet file"):
        file, limit = _checked(data)
        for _ in _batches(file, None, limit):
            pass
        return as_frame(parquet_file(BytesIO(data)).read())


def parquet_file(source: Any, *, as_dictionaries: bool = False) -> Any:
    """As dictionaries, repeated values take no room before their size is known."""
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError as error:
        message = f"Reading Parquet needs mocd's 'parquet' extra: {error}."
        raise ImportError(message) from None

    schema = parquet.read_schema(source)
    if b"period[" in (schema.metadata or {}).get(b"pandas", b""):
        import pandas as pd

        pyarrow.array(pd.array([], "period[M]"))  # which makes that type known to Arrow
    plain = [field.name for field in schema if not field.type.num_fields]
    return parquet.ParquetFile(
        source, read_dictionary=plain if as_dictionaries else None
    )


def _checked(data: bytes) -> tuple[Any, int]:
    """Return the file, and the limit on its size once it is unpacked."""
    file = parquet_file(BytesIO(data), as_dictionaries=True)
    limit, metadata = expansion_limit(len(data)), file.metadata
    groups = map(metadata.row_group, range(file.num_row_groups))
    check_expansion(sum(group.total_byte_size for group in groups), limit)
    check_expansion(2 * metadata.num_rows * metadata.num_columns, limit)
    return file, limit


def _batches(file: Any, columns: list[str] | None, limit: int) -> Iterator[Any]:
    n_bytes = 0
    for batch in file.iter_batches(4096, columns=columns):
        n_bytes += sum(map(_size_of, batch.columns))
        check_expansion(2 * n_bytes, limit)  # as values, and then as text
        yield batch


def as_text(batches: Iterable[Any], schema: Any, limit: float) -> bytes:
    """Return the table with commas, and its columns in the order of `field_names`."""
    import pyarrow
    from pyarrow import csv

    text, names = BytesIO(), field_names(schema)
    for batch in batches:
        blank = pyarrow.nulls(len(batch), pyarrow.string())  # for lists and the like
        present = batch.schema.names
        cells = [_as_text(batch[name]) if name in present else blank for name in names]
        settings = csv.WriteOptions(include_header=text.tell() == 0)
        table = pyarrow.record_batch(cells, names=list(map(_heading, names)))
        csv.write_csv(table, text, settings)
        check_expansion(text.tell(), limit)
    return as_utf8(text.getvalue(), "utf-8")[0]


def field_names(schema: Any) -> list[str]:
    """pandas' index comes first."""
    return list(dict.fromkeys([*_index_of(schema), *schema.names]))


def _index_of(schema: Any) -> list[str]:
    stored = (schema.pandas_metadata or {}).get("index_columns", [])
    return [name for name in stored if name in schema.names]


def _heading(name: str) -> str:
    return "" if name.startswith(_UNNAMED_INDEX) else name


def options_for_text(options: Options, schema: Any) -> Options:
    """A position counts the table's own columns, as in pandas."""
    roles = "source", "target", "weight", "layer", "time", "end"
    given = {role: getattr(options, role) for role in roles}
    n_before = len(_index_of(schema))
    shifted: Any = {r: p + n_before for r, p in given.items() if isinstance(p, int)}
    return replace(
        options, delimiter=",", header=True, comments="", decimal=".", **shifted
    )


def _text_columns(schema: Any) -> set[str]:
    from pyarrow import types

    kinds = {_heading(f.name): getattr(f.type, "value_type", f.type) for f in schema}
    return {
        name
        for name, kind in kinds.items()
        if types.is_string(kind) or types.is_large_string(kind)
    }


def _with_type(times: TimeColumn | None, schema: Any) -> TimeColumn | None:
    """As text, a time keeps its offset and loses its zone, and a duration its unit."""
    from pyarrow import types

    if times is None:
        return None
    kind = next(field.type for field in schema if _heading(field.name) == times.name)
    zone = getattr(kind, "tz", None)
    if zone and known_zone(zone) != zone:
        warn(f"The zone {zone!r} is unknown, so {times.name!r} is read in UTC.")
        zone = "UTC"
    return times._replace(zone=zone, are_durations=types.is_duration(kind))


def _size_of(column: Any) -> int:
    """Return the bytes of a column, once each value stands in full."""
    from pyarrow import compute, types

    if not types.is_dictionary(column.type) or types.is_primitive(
        column.type.value_type
    ):
        return int(column.nbytes)
    lengths = compute.binary_length(column.dictionary).take(column.indices)
    return int(compute.sum(lengths).as_py() or 0)


def _as_text(column: Any) -> Any:
    """Whole floats are spelled as integers are, and truth values as 0 and 1."""
    import pyarrow

    if pyarrow.types.is_duration(column.type):
        column = pyarrow.array(Times(as_series(column)).seconds, from_pandas=True)
    elif isinstance(
        column.type, pyarrow.BaseExtensionType
    ):  # such as periods and UUIDs
        cells = values_of(column).cells
        return pyarrow.array([c if c is None else str(c) for c in cells], "string")
    elif getattr(column.type, "tz", None):
        return _with_offsets(column)
    is_float = pyarrow.types.is_floating(column.type)
    if is_float or pyarrow.types.is_boolean(column.type):
        with suppress(pyarrow.ArrowException):
            column = column.cast(pyarrow.int64())
    try:
        return column.cast(pyarrow.string())
    except pyarrow.ArrowNotImplementedError:
        pass  # a type that has no text
    except pyarrow.ArrowInvalid:
        if "binary" not in str(column.type):  # only bytes may be no text
            raise
    return pyarrow.nulls(len(column), pyarrow.string())


def _with_offsets(times: Any) -> Any:
    """Spell times as Arrow does. On Windows it knows no zones, and pandas does."""
    import pyarrow
    from pyarrow import compute

    zoned = as_series(times)
    local = zoned.dt.tz_localize(None)
    minutes = (local - zoned.dt.tz_convert(None)).dt.total_seconds().fillna(0) // 60
    spellings = {
        each: "{}{:02.0f}{:02.0f}".format("+-"[each < 0], *divmod(abs(each), 60))
        for each in minutes.unique().tolist()
    }
    offsets = "Z" if times.type.tz == "UTC" else minutes.map(spellings).tolist()
    clocks = pyarrow.array(local, pyarrow.timestamp(times.type.unit)).cast("string")
    return compute.binary_join_element_wise(clocks, offsets, "")
