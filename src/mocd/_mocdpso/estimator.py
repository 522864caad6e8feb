"""MOCD-PSO: a particle swarm on any two or more partition measures."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np

from mocd._fit import FrontEstimator, settings_from, with_refusals
from mocd._front import Rule
from mocd._mocdpso.swarm import MocdPsoSwarm, SwarmSettings
from mocd._search import Algorithm
from mocd._utils import (
    check_choice,
    check_count,
    check_number,
    public,
    with_shared_docs,
)
from mocd.metrics import Objective, Objectives


@public
@with_refusals
@with_shared_docs
class MOCDPSO(FrontEstimator):
    """A swarm that trades off the partition measures of your choice.

    ``MOCDPSO.published()`` is the search as published. See :ref:`mocdpso`.

    Parameters
    ----------
    population_size : int, default=60
        The number of particles.
    objectives : sequence, default=("modularity", "min_max_cut", "silhouette")
        Two or more. A name is that of a partition measure of :mod:`mocd.metrics`, or
        "inverse_min_max_cut" for 1 / (1 + MinMaxCut); the front holds it negated if
        higher is better. That measure's function means the same. Any other is called as
        ``function(adjacency, labels)``, and returns a number to minimise. Its name can
        be the ``selection``.
    init : "multilevel", "random" or partitions, default="multilevel"
        Seed from a ladder of resolutions, or with random links as published.
        Partitions of your own are added to the ladder's.
    archive_size : int, default=100
        The most partitions that a search keeps.
    archive : "guarded", "published" or "random", default="guarded"
        Who leaves a full archive: the oldest if "published", and any if "random".
        With those two, the front also keeps partitions of equal objectives. A guarded
        one keeps each objective's best, and what is as good as a first member.
    inertia : float, default=0.4
        The paper's w: the share of its velocity that a particle keeps.
    cognitive, social : float, default=1.5
        The paper's c1 and c2: the pull of a particle's own best, and of the leader.
    threshold : float, default=0.5
        The paper's ρ, from 0 to 1. A node takes another link if the sigmoid of its
        velocity is above it.
    radius : float, default=0.2
        Members this near count as neighbours when the leader is chosen. With a guarded
        archive, it is in shares of each objective's range.
    scout_share : float, default=0.7
        The share of particles that set out from a member of the archive in each
        generation, instead of following the velocity rule. The paper has none.
    max_iter : int, default=100
        The most generations. 0 returns the seeds.
    n_iter_no_change : int or None, default=50
        Stop after this many generations without progress; None never does. Progress is
        in the best of each objective and pair of objectives, as shares of their range.
    {front_parameters}
    {shared_parameters}

    Attributes
    ----------
    {shared_attributes}
    {front_attributes}

    Notes
    -----
    In the paper, a node whose velocity is high enough links to another neighbour at
    random. The leader is the member of the archive whose near neighbours lie farthest
    away. The archive is a queue, from which the oldest member leaves. The default
    departs from that in these ways.

    - MinMaxCut is minimised as it is, and not maximised as 1 / (1 + MinMaxCut).
    - Seeds come from HPMOCD's ladder, since random links stay far below Leiden on large
      graphs. On such graphs, the particles take turns.
    - Most particles are scouts, since the velocity rule alone only draws links at
      random until they match the leader's.
    - The archive is guarded, so the hypervolume stays above its start if there is room.
      It can still fall from one generation to the next.

    References
    ----------
    Huang, Zhang and Zhu, Journal of Software, 2013.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import MOCDPSO
    >>> model = MOCDPSO(objectives=("modularity", "conductance"), random_state=0)
    >>> model.fit(nx.ring_of_cliques(4, 5)).pareto_front_.select("modularity")
    <Member 3: 4 communities, modularity 0.6591>
    """

    _init_names = "multilevel", "random"
    _published: ClassVar[dict[str, Any]] = {
        "objectives": ("modularity", "inverse_min_max_cut", "silhouette"),
        "init": "random",
        "archive": "published",
        "scout_share": 0,
        "n_iter_no_change": None,
    }

    def __init__(
        self,
        population_size: int = 60,
        *,
        objectives: Sequence[Objective] = ("modularity", "min_max_cut", "silhouette"),
        init: Any = "multilevel",
        archive_size: int = 100,
        archive: str = "guarded",
        inertia: float = 0.4,
        cognitive: float = 1.5,
        social: float = 1.5,
        threshold: float = 0.5,
        radius: float = 0.2,
        scout_share: float = 0.7,
        max_iter: int = 100,
        n_iter_no_change: int | None = 50,
        tol: float = 1e-3,
        max_time: float | None = None,
        selection: Rule = "auto",
        n_clusters: int | None = None,
        n_init: int = 1,
        n_jobs: int | None = None,
        callback: Callable[[int, np.ndarray], Any] | None = None,
        affinity: str = "precomputed",
        n_neighbors: int = 15,
        metric: Any = "euclidean",
        weight: Hashable | None = "weight",
        random_state: Any = None,
        n_threads: int | None = None,
        verbose: bool | int = False,
    ) -> None:
        self.population_size = population_size
        self.objectives = objectives
        self.init = init
        self.archive_size = archive_size
        self.archive = archive
        self.inertia = inertia
        self.cognitive = cognitive
        self.social = social
        self.threshold = threshold
        self.radius = radius
        self.scout_share = scout_share
        self.max_iter = max_iter
        self.n_iter_no_change = n_iter_no_change
        self.tol = tol
        self.max_time = max_time
        self.selection = selection
        self.n_clusters = n_clusters
        self.n_init = n_init
        self.n_jobs = n_jobs
        self.callback = callback
        self.affinity = affinity
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.weight = weight
        self.random_state = random_state
        self.n_threads = n_threads
        self.verbose = verbose

    def _check_parameters(self) -> None:
        Objectives.check(self.objectives)
        check_count("archive_size", self.archive_size)
        check_choice("archive", self.archive, ["guarded", "published", "random"])
        for name in "inertia", "cognitive", "social", "radius":
            check_number(name, getattr(self, name))
        check_number("threshold", self.threshold, high=1)
        check_number("scout_share", self.scout_share, high=1)
        super()._check_parameters()

    def _objective_names(self) -> tuple[str, ...]:
        return Objectives(self.objectives).names

    def _algorithm(self) -> Algorithm:
        settings = settings_from(self, SwarmSettings)
        return Algorithm(
            start=partial(MocdPsoSwarm, settings=settings),
            population_size=self.population_size,
            starts_at_random=self._starts_at_random(),
            has_thread_for_each_member=True,
            bytes_per_node={
                "population_size": 10 * self.population_size,
                "archive_size": 9 * self.archive_size,
            },
            space=settings.space,
        )
