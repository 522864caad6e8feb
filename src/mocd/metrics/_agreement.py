"""Agreement between two partitions, counted over pairs of nodes."""

from __future__ import annotations

from typing import Any

import numpy as np

from mocd._labels import as_label_pair, intersection


def _pairs_together(labels_true: Any, labels_pred: Any) -> tuple[int, int, int]:
    """Count the pairs that are together in the first, the second, and both."""
    names = "labels_true", "labels_pred"
    true, predicted = as_label_pair(labels_true, labels_pred, names)
    return _n_pairs(true), _n_pairs(predicted), _n_pairs(intersection(true, predicted))


def _n_pairs(labels: np.ndarray) -> int:
    sizes = np.bincount(labels)
    return int(sizes @ (sizes - 1)) // 2


def pairwise_precision(labels_true: Any, labels_pred: Any) -> float:
    """Return the share of pairs together in ``labels_pred`` that truly are.

    It is 1 where no pair is predicted.

    Parameters
    ----------
    labels_true, labels_pred : sequence, dict or list of sets
        A hashable label for each node, or the communities as sets of nodes.

    Returns
    -------
    float
        From 0 to 1; higher is better.

    Examples
    --------
    >>> from mocd import metrics
    >>> round(metrics.pairwise_precision([0, 0, 0, 1], [0, 0, 1, 1]), 3)
    0.5
    """
    _, predicted, both = _pairs_together(labels_true, labels_pred)
    return both / predicted if predicted else 1.0


def pairwise_recall(labels_true: Any, labels_pred: Any) -> float:
    """Return the share of pairs together in ``labels_true`` that are predicted.

    It is 1 where no pair is truly together.

    Parameters
    ----------
    labels_true, labels_pred : sequence, dict or list of sets
        A hashable label for each node, or the communities as sets of nodes.

    Returns
    -------
    float
        From 0 to 1; higher is better.

    Examples
    --------
    >>> from mocd import metrics
    >>> round(metrics.pairwise_recall([0, 0, 0, 1], [0, 0, 1, 1]), 3)
    0.333
    """
    true, _, both = _pairs_together(labels_true, labels_pred)
    return both / true if true else 1.0


def pairwise_f1(labels_true: Any, labels_pred: Any) -> float:
    """Return the harmonic mean of pairwise precision and recall.

    Parameters
    ----------
    labels_true, labels_pred : sequence, dict or list of sets
        A hashable label for each node, or the communities as sets of nodes.

    Returns
    -------
    float
        From 0 to 1; higher is better.

    Notes
    -----
    Against labels for just the rows of a two-mode graph, a model or a member is judged
    on its rows. The same holds for precision and recall.

    Examples
    --------
    >>> from mocd import metrics
    >>> round(metrics.pairwise_f1([0, 0, 0, 1], [0, 0, 1, 1]), 3)
    0.4
    """
    true, predicted, both = _pairs_together(labels_true, labels_pred)
    return 2 * both / (true + predicted) if true + predicted else 1.0
