"""From features in any form to a few columns of numbers, with a row for each node."""

from __future__ import annotations

from collections.abc import Hashable
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from mocd._graph import (
    STRANGER,
    Graph,
    are_attribute_names,
    checked_csr,
    is_called,
    keyed,
    mentions,
    named_attributes,
    value_range,
)
from mocd._utils import warn

if TYPE_CHECKING:
    import pandas as pd

# More columns than the first are reduced to as many components as the second.
WIDEST, N_COMPONENTS = 128, 64
FEWEST_IDS = 8  # fewer rows may all differ by chance


def encoded(features: Any, graph: Graph) -> np.ndarray:
    """Return float32 columns of mean 0 and variance 1, with 0 for missing values."""
    if are_attribute_names(features, graph):
        return _of_table(named_attributes(graph, features, "features"))
    is_table = hasattr(features, "columns") or isinstance(features, dict)
    if is_table or hasattr(features, "to_frame") and hasattr(features, "index"):
        return _of_table(_in_order(features, graph))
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
        return _of_numbers(values, "features")
    import pandas as pd

    table = features if isinstance(features, list) else values
    return _of_table(pd.DataFrame(table).infer_objects())


def _in_order(table: Any, graph: Graph) -> pd.DataFrame:
    frame, keys, places = keyed(table, graph.nodes, "features")
    if len(frame) != graph.n_nodes:
        raise ValueError(
            f"features must have a row for each of the {graph.n_nodes:,} nodes; got "
            f"{len(frame):,}. Graph(data, attributes=table) takes a table of some."
        )
    if STRANGER in places:
        raise ValueError(
            f"features names {keys[places.argmin()]!r}, which is not a node."
        )
    if (counts := np.bincount(places)).max() > 1:
        raise ValueError(f"features names {graph.nodes[int(counts.argmax())]!r} twice.")
    return frame.iloc[np.argsort(places)]


def _of_table(table: pd.DataFrame) -> np.ndarray:
    """Numbers and times are scaled, vectors spread out, and all else are categories."""
    numbers, others, idle = [], [], []
    for name, column in table.items():
        values = _as_numbers(column)
        if values is not None and np.isinf(values).any():
            raise ValueError(f"The feature {name!r} is infinite for some node.")
        if _is_idle(name, column, values):
            _check_is_not_numbers(column)
            idle.append(name)
        elif values is None:
            others.append(_one_hot(column))
        else:
            numbers.append(values)
    if idle:
        warn(f"The features {idle[:10]} were left out: they are constant, or like ids.")
    blocks = [np.empty((len(table), 0), np.float32)]
    blocks += [_of_numbers(_scaled(np.hstack(numbers)), "features")] if numbers else []
    return np.hstack(blocks + [_of_numbers(each, "features") for each in others])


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


def _one_hot(column: pd.Series) -> sparse.csr_array | np.ndarray:
    codes = column.factorize()[0]
    rows = np.flatnonzero(codes >= 0)
    shape = len(codes), codes.max() + 1
    marks = sparse.csr_array((np.ones(len(rows)), (rows, codes[rows])), shape)
    if shape[1] > WIDEST:
        return marks
    return np.where(codes[:, None] < 0, np.nan, marks.toarray())


def _of_numbers(values: Any, what: str) -> np.ndarray:
    from sklearn.preprocessing import normalize
    from sklearn.utils.extmath import randomized_svd

    if sparse.issparse(values):
        values = checked_csr(values, what)
        value_range(values, what, signed=True)
    elif np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise ValueError(
            f"The value at row {row}, column {column} of {what} is infinite."
        )
    if values.shape[1] <= WIDEST:
        return _scaled(values.toarray() if sparse.issparse(values) else values)
    # Long documents would otherwise decide the components of words.
    wide = normalize(values) if sparse.issparse(values) else _centred(values)
    components, sizes, _ = randomized_svd(wide, N_COMPONENTS, n_iter=4, random_state=0)
    return _scaled(components[:, sizes > 1e-5 * sizes[0]])


def _centred(values: np.ndarray) -> np.ndarray:
    """Return float32 of about unit size, with missing values at the mean."""
    centred = np.empty(values.shape, np.float32, order="F")
    size = max(
        float(np.nan_to_num(np.abs(column)).max(initial=0)) for column in values.T
    )
    for place, column in enumerate(values.T):
        centred[:, place] = _deviations(column / (size or 1))
    return centred


def _scaled(values: np.ndarray) -> np.ndarray:
    """Give each column variance 1, whatever its unit; constant ones are left out."""
    columns = []
    for column in values.T:
        size = np.nan_to_num(np.abs(column.astype(float))).max(initial=0)
        deviations = _deviations(column / (size or 1))
        if (spread := deviations.std()) > 1e-12:
            columns.append((deviations / spread).astype(np.float32))
    return (
        np.column_stack(columns) if columns else np.empty((len(values), 0), np.float32)
    )


def _deviations(column: np.ndarray) -> np.ndarray:
    is_known = ~np.isnan(column)
    mean = column[is_known].mean(dtype=float) if is_known.any() else 0
    return np.where(is_known, column.astype(float) - mean, 0)
