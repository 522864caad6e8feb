"""PRISM: a particle swarm on modularity at several resolutions."""

from mocd._prism.estimator import PRISM

__all__ = ["PRISM"]
