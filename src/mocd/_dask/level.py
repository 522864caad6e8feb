"""A graph whose rows lie in blocks on the workers, and whose labels stay here."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mocd._core import Effort
from mocd._dask import blocks
from mocd._dask.cluster import Cluster
from mocd._dask.parts import Parts, entries_of, lookup_for, surveyed, union_of

FAN_IN = 8  # lists of names that one task merges
MAX_NODES = 2**31 - 2
# Weights beyond this many octaves from 1 are scaled, or their products could overflow.
SAFE_OCTAVES = 64


class Sweeps(NamedTuple):
    most: int
    tolerance: float  # the gain in modularity below which they end


@dataclass(eq=False)
class Level:
    cluster: Cluster
    blocks: list[Any]
    degrees: np.ndarray
    n_entries: int
    n_loops: int

    @property
    def n_nodes(self) -> int:
        return len(self.degrees)

    @cached_property
    def volume(self) -> float:
        return float(self.degrees.sum())

    @cached_property
    def _sent_degrees(self) -> Any:
        return self.cluster.send(self.degrees)

    def _batches(self, count: int) -> Iterator[slice]:
        """Partitions of a small graph share their rounds."""
        size = max(Effort.LABELS_PER_ROUND // self.n_nodes, 1)
        return (slice(start, start + size) for start in range(0, count, size))

    def move_nodes(
        self,
        population: np.ndarray,
        resolutions: np.ndarray,
        sweeps: Sweeps,
        rng: np.random.Generator,
    ) -> None:
        """Improve each row in place, until a round gains less than its tolerance."""
        seeds = rng.integers(2**63, size=sweeps.most).tolist()
        for batch in self._batches(len(population)):
            rows = np.arange(len(population))[batch]
            for number in range(sweeps.most * blocks.N_TURNS):
                sweep, turn = divmod(number, blocks.N_TURNS)
                gains = self._round(population, rows, resolutions, seeds[sweep], turn)
                # Among a few nodes, a turn may well hold none that would move.
                if turn == blocks.N_TURNS - 1 or self.n_nodes > Effort.SAMPLED_ABOVE:
                    rows = rows[gains * blocks.N_TURNS >= sweeps.tolerance]
                if not len(rows):
                    break

    def _round(
        self,
        population: np.ndarray,
        rows: np.ndarray,
        resolutions: np.ndarray,
        seed: int,
        turn: int,
    ) -> np.ndarray:
        """Let one turn's nodes move at once; return the modularity that they expect."""
        sent = self.cluster.send(population[rows])
        totals = self.cluster.submit(blocks.totals_of, sent, self._sent_degrees)
        penalties = (resolutions[rows] / self.volume).tolist()
        moves = self.cluster.each(
            blocks.moves_in,
            self.blocks,
            self._sent_degrees,
            sent,
            totals,
            penalties,
            seed,
            turn,
        )
        gains = np.zeros(len(rows))
        for found in moves:
            for place, (nodes, targets, gain) in enumerate(found):
                population[rows[place], nodes] = targets
                gains[place] += 2 * gain / self.volume
        return gains

    def objectives(self, population: np.ndarray) -> np.ndarray:
        """Return each row's exact (f1, f2)."""
        values = np.empty((len(population), 2))
        for batch in self._batches(len(population)):
            sent = self.cluster.send(population[batch])
            cuts = self.cluster.each(blocks.cuts_in, self.blocks, sent)
            values[batch, 0] = 2 * np.sum(cuts, axis=0) / self.volume
        for row, labels in enumerate(population):
            values[row, 1] = np.square(
                np.bincount(labels, self.degrees) / self.volume
            ).sum()
        return values

    def contracted(self, groups: np.ndarray) -> Level:
        from dask import delayed

        sent = self.cluster.send(groups)
        tables = [
            delayed(blocks.contracted_entries)(each, sent) for each in self.blocks
        ]
        degrees = np.bincount(groups, self.degrees)
        # There is no telling how far the entries will add up.
        n_entries = min(self.n_entries // 2, len(degrees) ** 2)
        found = _shuffled(self.cluster, tables, weighted=True, n_entries=n_entries)
        return Level(self.cluster, found, degrees, *_counts(self.cluster, found))

    def edges(self, n_edges: int, seed: int) -> tuple[np.ndarray, ...]:
        """Fetch all edges, or about so many that stand for all, heavy ones surely."""
        sure_from = self._sure_weight(n_edges) if self.n_entries > 2 * n_edges else 0.0
        parts = self.cluster.each(blocks.sampled_edges, self.blocks, sure_from, seed)
        return tuple(map(np.concatenate, zip(*parts, strict=True)))

    def _sure_weight(self, n_edges: int) -> float:
        """Bisect for the weight from which to keep every edge, to keep so many."""
        histograms = self.cluster.each(blocks.weight_histogram, self.blocks)
        counts, sums = np.array(histograms).sum(axis=0)
        means = np.divide(sums, counts, out=np.zeros_like(sums), where=counts > 0)
        low, high = means[counts > 0].min(), sums.sum() / n_edges
        for _ in range(50):
            middle = float(np.sqrt(low * high))
            n_kept = counts @ (means / middle).clip(0, 1)
            low, high = (middle, high) if n_kept > 2 * n_edges else (low, middle)
        return middle

    def loops(self) -> np.ndarray:
        loops = np.zeros(self.n_nodes)
        for nodes, own in self.cluster.each(blocks.loops_in, self.blocks):
            loops[nodes] = own
        return loops


def finest_level(cluster: Cluster, parts: Parts) -> tuple[Level, np.ndarray]:
    """Check the parts and sort their edges into blocks; return the nodes' names too."""
    from dask import delayed

    n_rows, heaviest, sent_names = _survey(cluster, parts)
    names = cluster.gather([sent_names])[0]
    if len(names) > MAX_NODES:
        raise ValueError(f"The limit is {MAX_NODES:,} nodes; got {len(names):,}.")
    octave = np.floor(np.log2(heaviest))
    unit = float(2**octave) if abs(octave) > SAFE_OCTAVES else 1.0
    lookup = cluster.submit(lookup_for, sent_names)
    tables = [
        delayed(entries_of)(table, parts.columns, lookup, unit)
        for table in parts.tables
    ]
    found = _shuffled(cluster, tables, parts.columns.weight is not None, 2 * n_rows)
    degrees = np.zeros(len(names))
    for nodes, own in cluster.each(blocks.degrees_in, found):
        degrees[nodes] = own
    return Level(cluster, found, degrees, *_counts(cluster, found)), names


def _survey(cluster: Cluster, parts: Parts) -> tuple[int, float, Any]:
    """Return the number of rows, the largest weight, and the future of the names."""
    from dask import delayed

    surveys = [delayed(surveyed, nout=2)(each, parts.columns) for each in parts.tables]
    summaries = [survey[0] for survey in surveys]
    lists = [survey[1] for survey in surveys]
    while len(lists) > 1:
        starts = range(0, len(lists), FAN_IN)
        lists = [delayed(union_of)(*lists[start : start + FAN_IN]) for start in starts]
    *futures, names = cluster.start(summaries + lists)
    for title, future in zip(parts.titles, futures, strict=True):
        error = future.exception()
        if isinstance(error, ValueError | KeyError | TypeError | OSError):
            kind = "A column is missing: " if isinstance(error, KeyError) else ""
            raise ValueError(f"In {title}: {kind}{error}") from error
    n_rows, heaviest = np.array(cluster.gather(futures)).T
    if not (heaviest * n_rows).any():
        raise ValueError("The table has no edge.")
    return int(n_rows.sum()), float(heaviest.max()), names


def _shuffled(
    cluster: Cluster, tables: Sequence[Any], weighted: bool, n_entries: int
) -> list[Any]:
    """Bring each row's entries together. The blocks depend on their number alone."""
    from dask import dataframe, delayed

    none = np.empty(0, dtype=np.int32)
    meta = blocks.as_entries(none, none, np.empty(0) if weighted else None)
    frame = dataframe.from_delayed(tables, meta=meta, verify_meta=False)
    count = 1 + n_entries // Effort.ENTRIES_PER_BLOCK
    frame = frame.shuffle(
        "row", npartitions=count, ignore_index=True, shuffle_method="p2p"
    )
    return cluster.start(
        [delayed(blocks.block_of)(each) for each in frame.to_delayed()]
    )


def _counts(cluster: Cluster, found: list[Any]) -> list[int]:
    return np.sum(cluster.each(blocks.counts_in, found), axis=0).tolist()
