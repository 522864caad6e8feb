"""Networks in time whose communities are known: real ones, and planted ones."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami

from benchmarks.datasets import stored_sets, symmetric


@dataclass(frozen=True, eq=False)
class History:
    name: str
    snapshots: list[sparse.csr_array]
    classes: np.ndarray  # a row for each snapshot; -1 is unknown

    @property
    def is_scored(self) -> np.ndarray:
        has_edge = np.array([np.diff(each.indptr) > 0 for each in self.snapshots])
        return has_edge & (self.classes >= 0)

    def mean_ami(self, labels: np.ndarray) -> float:
        rows = zip(self.classes, labels, self.is_scored, strict=True)
        return float(np.mean([ami(c[k], own[k]) for c, own, k in rows if k.sum() > 1]))


def real_histories(folder: Path) -> list[History]:
    histories = []
    for name, data in stored_sets(folder, "temporal").items():
        n_nodes, times = int(data["n"]), data["time"]
        weights = data.get("weights", np.ones(len(times)))
        snapshots = [
            symmetric(data["edges"][times == t], n_nodes, weights[times == t])
            for t in range(times.max() + 1)
        ]
        classes = np.broadcast_to(data["labels"], (len(snapshots), n_nodes))
        histories.append(History(name, snapshots, classes))
    return histories


def planted_history(
    n_nodes: int = 600,
    n_times: int = 30,
    size: int = 60,
    degree: float = 6,
    mixing: float = 0.3,
    drift: float = 0.02,
    seed: int = 0,
) -> History:
    """A share of the nodes drifts to other groups at each step.

    Groups 0 and 1 merge after a third of the time, and group 2 splits after two thirds.
    """
    rng = np.random.default_rng(seed)
    groups, rows, snapshots = np.arange(n_nodes) // size, [], []
    for time in range(n_times):
        movers = np.flatnonzero(rng.random(n_nodes) < drift * (time > 0))
        groups = groups.copy()
        groups[movers] = rng.choice(np.unique(groups), len(movers))
        if time == n_times // 3:
            groups[groups == 1] = 0
        if time == 2 * n_times // 3:
            groups[np.flatnonzero(groups == 2)[::2]] = groups.max() + 1
        order, sizes = np.argsort(groups, kind="stable"), np.bincount(groups)
        sources, far = rng.integers(n_nodes, size=(2, int(degree * n_nodes / 2)))
        own = groups[sources]
        near = order[sizes.cumsum()[own] - 1 - rng.integers(sizes[own])]
        targets = np.where(rng.random(len(far)) < mixing, far, near)
        edges = np.column_stack([sources, targets])[sources != targets]
        snapshots.append(symmetric(edges, n_nodes).sign())
        rows.append(groups)
    return History("planted", snapshots, np.array(rows))


def passing_groups(n_times: int) -> dict[str, np.ndarray]:
    """Return a table of edges in five groups, whose nodes last for four snapshots."""
    rng, times = np.random.default_rng(0), np.arange(n_times).repeat(800)
    sources, targets = rng.integers(200, size=(2, len(times)))
    is_inside = rng.random(len(times)) < 0.9  # a node's group is its number modulo 5
    targets[is_inside] += (sources % 5 - targets % 5)[is_inside]
    return {
        "source": sources + 50 * times,
        "target": targets + 50 * times,
        "time": times,
    }
