"""What the algorithms share: base estimators, the ladder, swarms and archives."""

from mocd._search.archive import Archive
from mocd._search.estimator import CommunityEstimator
from mocd._search.fitted import Given, labels_of, ranked_labels_of
from mocd._search.footprint import engine_bytes, model_bytes
from mocd._search.front_estimator import FrontEstimator
from mocd._search.search import Run, Search, binary_tournament
from mocd._search.swarm import Swarm
from mocd._search.update.estimator import Updatable
from mocd._search.update.front_estimator import UpdatableFront
from mocd._search.update.record import Record

__all__ = [
    "Archive",
    "CommunityEstimator",
    "FrontEstimator",
    "Given",
    "Record",
    "Run",
    "Search",
    "Swarm",
    "Updatable",
    "UpdatableFront",
    "binary_tournament",
    "engine_bytes",
    "labels_of",
    "model_bytes",
    "ranked_labels_of",
]
