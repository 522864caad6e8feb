"""Multi-objective community detection: a network's best partitions at every scale."""

from importlib.metadata import version as _version

from mocd import metrics, plot, reduced_cost
from mocd._front import Member, ParetoFront
from mocd._graph import Graph
from mocd._hpmocd import HPMOCD
from mocd._louvain import Louvain
from mocd._mocdpso import MOCDPSO
from mocd._pricing import ReducedCostSearch
from mocd._prism import PRISM
from mocd._utils import register_old_paths as _register_old_paths
from mocd.io import read_graph

__version__ = _version("mocd")
_register_old_paths()

__all__ = [
    "HPMOCD",
    "MOCDPSO",
    "PRISM",
    "Graph",
    "Louvain",
    "Member",
    "ParetoFront",
    "ReducedCostSearch",
    "metrics",
    "plot",
    "read_graph",
    "reduced_cost",
]
