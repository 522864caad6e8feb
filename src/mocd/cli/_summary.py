"""What the command says about a graph and its partition."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mocd._front import ParetoFront, has_communities, main_part_of, notable_rows
from mocd._graph import Graph, kernel_form

N_LISTED = 5


def describe_graph(name: str, graph: Graph) -> Iterator[str]:
    yield f"{name}: {graph.n_nodes:,} nodes, {graph.n_edges:,} edges"
    facts = [
        f"{key}: {', '.join(map(str, value)) if isinstance(value, list) else value}"
        for key, value in graph.account.items()
        if value
    ]
    if facts:
        yield "  " + "; ".join(facts)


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
    """List the members that stay best longest, each at a scale of its own."""
    if not has_communities(main_part_of(front)):
        yield "There is no evidence of communities: a random graph would split as well."
    low, high = front.resolution_range.T
    rows = notable_rows(front, int(labels.max()) + 1, N_LISTED)
    if rows:
        yield f"Other scales, of {len(front)} found (choose one with --resolution):"
        yield "  communities  modularity  best at resolutions"
    for row in rows:
        yield (
            f"  {front.n_clusters[row]:11,}  {front.modularity[row]:10.4f}  "
            f"{low[row]:.3g} to {high[row]:.3g}"
        )
