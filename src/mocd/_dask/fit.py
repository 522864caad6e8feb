"""The fit of a graph on a cluster: in memory if it fits there, and else by levels."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mocd._core import modularities
from mocd._dask.cluster import cluster_for
from mocd._dask.level import Level, finest_level
from mocd._dask.names import expanded
from mocd._dask.parts import Parts
from mocd._dask.search import DistributedSearch, graph_of
from mocd._fit import Running, check_enough_nodes, resolution_of_pick, result_of
from mocd._front import (
    FrontData,
    ParetoFront,
    RemoteGraph,
    Rule,
    data_of,
    first_best,
    front_of,
    steadiness_of_plateaus,
)
from mocd._graph import Graph, Nodes
from mocd._hpmocd import HPMOCD
from mocd._labels import Reader, largest_first
from mocd._utils import progress, spelled, usable_threads


@dataclass(frozen=True)
class ClusterSettings:
    client: Any
    edges_allowed: Callable[[int], tuple[int, int]]  # by the number of nodes
    selection: Rule
    weight: Hashable | None
    n_clusters: int | None


class ClusterResult(NamedTuple):
    names: np.ndarray
    front: ParetoFront
    labels: np.ndarray
    modularity: float
    resolution: float


class ExactCount(NamedTuple):
    """A partition that was made to meet ``n_clusters``."""

    labels: np.ndarray
    modularity: float


def fit_on_cluster(
    parts: Parts, settings: ClusterSettings, running: Running
) -> ClusterResult:
    seed, n_threads = running.seeds()[0], usable_threads(running.n_threads)
    with (
        progress(running.title, None, "pass") as advance,
        cluster_for(settings.client, n_threads, advance) as cluster,
    ):
        level, names = finest_level(cluster, parts)
        if settings.n_clusters is not None:
            check_enough_nodes(settings.n_clusters, level.n_nodes)
        n_whole, n_contracted = settings.edges_allowed(level.n_nodes)
        running.check_threads(level.n_entries)
        in_memory = partial(
            _in_memory, n_clusters=settings.n_clusters, seed=seed, running=running
        )
        if level.n_entries <= 2 * n_whole:
            graph = graph_of(level, n_whole, seed, level.loops())
            names = expanded(names)
            graph.nodes = names.tolist()
            front, exact = in_memory(graph)
        else:
            search = DistributedSearch(level, n_contracted, seed)
            data, exact = _by_levels(
                search, in_memory, settings.n_clusters, running.n_threads
            )
            # Only now, since names as objects may take as much memory as the front.
            names = expanded(names)
            remote = _remote_graph(level, _as_nodes(names))
            front = front_of(replace(data, graph=remote))
    data_of(front).reader = Reader(settings.weight)
    pick = exact or front.select(settings.selection)
    resolution = resolution_of_pick(
        front, pick.labels, settings.selection, settings.n_clusters
    )
    return ClusterResult(names, front, pick.labels.copy(), pick.modularity, resolution)


def _in_memory(
    graph: Graph, n_clusters: int | None, seed: int, running: Running
) -> tuple[ParetoFront, ExactCount | None]:
    model = HPMOCD(
        n_clusters=n_clusters, random_state=seed % 2**32, n_threads=running.n_threads
    )
    result = result_of(model.fit(graph))
    exact = ExactCount(result.labels, result.modularity) if n_clusters else None
    return model.pareto_front_, exact


def _by_levels(
    search: DistributedSearch,
    in_memory: Callable[[Graph], tuple[ParetoFront, ExactCount | None]],
    count: int | None,
    n_threads: int | None,
) -> tuple[FrontData, ExactCount | None]:
    """Search the coarsest level in memory, and bring its partitions down."""
    finest = search.finest
    coarsest = search.coarsest_graph()
    if count is not None and count > coarsest.n_nodes:
        raise ValueError(
            f"{spelled('n_clusters', count)} is more than the {coarsest.n_nodes:,} "
            "groups of nodes that the graph was contracted to. Raise "
            f"{spelled('max_edges_in_memory')}."
        )
    coarse_front, coarse_exact = in_memory(coarsest)
    rough = None if coarse_exact is None else search.projected(coarse_exact.labels)
    starts, octaves = search.best_of_each_octave(coarsest, coarse_front)
    del coarsest, coarse_front
    population, octaves = search.brought_down(starts, octaves)
    # The ends of the front: the components, and single nodes. To stack would copy all.
    population.resize((len(population) + 2, finest.n_nodes), refcheck=False)
    population[-2], population[-1] = 0, np.arange(finest.n_nodes)
    finest.make_connected(population[:-1])
    # A node that moved late may have left neighbours behind, which are now alone.
    finest.place_loners(population[:-2], 2 ** octaves.mean(axis=1))
    data = FrontData.measured(
        population,
        _remote_graph(finest, range(finest.n_nodes)),
        f1_f2=finest.objectives(population),
        steadiness=np.append(steadiness_of_plateaus(population[:-2], octaves), [0, 0]),
        n_threads=n_threads,
    )
    if rough is None:
        return data, None
    made = map(finest.mended, [rough, search.polished(rough)])
    return data, _best_with_count(finest, [*made, *data.labels], int(rough.max()) + 1)


def _remote_graph(level: Level, nodes: Nodes) -> RemoteGraph:
    return RemoteGraph(nodes, level.n_entries // 2, level.n_loops, level.degrees)


def _best_with_count(level: Level, rivals: list[np.ndarray], count: int) -> ExactCount:
    """Single moves may have emptied a community, and most members have other counts."""
    rivals = [row for row in rivals if np.count_nonzero(np.bincount(row)) == count]
    values = modularities(level.objectives(np.array(rivals)), 1.0)
    best = first_best(values)
    return ExactCount(largest_first(rivals[best]), float(values[best]))


def _as_nodes(names: np.ndarray) -> Nodes:
    """Spare an object for each node, if the names are numbers."""
    if names.dtype == object:
        return names.tolist()
    if int(names[-1]) - int(names[0]) == len(names) - 1:
        return range(int(names[0]), int(names[-1]) + 1)
    return array("q", names.tobytes())
