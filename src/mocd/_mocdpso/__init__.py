"""MOCD-PSO: a particle swarm on any partition measures."""

from mocd._mocdpso.estimator import MOCDPSO

__all__ = ["MOCDPSO"]
