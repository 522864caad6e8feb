"""What the command says about a graph and its partition."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from mocd._front import ParetoFront, doubt_about, findings_of, other_scales
from mocd._graph import Graph, kernel_form

N_LISTED, N_OTHER_SCALES = 5, 3


def describe_graph(name: str, graph: Graph) -> Iterator[str]:
    yield f"{name}: {graph.n_nodes:,} nodes, {graph.n_edges:,} edges"
    facts = [
        f"{key}: {', '.join(map(str, value)) if isinstance(value, list) else value}"
        for key, value in graph.account.items()
        if value
    ]
    if facts:
        yield "  " + "; ".join(facts)


def headline_of(model: Any) -> str:
    count = f"{model.n_clusters_:,} communit{'y' if model.n_clusters_ == 1 else 'ies'}"
    return f"{type(model).__name__} picked {count}, modularity {model.modularity_:.4f}"


def describe_partition(graph: Graph, labels: np.ndarray) -> Iterator[str]:
    sizes = np.bincount(labels)
    degrees = np.asarray(kernel_form(graph).exact.degrees)
    yield "  community   nodes  best connected"
    for label, size in enumerate(sizes[:N_LISTED]):
        members = np.flatnonzero(labels == label)
        hubs = members[np.argsort(-degrees[members], kind="stable")[:3]]
        names = ", ".join(str(graph.nodes[hub])[:24] for hub in hubs)
        yield f"  {label:9}{size:8,}  {names}"
    if len(sizes) > N_LISTED:
        rest = sizes[N_LISTED:]
        yield f"  and {len(rest):,} more, of up to {rest[0]:,} nodes"


def describe_scales(front: ParetoFront, labels: np.ndarray) -> Iterator[str]:
    if doubt := doubt_about(findings_of(front).merits):
        yield doubt
    yield from list_scales(front, labels)


def list_scales(front: ParetoFront, labels: np.ndarray) -> Iterator[str]:
    """List the shortlist beside the pick, and the member of highest modularity."""
    low, high = front.resolution_range.T
    rows = other_scales(findings_of(front).merits, labels, N_OTHER_SCALES)
    if rows:
        yield f"Other scales, of {len(front)} found (choose one with --resolution):"
        yield "  communities  modularity  best at resolutions"
    for row in rows:
        yield (
            f"  {front.n_clusters[row]:11,}  {front.modularity[row]:10.4f}  "
            f"{low[row]:.3g} to {high[row]:.3g}"
        )
    best = front.select(resolution=1)
    is_best = best.modularity == front.modularity.max()  # features may prefer another
    if is_best and best.index not in rows and not np.array_equal(best.labels, labels):
        yield (
            f"The highest modularity, {best.modularity:.4f}, has {best.n_clusters:,} "
            "communities (--resolution 1)."
        )
