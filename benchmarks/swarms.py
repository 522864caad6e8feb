"""PRISM and MOCDPSO."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import normalized_mutual_info_score as nmi

from benchmarks import peers
from benchmarks.datasets import LABELLED, Network
from benchmarks.hpmocd import TIMED, beside_peer, median_seconds
from benchmarks.measuring import Bench, Row, timed
from mocd import HPMOCD, MOCDPSO, PRISM, ParetoFront, metrics
from mocd._core.pareto import non_dominated_sort

MEASURES = ["modularity", "min_max_cut", "silhouette"]
# Huang et al. 2013: the members of the front. Its best NMI is 1 on both.
PAPER_MEMBERS = {"karate": 21, "dolphins": 36}


def _reweighted(network: Network) -> Network:
    """PRISM's weights, worked out apart from it."""
    adjacency = network.adjacency
    edges, degrees = adjacency.tocoo(), adjacency.sum(axis=1)
    shared = (adjacency @ adjacency)[edges.row, edges.col]
    weights = (shared + 2) / (degrees[edges.row] + degrees[edges.col] - shared)
    entries = np.maximum(weights, 0.001), (edges.row, edges.col)
    return Network(network.name, sparse.csr_array(entries, shape=edges.shape), None)


def prism_speed(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, TIMED):
        theirs, labels = peers.pymocd(bench, "prism", network)
        equal, value = beside_peer(PRISM.published, network)
        seconds = median_seconds(PRISM, network)
        yield {
            "graph": network.name,
            "published: seconds": f"{equal:.2f}",
            "faster than pymocd.prism": f"{theirs / equal:.1f}×",
            "Q": f"{value:.3f}",
            "pymocd's Q": f"{metrics.modularity(network.adjacency, labels):.3f}",
            "default: seconds": f"{seconds:.2f}",
            "faster than HPMOCD": f"{median_seconds(HPMOCD, network) / seconds:.1f}×",
        }


def prism_published(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, ("football", "eu-core", "os", "as", "cora")):
        runs = {"pymocd.prism": peers.pymocd(bench, "prism", network)}
        for name, kind in ("as published", PRISM.published), ("default", PRISM):
            runs[name] = timed(kind(random_state=0).fit_predict, network.adjacency)
        yield {"graph": network.name} | {
            name: f"{metrics.modularity(network.adjacency, labels):.3f} / "
            f"{ami(network.classes, labels):.3f} / {seconds:.2f}"
            for name, (seconds, labels) in runs.items()
        }


def prism_front(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, LABELLED):
        reweighted = _reweighted(network)
        leiden = [peers.mean_leiden(reweighted, each) for each in PRISM().resolutions]
        row = {"graph": network.name}
        for stage, max_iter in ("seed and climb alone", 0), ("with the swarm", 100):
            model = PRISM(max_iter=max_iter, random_state=0).fit(network.adjacency)
            margins = -model.pareto_front_.objectives.min(axis=0) - leiden
            row[stage] = ", ".join(f"{margin:+.4f}" for margin in margins)
        yield row


def prism_pick(bench: Bench) -> Iterator[Row]:
    groups = {"the labelled twelve": LABELLED} | {
        name: [name] for name in (f"LFR(10,000, {mu})" for mu in (0.3, 0.6, 0.7))
    }
    for group, names in groups.items():
        scores = []
        for network in map(bench.network, names):
            for seed in range(3):
                models = PRISM(), PRISM(max_iter=0), HPMOCD()
                picks = [
                    model.set_params(random_state=seed).fit_predict(network.adjacency)
                    for model in models
                ]
                picks.append(peers.pymocd(bench, "prism", network)[1])
                scores.append([ami(network.classes, labels) for labels in picks])
        columns = "PRISM", "seed and climb alone", "HPMOCD", "pymocd.prism"
        means = zip(columns, np.mean(scores, axis=0), strict=True)
        yield {"data": group} | {column: f"{mean:.3f}" for column, mean in means}


def _in_default_objectives(front: ParetoFront) -> np.ndarray:
    return front.to_frame(MEASURES)[MEASURES].to_numpy() * [-1, 1, -1]


def _compared(
    network: Network, calls: dict[str, Callable[..., MOCDPSO]], n_runs: int = 20
) -> Iterator[Row]:
    """Judge each call's fronts, against the front of all their runs together."""
    fronts = {
        call: [
            kind(random_state=seed).fit(network.adjacency).pareto_front_
            for seed in range(n_runs)
        ]
        for call, kind in calls.items()
    }
    losses = {call: list(map(_in_default_objectives, fronts[call])) for call in calls}
    points = np.vstack([each for runs in losses.values() for each in runs])
    reference = points[non_dominated_sort(points) == 0]
    for call, runs in fronts.items():
        best = [max(nmi(network.classes, row) for row in f.labels) for f in runs]
        distances = [metrics.generational_distance(f, reference) for f in losses[call]]
        ranges = np.mean([metrics.objective_range(f) for f in losses[call]], axis=0)
        yield {
            "graph": network.name,
            "call": call,
            "best NMI": f"{np.mean(best):.3f}",
            "best Q": f"{np.mean([f.modularity.max() for f in runs]):.4f}",
            "members": f"{np.mean([len(f) for f in runs]):.0f}",
            "generational distance": f"{np.mean(distances):.4f}",
            "spacing": f"{np.mean([metrics.spacing(f) for f in losses[call]]):.3f}",
            "ranges": ", ".join(f"{each:.2f}" for each in ranges),
        }


def mocdpso_archives(bench: Bench) -> Iterator[Row]:
    calls: dict[str, Callable[..., MOCDPSO]] = {
        f"{name} of {size}": partial(MOCDPSO.published, archive=kind, archive_size=size)
        for size in (100, 5)
        for name, kind in (("queue", "published"), ("random", "random"))
    }
    for network in map(bench.network, PAPER_MEMBERS):
        yield from _compared(network, calls, 5)


def mocdpso_fronts(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, PAPER_MEMBERS):
        yield from _compared(
            network, {"default": MOCDPSO, "as published": MOCDPSO.published}
        )
        members = str(PAPER_MEMBERS[network.name])
        yield {
            "graph": network.name,
            "call": "the paper",
            "best NMI": "1",
            "members": members,
        }


def mocdpso_swarm(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, LABELLED):
        row = {"graph": network.name}
        for init in "multilevel", "random":
            start, end = (
                MOCDPSO(init=init, max_iter=n, random_state=0).fit(network.adjacency)
                for n in (0, 100)
            )
            margin = end.pareto_front_.modularity.max() - peers.mean_leiden(network)
            growth = end.pareto_front_.hypervolume() / start.pareto_front_.hypervolume()
            row[f"{init}: Q over Leiden's"] = f"{margin:+.4f}"
            row[f"{init}: hypervolume"] = f"{growth - 1:+.3%}"
        yield row


def mocdpso_speed(bench: Bench) -> Iterator[Row]:
    for name in *TIMED, "LFR(100,000, 0.3)":
        network = bench.network(name)
        seconds, model = timed(MOCDPSO(random_state=0).fit, network.adjacency)
        row = {
            "graph": name,
            "seconds": f"{seconds:.1f}",
            "generations": str(model.n_iter_),
        }
        if name in TIMED:
            theirs = peers.pymocd(bench, "rimpso", network)[0]
            row["faster than pymocd.rimpso"] = f"{theirs / seconds:.1f}×"
        yield row
