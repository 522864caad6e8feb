"""Following a graph as it changes, without a new fit."""

from mocd._search.update.estimator import Updatable
from mocd._search.update.front_estimator import UpdatableFront
from mocd._search.update.record import Record

__all__ = ["Record", "Updatable", "UpdatableFront"]
