"""Networks in time, beside leidenalg's coupled slices."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from benchmarks.measuring import Bench, Row, timed
from benchmarks.snapshots import History, planted_history, real_histories
from mocd import Louvain, TemporalHPMOCD

LEFT_OUT = "dblp_coauthors"  # it has 25 times the nodes of the next largest


def multislice(history: History, labels: np.ndarray, model: Any) -> float:
    """Return the objective at a model's resolution and coupling, by its definition."""
    unit = np.concatenate([each.data for each in history.snapshots]).mean()
    total, volume, last = 0.0, 0.0, np.full(labels.shape[1], -1)
    for matrix, own in zip(history.snapshots, labels, strict=True):
        entries, degrees = matrix.tocoo(), matrix.sum(axis=1)
        masses = np.bincount(own[degrees > 0], degrees[degrees > 0])
        total += entries.data[own[entries.row] == own[entries.col]].sum()
        total -= model.resolution_ * masses @ masses / (degrees.sum() or 1)
        n_switches = np.count_nonzero((degrees > 0) & (last >= 0) & (last != own))
        total -= 2 * model.coupling_ * unit * n_switches
        volume, last = volume + degrees.sum(), np.where(degrees > 0, own, last)
    return total / volume


def leidenalg_run(history: History, model: Any) -> tuple[float, np.ndarray]:
    """Each node is in the slices from its first edge to its last."""
    import igraph
    import leidenalg

    has_edge = np.array([np.diff(each.indptr) > 0 for each in history.snapshots])
    is_alive = (has_edge.cumsum(axis=0) > 0) & (has_edge[::-1].cumsum(axis=0)[::-1] > 0)
    unit = np.concatenate([each.data for each in history.snapshots]).mean()
    slices = []
    for matrix, own in zip(history.snapshots, is_alive, strict=True):
        edges = sparse.triu(matrix[own][:, own], format="coo")
        slices.append(igraph.Graph(own.sum(), np.column_stack([edges.row, edges.col])))
        slices[-1].vs["id"] = np.flatnonzero(own).tolist()
        slices[-1].es["weight"] = (edges.data / unit).tolist()
    start = time.process_time()
    memberships, _ = leidenalg.find_partition_temporal(
        slices,
        leidenalg.RBConfigurationVertexPartition,
        interslice_weight=model.coupling_,
        resolution_parameter=model.resolution_,
        seed=0,
    )
    seconds, labels = time.process_time() - start, np.full(is_alive.shape, -1)
    labels[is_alive] = np.concatenate(memberships)
    return seconds, labels


def _row(history: History) -> Row:
    models = [TemporalHPMOCD(random_state=seed) for seed in range(3)]
    ours = np.median([timed(model.fit, history.snapshots)[0] for model in models])
    louvain = Louvain(random_state=0).fit_predict
    each = np.array([louvain(snapshot) for snapshot in history.snapshots])
    summed = np.tile(louvain(sum(history.snapshots)), (len(each), 1))
    first = models[0]
    theirs, labels = leidenalg_run(history, first)
    lead = multislice(history, first.labels_, first) - multislice(
        history, labels, first
    )
    return {
        "network": history.name,
        "AMI": f"{np.mean([history.mean_ami(m.labels_) for m in models]):.2f}",
        "each": f"{history.mean_ami(each):.2f}",
        "sum": f"{history.mean_ami(summed):.2f}",
        "faster": f"{theirs / ours:.0f}×",
        "lead": f"{lead:+.4f}",
    }


def temporal(bench: Bench) -> Iterator[Row]:
    with bench.optional("the labelled sets"):
        for history in real_histories(bench.labelled):
            if history.name != LEFT_OUT:
                yield _row(history)
    yield _row(planted_history())
