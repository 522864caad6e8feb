"""What the command says about a graph and its partition."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import wrap
from typing import Any

import numpy as np

from mocd._front import (
    N_SHORTLISTED,
    ParetoFront,
    doubt_about,
    findings_of,
    other_scales,
)
from mocd._graph import Graph
from mocd._utils import counted
from mocd.metrics import describe

ALL_LISTED_UP_TO, N_LISTED = 12, 8
_INDENTS: dict[str, Any] = dict.fromkeys(
    ["initial_indent", "subsequent_indent"], " " * 29
)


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
    count = counted(model.n_clusters_, "community", "communities")
    return f"{type(model).__name__} picked {count}, modularity {model.modularity_:.4f}"


def describe_partition(graph: Graph, labels: np.ndarray) -> Iterator[str]:
    table = describe(graph, labels)
    listed = table if len(table) <= ALL_LISTED_UP_TO else table.head(N_LISTED)
    yield "  community   nodes  inside  best connected"
    for label, row in listed.iterrows():
        hubs = [str(hub)[:24] for hub in row["leaders"]]
        names = ("; " if "," in "".join(hubs) else ", ").join(hubs)
        inside = "" if np.isnan(row["inside"]) else f"{row['inside']:.0%}"
        yield f"  {label:9}{row['size']:8,}  {inside:>6}  {names}"
        if row["traits"]:
            yield from wrap(row["traits"], 100, **_INDENTS, max_lines=3)
    if len(rest := table["size"][len(listed) :]):
        yield f"  and {len(rest):,} more, of up to {counted(rest.max(), 'node')}"


def describe_scales(front: ParetoFront, labels: np.ndarray) -> Iterator[str]:
    if doubt := doubt_about(findings_of(front).merits):
        yield doubt
    yield from list_scales(front, labels)


def list_scales(front: ParetoFront, labels: np.ndarray) -> Iterator[str]:
    """List the shortlist beside the pick, and the member of highest modularity."""
    low, high = front.resolution_range.T
    rows = other_scales(findings_of(front).merits, labels, N_SHORTLISTED)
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
