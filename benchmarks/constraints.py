"""Fixed nodes and size limits beside leidenalg's."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score as ami

from benchmarks import peers
from benchmarks.datasets import LABELLED, Network
from benchmarks.measuring import SEEDS, Bench, Row, timed
from mocd import HPMOCD, metrics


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


def _row(name: str, by_network: list[np.ndarray]) -> Row:
    leads, ratios = np.transpose(by_network)[:2]
    return {
        "constraint": name,
        "lead": f"{leads.min():+.4f} to {leads.max():+.4f}",
        "plain fits": f"{ratios.min():.1f} to {ratios.max():.1f}",
    }


def constraints(bench: Bench) -> Iterator[Row]:
    all_fixed, all_limited = [], []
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
        all_fixed.append(np.mean(with_fixed, axis=0))
        all_limited.append(np.mean(with_limit, axis=0))
    ours, theirs = np.mean(all_fixed, axis=0)[2:]
    gains = {"gain": f"{ours:+.3f}", "leidenalg's gain": f"{theirs:+.3f}"}
    yield _row("fixed nodes", all_fixed) | gains
    yield _row("largest size", all_limited)
