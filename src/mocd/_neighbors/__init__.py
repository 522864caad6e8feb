"""The one search for nearest neighbours, for ``affinity`` and ``features`` alike."""

from mocd._neighbors.links import Neighbors, RowIndex, join_nearest

__all__ = ["Neighbors", "RowIndex", "join_nearest"]
