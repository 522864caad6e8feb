"""What a worker does with one block of rows. The order of its input never matters."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from mocd._dask.rounds import best_moves, cut_weight

N_TURNS = 4  # of a sweep; with fewer, too many neighbours would move at once
BINS_PER_OCTAVE, LOWEST_OCTAVE = 4, -256

Moves = tuple[np.ndarray, np.ndarray, float]  # nodes, their targets, and the gain


class Block(NamedTuple):
    """Whole sorted rows of some nodes, without self-loops."""

    nodes: np.ndarray
    offsets: np.ndarray
    neighbors: np.ndarray
    weights: np.ndarray  # in one byte each, if that is exact
    loops: np.ndarray  # twice the weight of each node's self-loops

    @property
    def rows(self) -> np.ndarray:
        return self.nodes.repeat(np.diff(self.offsets))


def as_entries(
    rows: np.ndarray, columns: np.ndarray, weights: np.ndarray | None
) -> pd.DataFrame:
    """Return the table that Dask shuffles by row."""
    table = {"row": rows, "column": columns}
    return pd.DataFrame(table if weights is None else table | {"weight": weights})


def starts_a_run(ordered: np.ndarray) -> np.ndarray:
    """Mark each value that is not the same as the one before it."""
    is_first = np.ones(len(ordered), dtype=bool)
    is_first[1:] = ordered[1:] != ordered[:-1]
    return is_first


def added_up(
    rows: np.ndarray, columns: np.ndarray, weights: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each pair once, in order, with the sum of its weights."""
    keys = rows.astype(np.int64) << 32 | columns
    if weights is None:
        keys.sort()
    else:
        order = np.argsort(keys)
        keys, weights = keys[order], weights[order].astype(float, copy=False)
    firsts = np.flatnonzero(starts_a_run(keys))
    counts = np.diff(firsts, append=len(keys))
    if weights is None or not len(keys):
        sums = counts.astype(float)
    else:
        if (weights != weights.round()).any():  # then their order would show in a sum
            often = np.flatnonzero((counts > 2).repeat(counts))
            weights[often] = weights[often][np.lexsort([weights[often], keys[often]])]
        sums = np.add.reduceat(weights, firsts)
    keys = keys[firsts]
    return (keys >> 32).astype(np.int32), keys.astype(np.int32), sums


def block_of(entries: pd.DataFrame) -> Block:
    given = entries["weight"].to_numpy() if "weight" in entries else None
    rows, columns, weights = added_up(
        entries["row"].to_numpy(), entries["column"].to_numpy(), given
    )
    nodes = rows[starts_a_run(rows)]
    is_loop, loops = rows == columns, np.zeros(len(nodes))
    loops[np.searchsorted(nodes, rows[is_loop])] = weights[is_loop]
    rows, columns, weights = rows[~is_loop], columns[~is_loop], weights[~is_loop]
    if weights.max(initial=0) < 256 and (weights == weights.round()).all():
        weights = weights.astype(np.uint8)
    offsets = np.append(np.searchsorted(rows, nodes), len(rows)).astype(np.int64)
    return Block(nodes, offsets, columns, weights, loops)


def loops_in(block: Block) -> tuple[np.ndarray, np.ndarray]:
    return block.nodes, block.loops / 2


def degrees_in(block: Block) -> tuple[np.ndarray, np.ndarray]:
    filled, degrees = np.flatnonzero(np.diff(block.offsets)), block.loops.copy()
    if len(filled):
        degrees[filled] += np.add.reduceat(
            block.weights, block.offsets[filled], dtype=float
        )
    return block.nodes, degrees


def counts_in(block: Block) -> tuple[int, int]:
    """Return the number of entries, and of self-loops."""
    return len(block.neighbors), int(np.count_nonzero(block.loops))


def totals_of(population: np.ndarray, degrees: np.ndarray) -> list[np.ndarray]:
    return [np.bincount(labels, degrees, len(labels)) for labels in population]


def moves_in(
    block: Block,
    degrees: np.ndarray,
    population: np.ndarray,
    totals: list[np.ndarray],
    penalties: list[float],
    seed: int,
    turn: int,
) -> list[Moves]:
    """Return the moves of this turn's nodes, for each partition."""
    nodes, offsets, neighbors, weights, _ = block
    return [
        best_moves(
            nodes,
            offsets,
            neighbors,
            weights,
            degrees,
            labels,
            own_totals,
            penalty,
            seed,
            turn,
            N_TURNS,
        )
        for labels, own_totals, penalty in zip(
            population, totals, penalties, strict=True
        )
    ]


def cuts_in(block: Block, population: np.ndarray) -> list[float]:
    nodes, offsets, neighbors, weights, _ = block
    return [
        cut_weight(nodes, offsets, neighbors, weights, labels) for labels in population
    ]


def contracted_entries(block: Block, groups: np.ndarray) -> pd.DataFrame:
    """Return the entries between groups. Degrees are kept apart, so loops can go."""
    rows = groups[block.nodes].repeat(np.diff(block.offsets))
    columns = groups[block.neighbors]
    is_cut = rows != columns
    rows, columns, weights = rows[is_cut], columns[is_cut], block.weights[is_cut]
    is_plain = weights.dtype == np.uint8 and weights.sum() <= 1.5 * len(weights)
    if is_plain:  # to sort keys alone is several times faster
        sums = added_up(rows.repeat(weights), columns.repeat(weights), None)
    else:
        sums = added_up(rows, columns, weights)
    return as_entries(*sums)


def weight_histogram(block: Block) -> np.ndarray:
    """Return the number of entries in each bin of weight, above their sum."""
    weights = block.weights.astype(float)
    octaves = np.log2(weights).clip(LOWEST_OCTAVE, -LOWEST_OCTAVE) - LOWEST_OCTAVE
    bins = (BINS_PER_OCTAVE * octaves).astype(np.intp)
    size = 1 - 2 * LOWEST_OCTAVE * BINS_PER_OCTAVE
    return np.array([np.bincount(bins, None, size), np.bincount(bins, weights, size)])


def sampled_edges(
    block: Block, sure_from: float, seed: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Keep each edge once. One lighter than `sure_from` is kept by chance, as that."""
    rows, rng = block.rows, np.random.default_rng([seed, *block.nodes[:1].tolist()])
    is_kept = rows > block.neighbors
    if sure_from:
        is_kept &= rng.random(len(rows)) * sure_from < block.weights
    weights = block.weights[is_kept].astype(float).clip(sure_from)
    return rows[is_kept], block.neighbors[is_kept], weights
