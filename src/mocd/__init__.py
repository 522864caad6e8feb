from mocd._estimators.louvain import Louvain
from mocd._graph import Graph
from mocd._estimators.hpmocd import HPMOCD
from mocd._front import ParetoFront
