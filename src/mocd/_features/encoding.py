"""From features in any form to a few columns of numbers, with a row for each node."""

from __future__ import annotations

from collections.abc import Hashable
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from mocd._features.scaling import WIDEST, reduced, scaled
from mocd._features.sharing import shared_categories
from mocd._graph import STRANGER, Graph, are_attribute_names, keyed, named_attributes
from mocd._graph.tables import is_called, mentions
from mocd._utils import spelled, warn

if TYPE_CHECKING:
    import pandas as pd

FEWEST_IDS = 8  # fewer rows may all differ by chance


class Encoded(NamedTuple):
    columns: np.ndarray  # float32 of mean 0 and variance 1, with 0 for missing values
    n_features: int  # a column of categories is one feature


def encoded(features: Any, graph: Graph, links: sparse.csr_array) -> Encoded:
    if are_attribute_names(features, graph):
        return _of_table(named_attributes(graph, features, "features"), links)
    is_table = hasattr(features, "columns") or isinstance(features, dict)
    if is_table or hasattr(features, "to_frame") and hasattr(features, "index"):
        return _of_table(_in_order(features, graph), links)
    if np.ma.isMaskedArray(features):
        features = np.ma.filled(features.astype(float), np.nan)
    values = features if sparse.issparse(features) else np.asarray(features)
    values = values.reshape(-1, 1) if values.ndim == 1 else values
    if values.ndim != 2 or values.shape[0] != graph.n_nodes:
        raise ValueError(
            f"features must have a row for each of the {graph.n_nodes:,} nodes; got "
            f"shape {values.shape}."
        )
    if values.dtype.kind in "biuf":
        return Encoded(columns := reduced(values), columns.shape[1])
    import pandas as pd

    table = features if isinstance(features, list) else values
    return _of_table(pd.DataFrame(table).infer_objects(), links)


def _in_order(table: Any, graph: Graph) -> pd.DataFrame:
    frame, keys, places = keyed(table, graph.nodes, "features")
    if len(frame) != graph.n_nodes:
        raise ValueError(
            f"features must have a row for each of the {graph.n_nodes:,} nodes; got "
            f"{len(frame):,}. Graph(data, attributes=table) takes a table of some."
        )
    if STRANGER in places:
        raise ValueError(
            f"{spelled('features')} names {keys[places.argmin()]!r}, which is not a "
            "node."
        )
    if (counts := np.bincount(places)).max() > 1:
        raise ValueError(
            f"{spelled('features')} names {graph.nodes[int(counts.argmax())]!r} twice."
        )
    return frame.iloc[np.argsort(places)]


def _of_table(table: pd.DataFrame, links: sparse.csr_array) -> Encoded:
    """Numbers and times are scaled, vectors spread out, and all else are categories."""
    numbers, counts, categories, idle = [], [], [], []
    for name, column in table.items():
        if _is_sparse(column):
            counts.append(column)
            continue
        values = _as_numbers(column)
        if values is not None and np.isinf(values).any():
            raise ValueError(f"The feature {name!r} is infinite for some node.")
        if _is_idle(name, column, values):
            _check_is_not_numbers(column)
            idle.append(name)
        elif values is None:
            categories.append(column.factorize()[0])
        else:
            numbers.append(scaled(values))
    if idle:
        warn(f"The features {idle[:10]} were left out: they are constant, or like ids.")
    blocks = [reduced(np.hstack([np.empty((len(table), 0), np.float32), *numbers]))]
    blocks += [reduced(_stored(counts))] if counts else []
    n_features = sum(block.shape[1] for block in blocks) + len(categories)
    blocks += [_of_categories(categories, links)] if categories else []
    return Encoded(np.hstack(blocks), n_features)


def _as_numbers(column: pd.Series) -> np.ndarray | None:
    """Return one or more columns of floats, with NaN where a value is missing."""
    import pandas as pd

    is_known = column.notna().to_numpy()
    known = column[is_known]
    if pd.api.types.infer_dtype(known) in ("date", "datetime"):
        known = pd.to_datetime(known, utc=True)
    if known.dtype.kind in "mM":
        cells = (known - known.min()).dt.total_seconds().to_numpy()
    elif column.dtype.kind in "biuf":
        cells = known.to_numpy(float)
    elif column.dtype == object and all(
        isinstance(v, Real | np.bool_ | list | tuple | np.ndarray) for v in known
    ):
        try:
            cells = np.array(known.tolist(), dtype=float)
        except ValueError:
            raise ValueError(
                f"The feature {column.name!r} must hold numeric vectors of one length."
            ) from None
    else:
        return None
    values = np.full((len(column), cells[:1].size or 1), np.nan)
    values[is_known] = cells.reshape(len(known), values.shape[1])
    return values


def _check_is_not_numbers(column: pd.Series) -> None:
    """A measurement with one stray word is all text, and would pass for ids."""
    import pandas as pd

    if column.dtype.kind == "O" and column.nunique() > 1:
        known = column.dropna()
        numbers = pd.to_numeric(known.astype(str), errors="coerce")
        if (numbers % 1 > 0).mean() > 0.5:
            stray = known.iloc[numbers.isna().argmax()]
            raise ValueError(
                f"The feature {column.name!r} seems to hold numbers, but has the text "
                f"{stray!r}."
            )


def _is_idle(name: Hashable, column: pd.Series, values: np.ndarray | None) -> bool:
    """Whether it is the same for all nodes, or only names each."""
    if values is not None and values.shape[1] > 1:
        return False
    known = column.dropna() if values is None else values[~np.isnan(values)]
    n_distinct = len(set(known.tolist()))
    if n_distinct < 2 or len(known) < FEWEST_IDS:
        return n_distinct < 2
    if values is None:
        return n_distinct > 0.9 * len(known)
    is_count = np.ptp(known) == len(known) - 1 and not (known % 1).any()
    is_id = is_count or is_called("node", name) or mentions("id", name)
    return is_id and n_distinct == len(known)


def _is_sparse(column: pd.Series) -> bool:
    """Whether pandas stores only those of its numbers that are not zero."""
    fill = getattr(column.dtype, "fill_value", None)
    return column.dtype.kind in "biuf" and fill is not None and bool(fill == 0)


def _stored(columns: list[pd.Series]) -> sparse.csc_array:
    arrays: list[Any] = [column.array for column in columns]
    values = np.concatenate([each.sp_values for each in arrays]).astype(float)
    rows = np.concatenate([each.sp_index.indices for each in arrays])
    offsets = np.cumsum([0, *(each.npoints for each in arrays)])
    parts = np.where(np.isnan(values), 0, values), rows, offsets
    return sparse.csc_array(parts, (len(columns[0]), len(columns)))


def _of_categories(columns: list[np.ndarray], links: sparse.csr_array) -> np.ndarray:
    """Each column holds codes from 0, and -1 where a node has no category."""
    if sum(codes.max() + 1 for codes in columns) > WIDEST:
        # A reduction would lose one telling column among many that tell nothing.
        columns = shared_categories(columns, links)
    marks = sparse.hstack(list(map(_one_hot, columns)), "csr")
    if marks.shape[1] > WIDEST:
        return reduced(marks)
    is_missing = np.hstack([(c[:, None] < 0).repeat(c.max() + 1, 1) for c in columns])
    return scaled(np.where(is_missing, np.nan, marks.toarray()))


def _one_hot(codes: np.ndarray) -> sparse.csr_array:
    rows = np.flatnonzero(codes >= 0)
    shape = len(codes), codes.max() + 1
    return sparse.csr_array((np.ones(len(rows)), (rows, codes[rows])), shape)
