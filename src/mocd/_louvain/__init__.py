"""Louvain's method, with Leiden's refinement."""

from mocd._louvain.estimator import Louvain

__all__ = ["Louvain"]
