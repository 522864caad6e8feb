"""Multi-objective community detection: a network's best partitions at every scale."""

from importlib.metadata import version as _version

from mocd import metrics, plot, reduced_cost
from mocd._estimators.hpmocd import HPMOCD
from mocd._estimators.louvain import Louvain
from mocd._estimators.mocdpso import MOCDPSO
from mocd._estimators.prism import PRISM
from mocd._estimators.reduced_cost_search import ReducedCostSearch
from mocd._front import ParetoFront
from mocd._graph import Graph
from mocd.io import read_graph

__version__ = _version("mocd")

__all__ = [
    "HPMOCD",
    "MOCDPSO",
    "PRISM",
    "Graph",
    "Louvain",
    "ParetoFront",
    "ReducedCostSearch",
    "metrics",
    "plot",
    "read_graph",
    "reduced_cost",
]
