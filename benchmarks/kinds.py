"""Directed, two-mode, signed and multilayer graphs, beside leidenalg."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import adjusted_rand_score as ari

from benchmarks.measuring import SEEDS, Bench, Row, timed
from benchmarks.planted import KINDS, Special, planted, real_specials
from mocd import HPMOCD, Louvain, metrics


@cache
def _terms(special: Special) -> list[tuple[Any, float]]:
    """Return an igraph graph and a layer weight for each term of the modularity."""
    import igraph

    first = special.matrices[0]
    parts = [
        (matrix, abs(first).sum() / abs(matrix).sum()) for matrix in special.matrices
    ]
    if special.kind == "signed":
        parts = [(first.maximum(0), 1.0), ((-first).maximum(0), -1.0)]
    is_two_mode = special.kind == "bipartite"
    has_arcs = is_two_mode or special.kind == "directed"
    shift = first.shape[0] * is_two_mode
    terms = []
    for matrix, share in parts:
        edges = matrix.tocoo() if has_arcs else sparse.triu(matrix, format="coo")
        ends = np.column_stack([edges.row, edges.col + shift])
        graph = igraph.Graph(first.shape[1] + shift, ends, directed=has_arcs)
        graph.es["weight"] = edges.data.tolist()
        terms.append((graph, share))
    return terms


def leidenalg_run(
    special: Special, seed: int, resolution: float = 1.0
) -> tuple[float, np.ndarray]:
    import leidenalg

    partitions = [
        leidenalg.RBConfigurationVertexPartition(
            graph, weights="weight", resolution_parameter=resolution if share > 0 else 1
        )
        for graph, share in _terms(special)
    ]
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(seed)
    shares = [share for _, share in _terms(special)]
    seconds, _ = timed(optimiser.optimise_partition_multiplex, partitions, shares)
    return seconds, np.array(partitions[0].membership)


def _mean_ami(special: Special, picks: list[np.ndarray]) -> str:
    if special.classes is None:
        return ""
    degrees = abs(special.graph().adjacency) @ np.ones(len(picks[0]))
    degrees += np.ones(len(picks[0])) @ abs(special.graph().adjacency)
    known = np.flatnonzero(
        (special.classes >= 0) & (degrees[: len(special.classes)] > 0)
    )
    return f"{np.mean([ami(special.classes[known], p[known]) for p in picks]):.3f}"


def kinds_quality(bench: Bench) -> Iterator[Row]:
    rng = np.random.default_rng(0)
    for special in (s for kind in KINDS for s in real_specials(bench.labelled, kind)):
        graph = special.graph()
        models = [HPMOCD(random_state=seed).fit(graph) for seed in SEEDS]
        margins = []
        for resolution in 2 ** (np.arange(-2, 4) + rng.random(6)):
            found = [leidenalg_run(special, seed, resolution)[1] for seed in SEEDS]
            found += [
                m.pareto_front_.select(resolution=resolution).labels for m in models
            ]
            values = [
                metrics.modularity(graph, f, resolution=resolution) for f in found
            ]
            theirs, ours = np.split(np.array(values), 2)
            margins += list(ours - theirs.mean())
        best = min(model.pareto_front_.modularity.max() for model in models)
        yield {
            "kind": special.kind,
            "graph": special.name,
            "lead in Q": f"{np.mean(margins):+.4f}",
            "at worst": f"{min(margins):+.4f}",
            "over record": f"{best - special.record:+.4f}" if special.record else "",
            "AMI": _mean_ami(special, [model.labels_ for model in models]),
            "leidenalg's": _mean_ami(
                special, [leidenalg_run(special, seed)[1] for seed in SEEDS]
            ),
        }


def kinds_speed(bench: Bench) -> Iterator[Row]:
    for kind in KINDS:
        special = planted(kind, 50_000)
        theirs = leidenalg_run(special, 0)[0]
        row = {"kind": kind, "leidenalg's seconds": f"{theirs:.1f}"}
        for search in Louvain, HPMOCD:
            model = search(random_state=0)
            seconds, _ = timed(lambda m=model, s=special: m.fit(s.graph()))
            row[f"{search.__name__} is faster"] = f"{theirs / seconds:.1f}×"
        labels = model.labels_[: len(special.classes)]
        yield row | {"ARI of the pick": f"{ari(special.classes, labels):.3f}"}
