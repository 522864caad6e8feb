"""Nodes in several communities, beside SLPA and LFM."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

import mocd
from benchmarks.datasets import arcs, stored_sets, symmetric
from benchmarks.measuring import Bench, Row

Cover = list[list[int]]  # the nodes of each community


def _power_law(
    rng: np.random.Generator, exponent: float, low: int, high: int, count: int
) -> np.ndarray:
    values = np.arange(low, high + 1)
    return rng.choice(values, count, p=values**-exponent / (values**-exponent).sum())


def planted_cover(
    n_nodes: int, mixing: float, share: float, n_memberships: int, seed: int
) -> tuple[sparse.csr_array, Cover]:
    """After Lancichinetti and Fortunato (2009): degrees 10 to 50, sizes 20 to 100.

    A node's inner edges are split evenly among its communities.
    """
    rng = np.random.default_rng(seed)
    degrees = _power_law(rng, 2.0, 10, 50, n_nodes)
    counts = np.where(np.arange(n_nodes) < share * n_nodes, n_memberships, 1)
    inner = (1 - mixing) * degrees / counts
    sizes = _power_law(rng, 1.0, 20, 100, n_nodes)
    sizes = sizes[: np.searchsorted(sizes.cumsum(), counts.sum()) + 1]
    room = sizes.astype(float)
    cover: Cover = [[] for _ in sizes]
    for node in np.argsort(-inner, kind="stable"):  # hubs need the large communities
        chances = np.maximum(room, 1e-9) * (sizes > inner[node])
        own = rng.choice(len(sizes), counts[node], False, chances / chances.sum())
        room[own] -= 1
        for community in own:
            cover[community].append(int(node))

    edges: set[tuple[int, int]] = set()
    for nodes, wanted in [
        *((np.array(each), inner[each]) for each in cover if each),
        (np.arange(n_nodes), mixing * degrees),
    ]:
        stubs = nodes.repeat((wanted + rng.random(len(nodes))).astype(int))
        for _ in range(20):  # loops and repeats are paired again
            pairs = rng.permutation(stubs)[: len(stubs) // 2 * 2].reshape(-1, 2)
            left = []
            for one, other in np.sort(pairs).tolist():
                if one == other or (one, other) in edges:
                    left += one, other
                else:
                    edges.add((one, other))
            stubs = np.array(left, dtype=int)
    return symmetric(np.array(sorted(edges)), n_nodes), [c for c in cover if c]


def _cover_of(memberships: sparse.sparray) -> Cover:
    columns = sparse.csc_array(memberships)
    return [each.tolist() for each in np.split(columns.indices, columns.indptr[1:-1])]


def _agreement(found: Cover, true: Cover) -> float:
    """McDaid's overlapping NMI, over the nodes that have a class."""
    import networkit

    known = {node for nodes in true for node in nodes}
    places = {node: place for place, node in enumerate(sorted(known))}

    def as_cover(communities: Cover) -> networkit.Cover:
        kept = [[places[n] for n in nodes if n in known] for nodes in communities]
        cover = networkit.Cover(len(known))
        cover.setUpperBound(len(kept))
        for community, nodes in enumerate(filter(None, kept)):
            for node in nodes:
                cover.addToSubset(community, node)
        return cover

    distance = networkit.community.OverlappingNMIDistance().getDissimilarity
    return 1 - distance(networkit.Graph(len(known)), as_cover(found), as_cover(true))


def _covers(adjacency: sparse.csr_array, seed: int) -> dict[str, Cover]:
    import networkit
    from cdlib import algorithms

    front = mocd.HPMOCD(random_state=seed).fit(adjacency).pareto_front_
    graph = nx.from_scipy_sparse_array(adjacency)
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    networkit.setSeed(seed, False)
    theirs = networkit.nxadapter.nx2nk(graph, "weight")
    lfm = (
        networkit.community.LFM(theirs, networkit.scd.LFMLocal(theirs)).run().getCover()
    )
    linked = graph.subgraph(node for node, degree in graph.degree if degree).copy()
    return {
        "memberships": _cover_of(front.memberships()),
        "partition": [list(each) for each in front.select().communities],
        "SLPA": algorithms.slpa(linked).communities,
        "LFM": [list(lfm.getMembers(each)) for each in lfm.getSubsetIds()],
    }


def _scores(cases: Iterable[tuple[sparse.csr_array, Cover, int]]) -> pd.Series:
    rows = [
        {k: _agreement(v, true) for k, v in _covers(links, seed).items()}
        for links, true, seed in cases
    ]
    return pd.DataFrame(rows).mean()


def _row(name: str, cases: Iterable[tuple[sparse.csr_array, Cover, int]]) -> Row:
    return {"graph": name} | dict(_scores(cases).map("{:.2f}".format))


def overlap(bench: Bench) -> Iterator[Row]:
    settings = list(product((0.1, 0.3, 0.5), repeat=2))  # mixing, and share of nodes
    for n_memberships in 2, 4:
        cases = (
            (*planted_cover(2000, mixing, share, n_memberships, seed), seed)
            for seed, (mixing, share) in enumerate(settings)
        )
        yield _row(f"planted, {n_memberships} each", cases)
    with bench.optional("the labelled sets"):
        for name, data in stored_sets(bench.labelled, "overlapping").items():
            n_nodes, pairs = int(data["n"]), data["memberships"]
            adjacency = symmetric(data["edges"], n_nodes, data.get("weights"))
            true = _cover_of(arcs(pairs, (n_nodes, pairs[:, 1].max() + 1)))
            yield _row(name, ((adjacency, true, seed) for seed in range(3)))
