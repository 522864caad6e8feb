"""What the report's page is told about a front."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from mocd._front import (
    Member,
    ParetoFront,
    doubt_about,
    findings_of,
    measure,
    other_scales,
)
from mocd.io import csv_cells
from mocd.plot._layout import drawn_links, positions_of, strongest_between
from mocd.plot._lineage import Lineage

MOST_NODES, MOST_EDGES = 1000, 4000  # that are drawn one by one
MOST_LISTED, MOST_FLOWING, N_LEADERS = 60, 14, 4  # communities, and their nodes
MOST_SCALES, MOST_LABELS = 12, 2_000_000


def report_data(front: ParetoFront, pick: Member, labels: np.ndarray) -> dict[str, Any]:
    """``labels`` are those that were picked, which may differ from the member's."""
    graph, rows = findings_of(front).graph, _rows(front, pick)
    anchor, partitions = rows.index(pick.index), front.labels[rows]
    partitions[anchor] = labels
    links = drawn_links(graph)[0]
    lineage = Lineage(partitions, anchor)
    strongest_first = np.argsort(-links.sum(axis=1), kind="stable")
    names = [str(node) for node in graph.nodes]
    scales = []
    for scale, (row, own) in enumerate(zip(rows, partitions, strict=True)):
        count = min(len(lineage.sizes[scale]), MOST_LISTED)
        ranked = own[strongest_first]
        low, high = front.resolution_range[row].tolist()
        facts = {
            "labels": own.tolist(),
            "count": len(lineage.sizes[scale]),
            "modularity": float(front.modularity[row]),
            "range": None if np.isnan(low) else [f"{low:.3g}", f"{high:.3g}"],
            "sizes": lineage.sizes[scale][:count].tolist(),
            "identities": lineage.identities[scale][:MOST_NODES].tolist(),
            "leaders": [
                strongest_first[ranked == c][:N_LEADERS].tolist() for c in range(count)
            ],
            "flows": _flows(lineage.flows[scale]) if scale + 1 < len(rows) else [],
        }
        if graph.n_nodes > MOST_NODES:
            between = strongest_between(links, own, count)
            facts["drawing"] = _drawing(between, np.arange(count))
        scales.append(facts)
    if not np.array_equal(labels, pick.labels):
        value = measure(graph, labels[None], ["modularity"])[0, 0]
        scales[anchor] |= {"modularity": float(value), "range": None}
    cells = enumerate(zip(csv_cells(names), names, strict=True))
    return {
        "title": repr(graph)[1:-1],
        "doubt": doubt_about(findings_of(front).merits),
        "names": names,
        "cells": {node: cell for node, (cell, name) in cells if cell != name},
        "pick": anchor,
        "scales": scales,
        "mostFlowing": MOST_FLOWING,
        "drawing": _drawing(links, labels) if graph.n_nodes <= MOST_NODES else None,
    }


def _rows(front: ParetoFront, pick: Member) -> list[int]:
    """Take the shortlist, as far as its labels keep the page small."""
    most = int(np.clip(MOST_LABELS // front.labels.shape[1], 5, MOST_SCALES))
    return sorted(
        [pick.index, *other_scales(findings_of(front).merits, pick.labels, most - 1)]
    )


def _flows(overlaps: sparse.csr_array) -> list[list[int]]:
    """Return (from, to, nodes); all the smaller communities count as one."""
    entries = overlaps.tocoo()
    ends = np.minimum(entries.row, MOST_FLOWING), np.minimum(entries.col, MOST_FLOWING)
    summed = sparse.csr_array((entries.data, ends)).tocoo()
    return np.column_stack([summed.row, summed.col, summed.data]).tolist()


def _drawing(links: sparse.csr_array, labels: np.ndarray) -> dict[str, Any]:
    edges = sparse.triu(links, 1, "coo")
    shuffled = np.random.default_rng(0).permutation(edges.nnz)
    drawn = shuffled[np.argsort(-edges.data[shuffled], kind="stable")[:MOST_EDGES]]
    x, y = positions_of(links, labels).round(3).T.tolist()
    ends = np.column_stack([edges.row, edges.col])[drawn].tolist()
    return {"x": x, "y": y, "edges": ends, "degrees": np.diff(links.indptr).tolist()}
