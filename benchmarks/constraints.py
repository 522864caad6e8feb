"""Fixed nodes and size limits beside leidenalg's, and an objective of one's own."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score as ami

from benchmarks import peers
from benchmarks.datasets import LABELLED, Network, lfr
from benchmarks.measuring import SEEDS, Bench, Row, timed
from mocd import HPMOCD, MOCDPSO, metrics


def _leidenalg(
    network: Network, seed: int, fixed: np.ndarray | None = None, largest: int = 0
) -> np.ndarray:
    import leidenalg

    graph, start, flags = peers.as_igraph(network), None, None
    if fixed is not None:
        own = np.where(fixed < 0, len(fixed) + np.arange(len(fixed)), fixed)
        start, flags = np.unique(own, return_inverse=True)[1].tolist(), fixed >= 0
    partition = leidenalg.ModularityVertexPartition(graph, start)
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(seed)
    optimiser.max_comm_size = largest
    optimiser.community_constraint_enforcement = 1e6 * bool(largest)  # or it is ignored
    optimiser.optimise_partition(
        partition, is_membership_fixed=None if flags is None else flags.tolist()
    )
    if largest and max(partition.sizes()) > largest:
        raise RuntimeError("leidenalg did not keep the limit.")
    return np.array(partition.membership)


def _beside(network: Network, seed: int, **constraint: Any) -> tuple[Any, ...]:
    """Return the lead in Q, the ratio of times, our two picks, and their labels."""
    fixed, largest = constraint.get("fixed"), constraint.get("largest")
    plain_seconds, plain = timed(HPMOCD(random_state=seed).fit, network.adjacency)
    model = HPMOCD(max_community_size=largest, random_state=seed)
    seconds = timed(model.fit, network.adjacency, fixed=fixed)[0]
    theirs = _leidenalg(network, seed, fixed, largest or 0)
    lead = model.pareto_front_.modularity.max()
    lead -= metrics.modularity(network.adjacency, theirs)
    return lead, seconds / plain_seconds, model.labels_, plain.labels_, theirs


def constraints(bench: Bench) -> Iterator[Row]:
    all_gains = []
    for network in map(bench.network, LABELLED):
        classes, with_fixed, with_limit = network.classes, [], []
        for seed in SEEDS:
            is_free = np.random.default_rng(seed).permutation(len(classes)) % 10 > 0
            fixed = np.where(is_free, -1, classes)
            lead, ratio, *found = _beside(network, seed, fixed=fixed)
            found.append(_leidenalg(network, seed))
            scores = [ami(classes[is_free], labels[is_free]) for labels in found]
            with_fixed.append([lead, ratio, *np.subtract(scores[::2], scores[1::2])])
            largest = int(np.bincount(found[-1]).max()) // 2
            with_limit.append(_beside(network, seed, largest=largest)[:2])
        lead, _, *gains = np.mean(with_fixed, axis=0)
        all_gains.append(gains)
        yield {
            "graph": network.name,
            "fixed: lead in Q": f"{lead:+.4f}",
            "time": f"{np.median(with_fixed, axis=0)[1]:.2f}×",
            "gain in AMI": f"{gains[0]:+.3f}",
            "leidenalg's gain": f"{gains[1]:+.3f}",
            "limited: lead in Q": f"{np.mean(with_limit, axis=0)[0]:+.4f}",
            "its time": f"{np.median(with_limit, axis=0)[1]:.2f}×",
        }
    ours, theirs = np.mean(all_gains, axis=0)
    yield {
        "graph": "mean",
        "gain in AMI": f"{ours:+.3f}",
        "leidenalg's gain": f"{theirs:+.3f}",
    }


def own_objective(bench: Bench) -> Iterator[Row]:
    network, rng = lfr(2000, 0.3), np.random.default_rng(0)
    for noise in 0.1, 0.3, 1:
        is_random = rng.random(2000) < noise
        attribute = np.where(is_random, rng.integers(4, size=2000), network.classes % 4)

        def impurity(_: Any, labels: np.ndarray, values: Any = attribute) -> float:
            counts = np.bincount(4 * labels + values, minlength=4 * len(labels))
            return 1 - counts.reshape(-1, 4).max(axis=1).sum() / len(labels)

        model = MOCDPSO(objectives=["modularity", impurity], random_state=0)
        seconds = timed(model.fit, network.adjacency)[0]
        front = model.pareto_front_
        lead = front.modularity.max() - peers.mean_leiden(network)
        purest = front.objectives[:, 1].argmin()
        by_hand = metrics.modularity(network.adjacency, 4 * network.classes + attribute)
        yield {
            "random attributes": f"{noise:.0%}",
            "seconds": f"{seconds:.1f}",
            "best Q less Leiden's": f"{lead:+.4f}",
            "best purity": f"{1 - front.objectives[purest, 1]:.3f}",
            "Q there": f"{front.modularity[purest]:.3f}",
            "planted groups cut by attribute": f"{by_hand:.3f}",
        }
