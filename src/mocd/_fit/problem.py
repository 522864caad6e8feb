"""All that the caller gave, checked once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mocd._core import CSRGraph
from mocd._features import FeatureUse, with_features
from mocd._fit.capabilities import check_kinds
from mocd._fit.layout import Layout
from mocd._fit.neighbors import graph_and_neighbors
from mocd._fit.reading import Reading
from mocd._graph import Graph, with_null_model
from mocd._labels import Missing, as_labels, as_population
from mocd._views import NO_CONSTRAINTS, Constraints, Grouped, View, constrained

NO_FEATURES = FeatureUse(0.0)


@dataclass(frozen=True)
class Problem:
    graph: Graph
    layout: Layout
    constraints: Constraints = NO_CONSTRAINTS
    n_clusters: int | None = None
    augmented: Graph | None = None  # the graph with its features, if they are used
    feature_use: FeatureUse = NO_FEATURES
    points: np.ndarray | None = None  # each row's point, if some rows are equal
    starts: np.ndarray | None = None  # the caller's partitions, one a row

    @classmethod
    def of(
        cls,
        X: Any,
        reading: Reading,
        *,
        fixed: Any = None,
        smallest: int | None = None,
        largest: int | None = None,
        n_clusters: int | None = None,
        features: Any = None,
        feature_use: FeatureUse = NO_FEATURES,
    ) -> Problem:
        graph, neighbors = graph_and_neighbors(X, reading)
        check_kinds(reading.estimator, graph)
        graph = with_null_model(graph, reading.null_model)
        problem = cls(
            graph=graph,
            layout=Layout.of(X, graph, reading, neighbors),
            constraints=Constraints.read(graph, fixed, smallest, largest),
            n_clusters=n_clusters,
        )
        if features is not None:
            problem = problem._with_features(features, feature_use, reading)
        # Equal rows are searched as one node, unless that would leave too few.
        if neighbors is not None and reading.joins_equal_rows:
            n_points = neighbors.points.max() + 1
            if (n_clusters or 1) <= n_points < graph.n_nodes:
                problem = replace(problem, points=neighbors.points)
        return problem

    def _with_features(
        self, features: Any, use: FeatureUse, reading: Reading
    ) -> Problem:
        augmented, use = with_features(
            self.graph,
            features,
            use,
            n_neighbors=reading.n_neighbors,
            n_threads=reading.running.n_threads,
            title=reading.running.title,
        )
        if not use.weight:
            return self
        augmented = with_null_model(augmented, reading.null_model)
        return replace(self, augmented=augmented, feature_use=use)

    def starting_from(self, init: Any, *, several: bool) -> Problem:
        """Add the caller's own start, or ``several``. They may be of another graph."""
        read = as_population if several else as_labels
        starts = read(init, self.graph.nodes, "init", Missing.ALONE, self.layout.n_rows)
        return replace(self, starts=np.atleast_2d(starts))

    @property
    def searched(self) -> Graph:
        """The graph whose modularity is raised."""
        return self.augmented or self.graph

    def view_of(self, searched: CSRGraph) -> View:
        """Return what is searched in place of this form of the graph."""
        # Constraints and features may tell equal rows apart.
        if self.points is None or self.constraints.are_given or self.augmented:
            return constrained(View(searched), self.constraints)
        return Grouped.of(View(searched), self.points)
