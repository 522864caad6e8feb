"""DaskHPMOCD: blocks of edges, rounds of moves, and contraction."""

from mocd._dask.cluster import check_installed
from mocd._dask.estimator import DaskHPMOCD
from mocd._dask.parts import Columns, Parts, check_columns

__all__ = ["Columns", "DaskHPMOCD", "Parts", "check_columns", "check_installed"]
