"""PRISM and MOCDPSO."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import normalized_mutual_info_score as nmi

from benchmarks import peers
from benchmarks.datasets import LABELLED, Network
from benchmarks.hpmocd import TIMED, median_seconds
from benchmarks.measuring import Bench, Row, timed
from mocd import HPMOCD, MOCDPSO, PRISM, ParetoFront, metrics
from mocd._core.pareto import non_dominated_sort

MEASURES = ["modularity", "min_max_cut", "silhouette"]
PUBLISHED_PRISM = {
    "population_size": 100,
    "n_iter_no_change": None,
    "selection": "modularity",
}
PUBLISHED_MOCDPSO = {
    "objectives": ("modularity", "inverse_min_max_cut", "silhouette"),
    "init": "random",
    "archive": "published",
    "scout_share": 0,
    "n_iter_no_change": None,
}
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
        theirs = peers.pymocd(bench, "prism", network)[0]
        seconds = median_seconds(PRISM, network)
        yield {
            "graph": network.name,
            "seconds": f"{seconds:.2f}",
            "faster than pymocd.prism": f"{theirs / seconds:.1f}×",
            "than HPMOCD": f"{median_seconds(HPMOCD, network) / seconds:.1f}×",
        }


def prism_published(bench: Bench) -> Iterator[Row]:
    for network in map(bench.network, ("football", "eu-core", "os", "as", "cora")):
        runs = {"pymocd.prism": peers.pymocd(bench, "prism", network)}
        for name, options in ("as published", PUBLISHED_PRISM), ("default", {}):
            runs[name] = timed(
                PRISM(random_state=0, **options).fit_predict, network.adjacency
            )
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


def mocdpso_fronts(bench: Bench) -> Iterator[Row]:
    calls = {"default": {}, "as published": PUBLISHED_MOCDPSO}
    for network in map(bench.network, PAPER_MEMBERS):
        fronts = {
            call: [
                MOCDPSO(random_state=seed, **options)
                .fit(network.adjacency)
                .pareto_front_
                for seed in range(20)
            ]
            for call, options in calls.items()
        }
        losses = {
            call: list(map(_in_default_objectives, fronts[call])) for call in calls
        }
        points = np.vstack([each for runs in losses.values() for each in runs])
        reference = points[non_dominated_sort(points) == 0]
        for call, runs in fronts.items():
            best = [max(nmi(network.classes, row) for row in f.labels) for f in runs]
            distances = [
                metrics.generational_distance(f, reference) for f in losses[call]
            ]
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
