"""The tables and columns of polars and Arrow as those of pandas, with nothing lost."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any
from uuid import UUID

import numpy as np

from mocd._graph.libraries import is_instance

if TYPE_CHECKING:
    import pandas as pd

_TABLES = "pandas.DataFrame polars.DataFrame pyarrow.Table pyarrow.RecordBatch"
_COLUMNS = "pandas.Series pandas.Categorical polars.Series pyarrow.Array"
_COLUMNS += " pyarrow.ChunkedArray"


def is_table(data: Any) -> bool:
    return any(is_instance(data, *kind.split(".")) for kind in _TABLES.split())


def is_column(data: Any) -> bool:
    return any(is_instance(data, *kind.split(".")) for kind in _COLUMNS.split())


def as_frame(table: Any) -> pd.DataFrame:
    """Take any library's table, a dict of columns, an array, or rows."""
    import pandas as pd

    if is_instance(table, "polars", "LazyFrame"):
        table = table.collect()
    if is_instance(table, "polars", "DataFrame"):
        return pd.DataFrame({column.name: as_series(column) for column in table})
    if is_table(table) and not isinstance(table, pd.DataFrame):
        return _frame_of_arrow(table)
    if isinstance(table, pd.Series) and table.index.nlevels > 1:  # as groupby gives it
        return table.to_frame("weight" if table.name is None else table.name)
    views = "networkx.classes.reportviews"
    if is_instance(table, views, "OutMultiEdgeView") or (
        is_instance(table, views, "OutMultiEdgeDataView") and table.keys
    ):
        table = [(*edge[:2], *edge[3:]) for edge in table]  # a key is no weight
    if hasattr(table, "__array__") and not isinstance(table, pd.DataFrame | pd.Series):
        table = np.asarray(table)
        table = table.tolist() if table.dtype == object and table.ndim == 1 else table
    if not isinstance(table, pd.DataFrame | np.ndarray | dict):
        # As objects, so that no name is turned into a float.
        return pd.DataFrame(list(table) or np.empty((0, 2)), dtype=object)
    return pd.DataFrame(table)


def as_series(column: Any) -> pd.Series:
    """Return it in types that pandas has without Arrow.

    Numbers with gaps become objects: as floats, long ids would be rounded, and an empty
    cell would be NaN.
    """
    import pandas as pd

    if is_instance(column, "polars", "Series"):
        return _series_of_polars(column).rename(column.name)
    if any(is_instance(column, "pyarrow", each) for each in ("Array", "ChunkedArray")):
        return _series_of_arrow(column)
    if isinstance(column, list):
        return pd.Series(column, dtype=object)
    is_objects = str(column.dtype) == "object"  # of which pandas would infer a type
    series = pd.Series(column, dtype=object if is_objects else None, copy=False)
    if isinstance(series.dtype, pd.ArrowDtype):
        return _series_of_arrow(series.array.__arrow_array__()).rename(series.name)
    return series


def _frame_of_arrow(table: Any) -> pd.DataFrame:
    """An index that pandas stored becomes the index again."""
    import pandas as pd

    frame = pd.DataFrame(dict(enumerate(map(_series_of_arrow, table.columns))))
    frame.columns = table.schema.names
    for index in (table.schema.pandas_metadata or {}).get("index_columns", [])[:1]:
        if isinstance(index, dict):  # a range, which has no column
            labels = range(index["start"], index["stop"], index["step"])
            if len(labels) == len(frame):
                frame.index = pd.Index(labels, name=index["name"])
        elif index in frame:
            name = None if index.startswith("__index_level_") else index
            frame = frame.set_index(index).rename_axis(name)
    return frame


def _series_of_arrow(column: Any) -> pd.Series:
    import pandas as pd
    from pyarrow import timestamp, types

    kind = column.type
    if getattr(kind, "extension_name", None) == "arrow.uuid":
        cells = [UUID(bytes=c) if type(c) is bytes else c for c in column.to_pylist()]
        return pd.Series([cell and str(cell) for cell in cells], dtype=object)
    if types.is_dictionary(kind):
        return _series_of_arrow(column.cast(kind.value_type)).astype("category")
    if column.null_count and (types.is_integer(kind) or types.is_floating(kind)):
        return pd.Series(column.to_pylist(), dtype=object)
    if zone := getattr(kind, "tz", None):
        column = column.cast(timestamp(kind.unit, known_zone(zone)))
    return column.to_pandas(date_as_object=False).reset_index(drop=True)


def known_zone(zone: str) -> str:
    """Return UTC, in which Arrow holds all times, for a zone that it cannot find."""
    import pyarrow

    try:
        pyarrow.array([0], pyarrow.timestamp("s", zone)).to_pandas()
    except (KeyError, ValueError):
        return "UTC"
    return zone


def _series_of_polars(column: Any) -> pd.Series:
    """polars' own conversion needs pyarrow, which its users may lack."""
    import pandas as pd
    import polars as pl

    dtype = column.dtype
    if dtype in (pl.Categorical, pl.Enum):
        return pd.Series(column.to_list(), dtype="category")
    is_too_wide = str(dtype).endswith("Int128")  # for NumPy
    if is_too_wide or dtype.is_nested() or dtype.is_numeric() and column.null_count():
        return pd.Series(column.to_list(), dtype=object)
    series = pd.Series(column.to_numpy())
    if zone := getattr(dtype, "time_zone", None):
        return series.dt.tz_localize("UTC").dt.tz_convert(zone)
    return series
