from mocd._estimators.louvain import Louvain
from mocd._graph import Graph
