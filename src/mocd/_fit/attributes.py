"""The fitted attributes of any estimator."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from mocd._labels import largest_first, numbered


def replace_attributes(model: Any, attributes: Mapping[str, Any]) -> None:
    """Set each of these, or take it away if it is None."""
    for name, value in attributes.items():
        if isinstance(getattr(type(model), name, None), property):
            continue  # a caller's subclass has its own
        if value is not None:
            setattr(model, name, value)
        elif name in vars(model):
            delattr(model, name)


def labels_of(model: Any) -> np.ndarray:
    """Return a fitted model's label for every node, of both modes if it has two."""
    if hasattr(model, "column_labels_"):
        return np.append(model.row_labels_, model.column_labels_)
    return model.labels_


def ranked(labels: np.ndarray) -> np.ndarray:
    """Return labels from 0 and largest first, even those of an update."""
    return largest_first(numbered(labels))
