"""A graph whose rows lie in blocks on the workers, and whose labels stay here."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mocd._core import Effort, join_pieces
from mocd._dask import blocks
from mocd._dask.blocks import Moves
from mocd._dask.cluster import Cluster
from mocd._dask.names import Names, lookup_for
from mocd._dask.numbering import all_names, entries_of
from mocd._dask.parts import Parts
from mocd._dask.reading import read
from mocd._dask.shuffle import shuffled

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
        size = max(self.cluster.room.labels_per_round // self.n_nodes, 1)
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
        gains = np.zeros(len(rows))
        for place, found in enumerate(
            self._moves(population, rows, resolutions, seed, turn)
        ):
            for nodes, targets, _ in found:
                population[rows[place], nodes] = targets
            gains[place] = sum(gain for _, _, gain in found)
        return 2 * gains / self.volume

    def _moves(
        self,
        population: np.ndarray,
        rows: np.ndarray,
        resolutions: np.ndarray,
        seed: int,
        turn: int,
    ) -> list[tuple[Moves, ...]]:
        """Return what each block proposes, for each of these rows."""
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
        return list(zip(*moves, strict=True))

    def place_loners(self, population: np.ndarray, resolutions: np.ndarray) -> None:
        """Let nodes that are alone join larger communities, which stay connected."""
        for batch in self._batches(len(population)):
            rows = np.arange(len(population))[batch]
            moves = self._moves(population, rows, resolutions, 0, blocks.TURN_OF_LONERS)
            for labels, found in zip(population[batch], moves, strict=True):
                is_alone = np.bincount(labels, minlength=self.n_nodes) == 1
                for nodes, targets, _ in found:
                    is_safe = is_alone[labels[nodes]] & ~is_alone[targets]
                    labels[nodes[is_safe]] = targets[is_safe]

    def make_connected(self, population: np.ndarray) -> None:
        """Split every row's communities into pieces, named after their first nodes.

        In each round every piece joins one beside it, which halves their number.
        """
        for batch in self._batches(len(population)):
            labels = population[batch]
            sent = self.cluster.send(labels)
            pieces = np.tile(np.arange(self.n_nodes, dtype=np.int32), (len(labels), 1))
            rests = np.zeros(labels.shape, dtype=bool)
            while self._join_once(sent, pieces, rests):
                # One piece of each community need not look, as the others find it.
                rests = np.array(list(map(self._in_main_piece, labels, pieces)))
            population[batch] = pieces

    def _join_once(
        self, sent_labels: Any, pieces: np.ndarray, rests: np.ndarray
    ) -> bool:
        """Join each piece that does not rest to another; return whether any did."""
        found = self._links(sent_labels, pieces, rests)
        for own, links in zip(pieces, found, strict=True):
            join_pieces(own, *links)
        return any(links.size for links in found)

    def mended(self, labels: np.ndarray) -> np.ndarray:
        """Return as many communities, whose lesser pieces have joined a neighbour.

        Only a piece that no path leads away from stays apart from its community.
        """
        population = labels[None].copy()
        self.make_connected(population)
        pieces = population[0]
        is_main = self._in_main_piece(labels, pieces)
        anywhere = self.cluster.send(np.zeros_like(population))
        while True:
            leaders = np.arange(self.n_nodes, dtype=np.int32)
            leaders[pieces[is_main]] = np.flatnonzero(is_main)
            (links,) = self._links(anywhere, population, is_main[leaders[pieces]][None])
            if not links.size:
                return labels[leaders[pieces]]
            # With one link from each piece, no two main pieces can be joined.
            links = links[:, np.argsort(links[0], kind="stable")]
            firsts = np.unique(pieces[links[0]], return_index=True)[1]
            join_pieces(pieces, *links.take(firsts, axis=1))

    def _in_main_piece(self, labels: np.ndarray, pieces: np.ndarray) -> np.ndarray:
        """Mark the nodes of each community's largest piece, or of the last such."""
        firsts, sizes = np.unique(pieces, return_counts=True)
        ranks = np.zeros(labels.max() + 1, dtype=np.int64)
        np.maximum.at(ranks, labels[firsts], sizes << 32 | firsts)
        return ranks.astype(np.int32)[labels] == pieces

    def _links(
        self, sent_labels: Any, pieces: np.ndarray, rests: np.ndarray
    ) -> list[np.ndarray]:
        """Return each row's edges to other pieces, from nodes that do not rest."""
        sent = self.cluster.send(np.where(rests, -1, pieces))
        found = self.cluster.each(blocks.links_in, self.blocks, sent_labels, sent)
        return [np.hstack(links) for links in zip(*found, strict=True)]

    def objectives(self, population: np.ndarray) -> np.ndarray:
        """Return each row's exact (f1, f2)."""
        values = np.empty((len(population), 2))
        for batch in self._batches(len(population)):
            sent = self.cluster.send(population[batch])
            cuts = self.cluster.each(blocks.cuts_in, self.blocks, sent)
            values[batch, 0] = 2 * np.sum(cuts, axis=0).astype(float) / self.volume
        for row, labels in enumerate(population):
            values[row, 1] = np.square(
                np.bincount(labels, self.degrees) / self.volume
            ).sum()
        return values

    def contracted(self, groups: np.ndarray) -> Level:
        degrees = np.bincount(groups, self.degrees)
        octaves = np.frexp(degrees)[1].astype(np.int16)
        sent = map(self.cluster.send, (groups, octaves))
        tables = self.cluster.start_each(blocks.contracted_entries, self.blocks, *sent)
        found = shuffled(self.cluster, tables, self.n_entries)
        return Level(self.cluster, found, degrees, *_counts(self.cluster, found))

    def edges(self, n_edges: int, seed: int) -> tuple[np.ndarray, ...]:
        """Fetch all edges, or about so many that stand for all, heavy ones surely."""
        sure_from = self._sure_weight(n_edges) if self.n_entries > 2 * n_edges else 0.0
        parts = self.cluster.each(blocks.sampled_edges, self.blocks, sure_from, seed)
        return tuple(map(np.concatenate, zip(*parts, strict=True)))

    def _sure_weight(self, n_edges: int) -> float:
        """Bisect for the weight from which to keep every edge, to keep so many."""
        histograms = self.cluster.each(blocks.weight_histogram, self.blocks)
        counts, weights = np.sum(histograms, axis=0), blocks.binned_weights()
        low, high = weights[counts > 0].min(), (counts * weights).sum() / n_edges
        for _ in range(50):
            middle = float(np.sqrt(low * high))
            n_kept = (counts * (weights / middle).clip(0, 1)).sum()
            low, high = (middle, high) if n_kept > 2 * n_edges else (low, middle)
        return middle

    def loops(self) -> np.ndarray:
        loops = np.zeros(self.n_nodes)
        for nodes, own in self.cluster.each(blocks.loops_in, self.blocks):
            loops[nodes] = own
        return loops


def finest_level(cluster: Cluster, parts: Parts) -> tuple[Level, Names]:
    """Check the parts and sort their edges into blocks; return the nodes' names too."""
    table = read(cluster, parts)
    names = all_names(cluster, table.batches)
    if len(names) > MAX_NODES:
        raise ValueError(f"The limit is {MAX_NODES:,} nodes; got {len(names):,}.")
    lookup, n_entries = lookup_for(names), 2 * table.n_rows
    cluster.room = cluster.room.for_graph(len(names), n_entries, lookup.nbytes)
    octave = np.floor(np.log2(table.heaviest))
    unit = float(2**octave) if abs(octave) > SAFE_OCTAVES else 1.0
    tables = cluster.start_each(entries_of, table.batches, cluster.send(lookup), unit)
    del table, lookup  # so that the workers can drop each batch that is done
    found = shuffled(cluster, tables, n_entries)
    degrees = np.zeros(len(names))
    for nodes, own in cluster.each(blocks.degrees_in, found):
        degrees[nodes] = own
    return Level(cluster, found, degrees, *_counts(cluster, found)), names


def _counts(cluster: Cluster, found: list[Any]) -> list[int]:
    return np.sum(cluster.each(blocks.counts_in, found), axis=0).tolist()
