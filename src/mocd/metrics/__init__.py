"""Judge a partition, the agreement of two, or a whole front."""

from mocd.metrics._agreement import pairwise_f1, pairwise_precision, pairwise_recall
from mocd.metrics._fronts import (
    generational_distance,
    hypervolume,
    objective_range,
    spacing,
)
from mocd.metrics._quality import (
    community_fitness,
    community_score,
    conductance,
    expansion,
    min_max_cut,
    modularity,
    modularity_density,
    normalized_cut,
    silhouette,
)

__all__ = [
    "community_fitness",
    "community_score",
    "conductance",
    "expansion",
    "generational_distance",
    "hypervolume",
    "min_max_cut",
    "modularity",
    "modularity_density",
    "normalized_cut",
    "objective_range",
    "pairwise_f1",
    "pairwise_precision",
    "pairwise_recall",
    "silhouette",
    "spacing",
]
