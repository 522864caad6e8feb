"""Directed, two-mode, signed and multilayer graphs, beside leidenalg."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami

from benchmarks.measuring import SEEDS, Bench, Row, timed
from benchmarks.planted import KINDS, Special, planted, real_specials
from mocd import HPMOCD, metrics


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


def _mean_ami(special: Special, picks: list[np.ndarray]) -> float:
    if special.classes is None:
        return np.nan
    weights = abs(special.graph().adjacency)
    has_edge = (weights.sum(axis=0) + weights.sum(axis=1))[: len(special.classes)] > 0
    known = np.flatnonzero((special.classes >= 0) & has_edge)
    return np.mean([ami(special.classes[known], labels[known]) for labels in picks])


def _quality(special: Special, rng: np.random.Generator) -> dict[str, float]:
    graph, leads = special.graph(), []
    models = [HPMOCD(random_state=seed).fit(graph) for seed in SEEDS]
    for resolution in 2 ** (np.arange(-2, 4) + rng.random(6)):
        value = partial(metrics.modularity, graph, resolution=resolution)
        theirs = [value(leidenalg_run(special, s, resolution)[1]) for s in SEEDS]
        members = (m.pareto_front_.select(resolution=resolution) for m in models)
        leads += [value(member.labels) - np.mean(theirs) for member in members]
    return {
        "mean": np.mean(leads),
        "worst": min(leads),
        "ours": _mean_ami(special, [model.labels_ for model in models]),
        "theirs": _mean_ami(special, [leidenalg_run(special, s)[1] for s in SEEDS]),
    }


def kinds_quality(bench: Bench) -> Iterator[Row]:
    rng = np.random.default_rng(0)
    for kind in KINDS:
        sets = real_specials(bench.labelled, kind)
        table = pd.DataFrame([_quality(special, rng) for special in sets])
        yield {
            "kind": kind,
            "sets": str(len(sets)),
            "mean lead": f"{table['mean'].mean():+.4f}",
            "worst": f"{table['worst'].min():+.4f}",
            "AMI": f"{table['ours'].mean():.2f}",
            "leidenalg's": f"{table['theirs'].mean():.2f}",
        }


def kinds_speed(bench: Bench) -> Iterator[Row]:
    for kind in KINDS:
        special = planted(kind, 50_000)
        theirs, labels = leidenalg_run(special, 0)
        model = HPMOCD(random_state=0, n_threads=2)
        runs = [timed(lambda m=model, s=special: m.fit(s.graph()))[0] for _ in range(3)]
        best = model.pareto_front_.modularity.max()
        yield {
            "kind": kind,
            "seconds": f"{np.median(runs):.2f}",
            "faster": f"{theirs / np.median(runs):.0f}×",
            "lead": f"{best - metrics.modularity(special.graph(), labels):+.4f}",
        }
