"""Louvain and its options, beside other programs for one resolution."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks import peers
from benchmarks.datasets import Network
from benchmarks.measuring import SEEDS, Bench, Row, timed
from mocd import Louvain

GRAPHS = "github", "dblp", "LFR(100,000, 0.3)"


def _ours(
    network: Network,
    seed: int,
    kind: Callable[..., Louvain] = Louvain,
    **options: object,
) -> peers.Run:
    model = kind(random_state=seed, n_threads=2, **options)
    seconds = timed(model.fit, network.adjacency)[0]
    return peers.Run(seconds, model.modularity_, model.labels_)


PROGRAMS: dict[str, Callable[[Network, int], peers.Run]] = {
    "Louvain()": _ours,
    "tol=1e-6": partial(_ours, tol=1e-6),
    "refine=False": partial(_ours, refine=False),
    'neighbor_selection="random"': partial(_ours, neighbor_selection="random"),
    "Louvain.published()": partial(_ours, kind=Louvain.published),
    "Leiden": peers.leiden,
    "PLM": peers.plm,
    "libreville": peers.libreville,
}


def _cells(network: Network) -> list[str]:
    # In turns and by medians, since a machine's speed drifts.
    runs = [[run(network, seed)[:2] for run in PROGRAMS.values()] for seed in SEEDS]
    seconds, values = np.median(runs, axis=0).T
    pairs = zip(seconds / seconds[0], values, strict=True)
    return [f"{ratio:.1f}×, {value:.4f}" for ratio, value in pairs]


def louvain(bench: Bench) -> Iterator[Row]:
    columns = [_cells(bench.network(name)) for name in GRAPHS]
    for program, *cells in zip(PROGRAMS, *columns, strict=True):
        yield {"program": program} | dict(zip(GRAPHS, cells, strict=True))
