"""MOCD-PSO's swarm, which improves any partition measures."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mocd._core import (
    SMALL_GRAPH,
    LocalSearch,
    fill_from_ladder,
    ladder_resolutions,
    score_population,
)
from mocd._front import loss_signs, make_scorers
from mocd._mocdpso.archive import QueueArchive
from mocd._mocdpso.locus_particles import ParticleMover
from mocd._search import Run, Swarm

# The paper gives none of these: w, c1 = c2, rho, and r as a share of each range.
INERTIA = 0.4
PULL = 1.5
THRESHOLD = 0.5
RADIUS = 0.2
SCOUT_SHARE = 0.7
MAX_SHIFTS = 4
FOLLOWS, RESTS = -1, -2  # the bases of particles that are no scouts


def density_leader(losses: np.ndarray, rng: np.random.Generator) -> int:
    """Return the member whose neighbours within RADIUS lie farthest away on average."""
    spans = np.ptp(losses, axis=0)
    points = losses / np.where(spans > 0, spans, 1)
    distances = np.linalg.norm(points - points[:, None], axis=2)
    is_near = (distances <= RADIUS) & ~np.eye(len(points), dtype=bool)
    counts = is_near.sum(axis=1)
    means = (distances * is_near).sum(axis=1) / np.maximum(counts, 1)
    return int(np.lexsort((rng.random(len(points)), counts, means.round(12)))[-1])


def _seed_positions(run: Run, mover: ParticleMover, size: int) -> np.ndarray:
    if run.random_start:
        choices = np.maximum(np.diff(run.graph.offsets), 1)
        return run.rng.integers(choices, size=(size, len(choices)), dtype=np.int32)
    ladder = ladder_resolutions(run.graph)
    rungs = run.empty(len(ladder) + 2)
    fill_from_ladder(rungs, ladder, LocalSearch(*run.kernel_arguments))
    # The last row holds singletons, which links cannot express.
    return mover.encode(np.vstack([rungs[:-1], run.warm_start]))


class MocdPsoSwarm(Swarm):
    def __init__(
        self, run: Run, measures: Sequence[str], size: int, archive_size: int
    ) -> None:
        scorers = make_scorers(run.graph, measures, run.n_threads)
        self.signs = loss_signs(measures)
        self.mover = ParticleMover(
            run.graph, run.deadline, run.seed, scorers, INERTIA, PULL, THRESHOLD
        )
        seeds = _seed_positions(run, self.mover, size)
        partitions = self.mover.decode(seeds)
        losses = score_population(scorers, partitions) * self.signs
        archive = QueueArchive(archive_size, run.graph.n_nodes, len(measures))
        archive.add(partitions, losses)
        archive.floor = archive.losses

        rows = np.resize(run.rng.permutation(len(seeds)), size)
        super().__init__(run, archive, seeds[rows], losses[rows])
        self.velocities = np.zeros(self.positions.shape, dtype=np.float32)
        self.partitions = run.empty(size)
        # A large graph's seeds leave little to gain, so its particles take turns.
        n_shifts = min(-(-run.graph.n_nodes // SMALL_GRAPH), MAX_SHIFTS, size)
        self.n_shifts = 1 if run.random_start else n_shifts

        # Progress is judged on each objective, and on each pair of them.
        spans = np.maximum(np.ptp(archive.losses, axis=0), abs(archive.losses).min(0))
        single = np.diag(1 / np.where(spans > 0, spans, 1))
        self.blends = (single + single[:, None]).reshape(-1, len(measures)) / 2

    def step(self, generation: int) -> None:
        archive, rng = self.archive, self.run.rng
        members, bases = self._send_out(generation)
        slots = archive.slots[[*members, density_leader(archive.losses, rng)]]
        firsts = np.append(rng.integers(self.run.graph.n_nodes, size=len(members)), 0)
        forests = self.mover.encode(archive.labels[slots], firsts)
        values = self.mover.move(
            self.positions,
            self.velocities,
            self.bests,
            forests[-1],
            forests,
            bases,
            self.partitions,
            generation,
        )
        self._record(self.partitions, values * self.signs)

    def _send_out(self, generation: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the members that scouts leave from, and each particle's base in those.

        They are the best of each objective, and random members.
        """
        archive, size = self.archive, len(self.positions)
        bases = np.full(size, FOLLOWS, dtype=np.intp)
        bases[(np.arange(size) + generation) % self.n_shifts > 0] = RESTS
        scouts = np.flatnonzero(bases[: int(SCOUT_SHARE * size)] == FOLLOWS)
        # Fresh trees cost as much as a score, so scouts that work in shifts share them.
        bases[scouts] = np.arange(len(scouts)) // self.n_shifts
        count = -(-len(scouts) // self.n_shifts)
        members = self.run.rng.integers(len(archive.slots), size=count)
        bests = np.roll(archive.losses.argmin(axis=0), generation)
        members[: (count + 1) // 3] = np.resize(bests, (count + 1) // 3)
        return members, bases

    def progress(self) -> float:
        return -float((self.archive.losses @ self.blends.T).min(axis=0).mean())
